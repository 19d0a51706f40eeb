// What a shader has in the place of capsules/shadow.wgsl, until that is linked in.
#include "lib/receiver.wgsl"

fn addCapsuleShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence) {}

fn capsuleAmbient(receiver: Receiver, normal: vec3f) -> f32 {
  return 1.0;
}
