// What every shadow technique is given, and what it adds to. Each has one function of this shape:
//
//   fn addSomeShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence)
#include "lib/incidence.wgsl"
#include "volumes/mask.wgsl"

// A fragment or a point in the air, as shadows see it.
struct Receiver {
  position: vec3f,
  // Zero in the air.
  faceNormal: vec3f,
  eye: u32,
  receives: bool,
  isSkinned: bool,
  // False for a blended surface. The stencil and the depth buffer then hold what lies behind it.
  isOpaque: bool,
  mask: MaskSamples,
}

struct Shadow {
  // From techniques that take turns at the same casters, each times its share of a cross-fade. These add up.
  blocked: f32,
  // What any other casters let through, by colour. These multiply.
  passed: vec3f,
}

const NO_SHADOW = Shadow(0.0, vec3f(1.0));

fn lightLeft(shadow: Shadow) -> vec3f {
  return shadow.passed * (1.0 - shadow.blocked);
}
