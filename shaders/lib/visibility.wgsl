// The one place where a light's shadows, from every technique, come together.
#include "lib/maps.wgsl"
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

// How much of a light reaches a receiver, by colour.
fn visibility(light: u32, receiver: Receiver, incoming: Incidence) -> vec3f {
  let shares = lights.list[light].shares;
  let position = receiver.position;
  let normal = receiver.faceNormal;
  let toLight = incoming.direction;

  // Solid casters: volumes, maps and polar maps each have a share, which is 0 or 1 except in a cross-fade.
  var shadow = 0.0;
  if (has(FEATURE_VOLUMES) && receiver.isOpaque) { shadow += shares.x * maskShadow(receiver.mask, light % 32u); }

  // The rest multiply in.
  var passed = vec3f(1.0);
  if (has(FEATURE_MAPS | FEATURE_TINT)) {
    let choice = chooseTile(light, position, toLight);
    let mapShare = shares.y + select(shares.x, 0.0, receiver.isOpaque);
    if (has(FEATURE_MAPS) && mapShare > 0.0) {
      shadow += mapShare * (1.0 - mapVisibility(light, lightMaps[light].main, choice, position, normal, toLight));
    }
    if (has(FEATURE_HYBRID_MAPS)) { passed *= mapVisibility(light, lightMaps[light].hybrid, choice, position, normal, toLight); }
    if (has(FEATURE_TINT)) { passed *= tintAt(light, choice, position, normal, toLight); }
    passed = mix(vec3f(1.0), passed, shares.x + shares.y);
  }
  return select(vec3f(1.0), passed * (1.0 - shadow), receiver.receives);
}
