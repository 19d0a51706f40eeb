// Volumes' part in a light's shadow: what the stencil or the mask has found.
#include "lib/receiver.wgsl"

fn addVolumeShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence) {
  if (has(FEATURE_VOLUMES) && receiver.isOpaque) {
    shadow.blocked += lights.list[light].volumeShare * maskShadow(receiver.mask, lights.list[light].volumeBit);
  }
}
