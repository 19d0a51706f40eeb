// An environment's equirectangular image, and the levels of the cube that is made from it.
#include "lib/brdf.wgsl"

// At 256 texels a face and down to 8. Level i is for the roughness r at which r × (2 − r) is i / 5, which spends
// the larger levels on the smooth surfaces that need them.
const REFLECTION_LEVELS = 6u;

@group(0) @binding(auto) var panorama: texture_2d<f32>;
@group(0) @binding(auto) var panoramaSampler: sampler;

fn panoramaAt(direction: vec3f) -> vec3f {
  // The small terms keep atan2 defined at the poles and on the axes.
  let angles = vec2f(atan2(direction.z, direction.x + 1e-9), atan2(length(direction.xz), direction.y + 1e-9));
  return textureSampleLevel(panorama, panoramaSampler, angles / vec2f(2.0 * PI, PI) + vec2f(0.5, 0.0), 0.0).rgb;
}
