// Counts a light's volumes in the stencil, then folds the count into the light's bit of the mask.
#include "lib/cover.wgsl"
#include "lib/extrude.wgsl"

// Blending scales this by the constant 2^bit / 255. Pipelines that only count mask it off.
@fragment
fn foldFragment() -> @location(0) vec4f {
  return vec4f(1.0);
}
