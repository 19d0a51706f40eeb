// Shows shadow maps: the atlas's pages or the first light's tiles, side by side. Near is bright.
#include "lib/view.wgsl"
#include "maps/lookup.wgsl"

override WHOLE_ATLAS: bool;

struct TileVertex {
  @builtin(position) clip: vec4f,
  @location(0) uv: vec2f,
  @location(1) @interpolate(flat) tile: u32,
}

// Where a point of one cell lies, in a grid of `count` cells that fills the unit square.
fn inGrid(cell: u32, count: u32, uv: vec2f) -> vec2f {
  let columns = u32(ceil(sqrt(f32(count))));
  return (vec2f(vec2u(cell % columns, cell / columns)) + uv) / vec2f(vec2u(columns, (count + columns - 1u) / columns));
}

// The instance is a tile's index.
@vertex
fn tileVertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> TileVertex {
  let uv = vec2f(f32(vertex & 1u), f32(vertex >> 1u));
  let tile = tiles[index];
  var place = inGrid(tile.page, textureNumLayers(mapAtlas), (tile.origin + uv * tile.size) / vec2f(textureDimensions(mapAtlas)));
  if (!WHOLE_ATLAS) {
    let maps = lights.list[min(lights.first, LIGHT_SLOTS - 1u)].maps;
    place = inGrid(index - min(maps.main, maps.hybrid), maps.tileCount, uv);
  }
  let viewport = frame.eyes[view].viewport;
  let pixel = viewport.xy + place * viewport.zw;
  return TileVertex(vec4f((pixel / frame.targetSize - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0), uv, index);
}

@fragment
fn tileFragment(in: TileVertex) -> @location(0) vec4f {
  let tile = tiles[in.tile];
  let depth = textureLoad(mapAtlas, vec2u(tile.origin + min(in.uv * tile.size, vec2f(tile.size - 1.0))), tile.page, 0);
  let nearness = select(depth, 1.0 - tile.leastDepth / depth, tile.leastDepth > 0.0);
  let edge = any(abs(in.uv - 0.5) > 0.5 - fwidth(in.uv));
  return vec4f(select(vec3f(select(0.0, 0.1 + 0.9 * saturate(nearness), depth > 0.0)), vec3f(0.8, 0.4, 0.1), edge), 1.0);
}
