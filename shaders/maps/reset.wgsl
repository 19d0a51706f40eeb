// Starts one tile afresh while its neighbours keep their contents. The viewport is the tile, and the instance its index.
#include "lib/cover.wgsl"
#include "maps/tile.wgsl"

@group(0) @binding(auto) var mapCache: texture_depth_2d_array;

// WebGPU copies depth textures only whole.
@fragment
fn restoreFragment(in: CoverPoint) -> @builtin(frag_depth) f32 {
  let tile = tiles[in.instance];
  return textureLoad(mapCache, vec2u(in.position.xy - tile.origin + tile.cacheOrigin), tile.cachePage, 0);
}

@fragment
fn clearTintFragment() -> @location(0) vec4f {
  return vec4f(1.0, 1.0, 1.0, 0.0);
}
