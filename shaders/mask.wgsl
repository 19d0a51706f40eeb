// Counts a light's volumes in the stencil, then folds the count into the light's bit of the mask.
#include "lib/cover.wgsl"
#include "lib/extrude.wgsl"

// The pass has a colour attachment, so even a draw that only counts needs a fragment stage.
@fragment
fn countFragment() {}

// Blending scales this by the constant 2^bit / 255.
@fragment
fn foldFragment() -> @location(0) vec4f {
  return vec4f(1.0);
}
