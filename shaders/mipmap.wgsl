// Draws an image into a target of another size, with linear filtering: one mip level into the next.
#include "lib/cover.wgsl"
#include "lib/samplers.wgsl"

@group(0) @binding(auto) var source: texture_2d<f32>;

@fragment
fn mipFragment(@location(0) uv: vec2f) -> @location(0) vec4f {
  return textureSample(source, linearSampler, uv);
}
