// What a shader has in the place of polar/shadow.wgsl, until that is linked in.
#include "lib/receiver.wgsl"

fn addPolarShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence) {}
