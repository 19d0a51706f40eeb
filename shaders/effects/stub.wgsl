// What a shader has in the place of effects/apply.wgsl, until that is linked in.
#include "lib/receiver.wgsl"

fn effectsAt(eye: u32, pixel: vec2f, depth: f32) -> vec4f {
  return vec4f(0.0, 0.0, 0.0, 1.0);
}

fn withContactShadow(lit: f32, strength: f32, receiver: Receiver, incoming: Incidence) -> f32 {
  return lit;
}
