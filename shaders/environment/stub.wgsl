// What a shader has in the place of environment/light.wgsl, until that is linked in.
#include "lib/brdf.wgsl"

fn environmentLight(brdf: Brdf, albedo: vec3f, metallic: f32, roughness: f32, normal: vec3f) -> vec3f {
  return vec3f(0.0);
}

fn backdrop(plain: vec3f, direction: vec3f) -> vec3f {
  return plain;
}
