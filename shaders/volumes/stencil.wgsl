// Counts a light's volumes in the stencil, and folds the count into one bit: of the stencil, or of the mask.
#include "lib/cover.wgsl"
#include "volumes/vertex.wgsl"

// The pass has a colour attachment, so even a draw that only counts needs a fragment stage.
@fragment
fn countFragment() {}

// Blending scales this by the constant 2^bit / 255.
@fragment
fn maskFragment() -> @location(0) vec4f {
  return vec4f(1.0);
}
