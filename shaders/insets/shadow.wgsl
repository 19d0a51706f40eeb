// Small maps that each hold one character under one light. They are read as the light's own are.
#replaces "insets/stub.wgsl"
#include "lib/receiver.wgsl"
#include "maps/filters.wgsl"

struct Inset {
  clipFromWorld: mat4x4f,
  layer: u32,
  filtering: u32,
  borderTexels: f32,
}

struct Insets {
  // Texels along each.
  size: f32,
  list: array<Inset, MAX_INSETS>,
  // By each light's `index`: in x and y, where its insets start in the list and where they end.
  runs: array<vec4u, LIGHT_SLOTS>,
}

@group(0) @binding(auto) var<uniform> insets: Insets;
@group(0) @binding(auto) var insetMaps: texture_depth_2d_array;

fn oneInsetVisibility(inset: Inset, light: u32, receiver: Receiver, incoming: Incidence) -> f32 {
  // A filter that leaves the tile comes back in through its empty border, so no margin is needed.
  var f = footprintOf(inset.clipFromWorld, insets.size, receiver.position, receiver.faceNormal, incoming.direction, 0.5);
  f.page = inset.layer;
  let texelSize = vec2f(1.0 / insets.size);
  let isAir = all(receiver.faceNormal == vec3f(0.0));
  if (inset.filtering == FILTER_HARD || isAir) { return hardVisibility(insetMaps, f); }
  if (has(FEATURE_PCSS) && inset.filtering == FILTER_PCSS) {
    return softVisibility(insetMaps, f, texelSize, lights.list[light].radius, isSun(light), inset.borderTexels - 2.0);
  }
  return pcfVisibility(insetMaps, f, texelSize);
}

// The first of a run of insets that holds a point, or else the run's end.
fn findInset(run: vec2u, position: vec3f) -> u32 {
  var i = run.x;
  for (; i < run.y; i++) {
    let clip = insets.list[i].clipFromWorld * vec4f(position, 1.0);
    if (all(abs(clip.xy) < clip.ww)) { break; }
  }
  return i;
}

// What all of a light's insets let through. Each is found first and read after, so that neighbouring fragments read
// in step, though their insets differ.
fn insetVisibility(light: u32, receiver: Receiver, incoming: Incidence) -> f32 {
  let run = insets.runs[lights.list[light].index].xy;
  var lit = 1.0;
  for (var i = findInset(run, receiver.position); i < run.y; i = findInset(vec2u(i + 1u, run.y), receiver.position)) {
    lit *= oneInsetVisibility(insets.list[i], light, receiver, incoming);
  }
  return lit;
}
