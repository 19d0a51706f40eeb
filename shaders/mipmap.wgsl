// Draws an image into a target of another size, with linear filtering: one mip level into the next.
#include "lib/cover.wgsl"

@group(0) @binding(auto) var source: texture_2d<f32>;
@group(0) @binding(auto) var linearSampler: sampler;

@fragment
fn mipFragment(@location(0) uv: vec2f) -> @location(0) vec4f {
  return textureSample(source, linearSampler, uv);
}
