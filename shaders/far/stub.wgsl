// What a shader has in the place of far/shadow.wgsl, until that is linked in.
#include "lib/receiver.wgsl"
#include "maps/choice.wgsl"

fn farShadow(light: u32, choice: TileChoice, receiver: Receiver, incoming: Incidence) -> f32 {
  return 0.0;
}
