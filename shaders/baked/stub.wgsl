// What a shader has in the place of baked/light.wgsl, until that is linked in.
#include "lib/surface.wgsl"

fn skipsHiddenLights(material: u32) -> bool {
  return true;
}

fn noteShadow(intensity: vec3f, arriving: f32, visible: vec3f) {}

fn bakedLight(in: SurfaceFragment, unlit: bool) -> vec3f {
  return vec3f(f32(unlit));
}
