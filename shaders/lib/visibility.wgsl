// The one place where a light's shadows, from every technique, come together.
#include "capsules/stub.wgsl"
#include "lib/surface.wgsl"
#include "maps/stub.wgsl"
#include "polar/stub.wgsl"
#include "volumes/shadow.wgsl"

fn receiverOf(in: SurfaceFragment, surface: Surface, isOpaque: bool) -> Receiver {
  let receives = (in.ids.y & INSTANCE_RECEIVES_SHADOW) != 0u;
  let isSkinned = (in.ids.y & INSTANCE_SKINNED) != 0u;
  var receiver = Receiver(surface.position, surface.faceNormal, in.ids.z, receives, isSkinned, isOpaque, MaskSamples());
  if (has(FEATURE_VOLUMES) && isOpaque) {
    receiver.mask = evenSamples(lights.stencilShadows);
    if (has(FEATURE_MASK) && frame.maskBits != 0u) { receiver.mask = readMask(in.pixel); }
    receiver.mask.bits *= u32(receiver.receives);
  }
  return receiver;
}

// How much of a light reaches a receiver, by colour.
fn visibility(light: u32, receiver: Receiver, incoming: Incidence) -> vec3f {
  var shadow = NO_SHADOW;
  addVolumeShadow(&shadow, light, receiver, incoming);
  addMapShadow(&shadow, light, receiver, incoming);
  addPolarShadow(&shadow, light, receiver, incoming);
  addCapsuleShadow(&shadow, light, receiver, incoming);
  return select(vec3f(1.0), lightLeft(shadow), receiver.receives || !has(FEATURE_SHADOW_LOOKUPS));
}
