// What a shader has in the place of area/light.wgsl, until that is linked in.
#include "lib/brdf.wgsl"
#include "lib/receiver.wgsl"

fn areaRadius(light: u32) -> f32 {
  return 0.0;
}

fn areaLight(light: u32, position: vec3f, normal: vec3f, brdf: Brdf) -> vec4f {
  return vec4f(0.0);
}

fn areaVisibility(light: u32, receiver: Receiver) -> f32 {
  return -1.0;
}
