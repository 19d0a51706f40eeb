// What a shader has in the place of maps/shadow.wgsl, until that is linked in.
#include "lib/receiver.wgsl"

fn addMapShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence) {}
