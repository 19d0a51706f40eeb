// The lights that are rectangles.
#include "lib/lights.wgsl"

struct Rectangle {
  // Zero for any other light.
  halfSize: vec2f,
  @size(8) isSoft: u32,
}

// By each light's `index`.
@group(0) @binding(auto) var<uniform> rectangles: array<Rectangle, LIGHT_SLOTS>;

fn rectangleOf(light: u32) -> Rectangle {
  return rectangles[lights.list[light].index];
}

// Its two axes in the world, as unit vectors.
fn axesOf(light: u32) -> mat2x3f {
  return mat2x3f(lights.list[light].lightFromWorld[0], lights.list[light].lightFromWorld[1]);
}
