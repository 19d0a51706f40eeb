// The one place where a light's shadows, from every technique, come together.
#include "lib/capsules.wgsl"
#include "lib/contact.wgsl"
#include "lib/maps.wgsl"
#include "lib/polar.wgsl"
#include "lib/samples.wgsl"
#include "lib/surface.wgsl"

// A fragment, as shadows see it.
struct Receiver {
  position: vec3f,
  faceNormal: vec3f,
  eye: u32,
  receives: bool,
  // A character lies within its own capsules, so none takes their shadows.
  receivesCapsules: bool,
  // False for a blended surface. The stencil and the depth buffer then hold what lies behind it.
  isOpaque: bool,
  mask: MaskSamples,
}

fn receiverOf(in: SurfaceFragment, surface: Surface, isOpaque: bool) -> Receiver {
  let receives = (in.ids.y & INSTANCE_RECEIVES_SHADOW) != 0u;
  let receivesCapsules = receives && (in.ids.y & INSTANCE_SKINNED) == 0u;
  var receiver = Receiver(surface.position, surface.faceNormal, in.ids.z, receives, receivesCapsules, isOpaque, MaskSamples());
  if (has(FEATURE_VOLUMES) && isOpaque) {
    receiver.mask = evenSamples(lights.stencilShadows);
    if (has(FEATURE_MASK) && frame.maskBits != 0u) { receiver.mask = readMask(in.pixel); }
    receiver.mask.bits *= u32(receiver.receives);
  }
  return receiver;
}

// Read one by one, so that only those of the techniques in use are read at all.
fn sharesOf(light: u32) -> vec3f {
  var shares = vec3f(0.0);
  if (has(FEATURE_VOLUMES | ANY_MAPS)) { shares.x = lights.list[light].shares.x; }
  if (has(ANY_MAPS)) { shares.y = lights.list[light].shares.y; }
  if (has(FEATURE_POLAR)) { shares.z = lights.list[light].shares.z; }
  return shares;
}

// How much of a light reaches a receiver, by colour.
fn visibility(light: u32, receiver: Receiver, incoming: Incidence) -> vec3f {
  let shares = sharesOf(light);
  let position = receiver.position;
  let normal = receiver.faceNormal;
  let toLight = incoming.direction;

  // Solid casters: volumes, maps and polar maps each have a share, which is 0 or 1 except in a cross-fade.
  var shadow = 0.0;
  if (has(FEATURE_VOLUMES) && receiver.isOpaque) { shadow += shares.x * maskShadow(receiver.mask, lights.list[light].volumeBit); }
  if (has(FEATURE_POLAR) && shares.z > 0.0) { shadow += shares.z * (1.0 - polarVisibility(light, toLight * -incoming.distance, normal)); }

  // The rest multiply in.
  var passed = vec3f(1.0);
  if (has(ANY_MAPS)) {
    let choice = chooseTile(light, position, toLight);
    let mapShare = shares.y + select(shares.x, 0.0, receiver.isOpaque);
    if (has(FEATURE_MAPS) && mapShare > 0.0) {
      var lit = mapVisibility(light, lights.list[light].maps.main, choice, position, normal, incoming);
      if (has(FEATURE_CONTACT) && frame.hasContactShadows != 0u && receiver.isOpaque && lit > 0.0) {
        lit = min(lit, mix(1.0, contactVisibility(receiver.eye, position, normal, toLight), lights.list[light].maps.strength));
      }
      shadow += mapShare * (1.0 - lit);
    }
    if (has(FEATURE_HYBRID_MAPS)) { passed *= mapVisibility(light, lights.list[light].maps.hybrid, choice, position, normal, incoming); }
    if (has(FEATURE_TINT)) { passed *= tintAt(light, choice, position, normal, toLight); }
    passed = mix(vec3f(1.0), passed, shares.x + shares.y);
  }
  if (has(FEATURE_CAPSULES) && receiver.receivesCapsules) {
    let reach = select(incoming.distance, SKY_METRES, isSun(light));
    let lit = capsuleVisibility(position, toLight, reach, lights.list[light].radius / incoming.distance);
    passed *= mix(1.0, lit, shares.x + shares.y + shares.z);
  }
  return select(vec3f(1.0), passed * (1.0 - shadow), receiver.receives || !has(COSTLY_PER_LIGHT));
}
