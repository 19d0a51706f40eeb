// What a shader has in the place of insets/shadow.wgsl, until that is linked in.
#include "lib/receiver.wgsl"

fn insetVisibility(light: u32, receiver: Receiver, incoming: Incidence) -> f32 {
  return 1.0;
}
