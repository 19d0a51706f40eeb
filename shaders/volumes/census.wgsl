// Lists every fragment that volumes draw, for `npm run budget`. No renderer loads it.
#include "volumes/vertex.wgsl"

struct CountedFragment {
  pixel: vec2f,
  depth: f32,
  // Of its cluster.
  state: u32,
}

struct Census {
  count: atomic<u32>,
  list: array<CountedFragment>,
}

@group(0) @binding(auto) var<storage, read_write> census: Census;

struct CountedVertex {
  @builtin(position) clip: vec4f,
  @location(0) @interpolate(flat) state: u32,
}

@vertex
fn countedVertex(@builtin(vertex_index) vertex: u32) -> CountedVertex {
  let found = findVertex(vertex);
  return CountedVertex(volumeClip(found.world), found.state);
}

@fragment
fn countedFragment(in: CountedVertex) {
  let place = atomicAdd(&census.count, 1u);
  if (place < arrayLength(&census.list)) { census.list[place] = CountedFragment(in.clip.xy, in.clip.z, in.state); }
}
