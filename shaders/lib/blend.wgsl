// Blends light in a target that holds sRGB bytes, and that no headset offers a linear view of.
//
// The result should be encode(added + passed × decode(behind)), which is a curve in `behind`. Blending can give any
// straight line, colour + (1 − alpha) × behind, so it is given the one that meets the curve over a dark backdrop and
// a light one. The three channels must share its slope.
#include "lib/material.wgsl"
#include "lib/output.wgsl"

// Encoded, these are 0.1 and 0.8, which keep a grey surface's largest error least.
const DARK_BACKDROP = 0.01;
const LIGHT_BACKDROP = 0.6038;

fn largest(color: vec3f) -> f32 {
  return max(max(color.r, color.g), color.b);
}

// The share of a pixel that a blended surface covers.
fn coverOf(material: u32, alpha: f32) -> f32 {
  return select(f32(alpha >= materials[material].alphaCutoff), alpha, (materials[material].flags & MATERIAL_BLENDS) != 0u);
}

fn blendOf(added: vec3f, passed: f32, isAdditive: bool) -> vec4f {
  let dark = encodeSrgb(added + passed * DARK_BACKDROP);
  let slopes = (encodeSrgb(added + passed * LIGHT_BACKDROP) - dark) / 0.7;
  // Added light must darken no channel, and then its order does not matter either.
  if (isAdditive) { return vec4f(dark - 0.1, 0.0); }
  // Each channel's line is turned to the shared slope about an encoded 0.25.
  let slope = dot(slopes, vec3f(1.0 / 3.0));
  return vec4f(dark + slopes * 0.15 - slope * 0.25, 1.0 - slope);
}
