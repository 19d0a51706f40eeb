// The images that spot lights project.
#include "lib/lights.wgsl"
#include "lib/samplers.wgsl"

@group(0) @binding(auto) var cookies: texture_2d_array<f32>;

fn cookieTexel(uv: vec2f, layer: f32) -> vec3f {
  return textureSampleLevel(cookies, linearSampler, uv, u32(layer), 0.0).rgb;
}

fn cookieAt(light: u32, toLight: vec3f) -> vec3f {
  let layer = lights.list[light].cookieLayer;
  if (!has(FEATURE_COOKIES) || layer < 0.0) { return vec3f(1.0); }
  let projected = -toLight * lights.list[light].lightFromWorld;
  return cookieTexel(0.5 + projected.xy * (lights.list[light].cookieScale / max(projected.z, 1e-6)), layer);
}
