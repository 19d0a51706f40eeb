// The one place where a light's shadows, from every technique, come together.
#include "lib/lights.wgsl"
#include "lib/samples.wgsl"
#include "lib/surface.wgsl"

// A fragment, as shadows see it.
struct Receiver {
  position: vec3f,
  faceNormal: vec3f,
  receives: bool,
  // False for a blended surface. The mask and the depth buffer then hold what lies behind it.
  isOpaque: bool,
  mask: MaskSamples,
}

fn receiverOf(in: SurfaceFragment, surface: Surface, isOpaque: bool) -> Receiver {
  var receiver = Receiver(surface.position, surface.faceNormal, (in.ids.y & INSTANCE_RECEIVES_SHADOW) != 0u, isOpaque, MaskSamples());
  if (has(FEATURE_VOLUMES) && isOpaque) {
    receiver.mask = readMask(in.pixel, in.coverage, fwidth(in.pixel.z));
    receiver.mask.bits *= u32(receiver.receives);
  }
  return receiver;
}

fn visibility(light: u32, receiver: Receiver, incoming: Incidence) -> vec3f {
  var shadow = 0.0;
  if (has(FEATURE_VOLUMES) && receiver.isOpaque) {
    shadow += lights.list[light].shares.x * maskShadow(receiver.mask, light % 32u);
  }
  return vec3f(1.0 - shadow);
}
