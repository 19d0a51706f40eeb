// What a mask is resolved from.
#include "mask/format.wgsl"

override KEYED: bool = false;

struct MaskChannels {
  // By plane, the index of each channel's light, or LIGHT_SLOTS for none.
  planes: array<vec4u, MASK_PLANES>,
  // 1 if the first plane's are the lights of a packed mask.
  isPacked: u32,
}

@group(0) @binding(auto) var<uniform> maskChannels: MaskChannels;
@group(0) @binding(auto) var storedDepth: texture_depth_multisampled_2d;

// What is stored for a pixel's samples. With one sample, it stands for all four.
struct StoredPixel {
  eye: u32,
  texel: vec2i,
  depths: vec4f,
  bits: vec4u,
}

fn largestOf(v: vec4f) -> f32 {
  return max(max(v.x, v.y), max(v.z, v.w));
}
