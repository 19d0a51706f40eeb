// Stretches a finished picture over a viewport of a headset's layer.
#include "lib/cover.wgsl"

// An sRGB view encodes what it is given, and the picture is encoded already.
override DECODE = false;

@group(0) @binding(auto) var picture: texture_2d<f32>;
@group(0) @binding(auto) var pictureSampler: sampler;

@fragment
fn copyFragment(point: CoverPoint) -> @location(0) vec4f {
  let encoded = textureSampleLevel(picture, pictureSampler, point.uv, 0).rgb;
  let decoded = select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded <= vec3f(0.04045));
  return vec4f(select(encoded, decoded, DECODE), 1);
}
