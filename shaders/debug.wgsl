// The views that take the place of shading.
#include "lib/output.wgsl"
#include "lib/visibility.wgsl"

const VIEW_MASK = 0u;
const VIEW_DEPTH = 1u;
const VIEW_NORMALS = 2u;
const VIEW_ALBEDO = 3u;
const VIEW_POSITION = 4u;
const VIEW_CASCADES = 5u;

override VIEW: u32;

fn firstLightVisibility(receiver: Receiver) -> vec3f {
  if (lights.first == LIGHT_SLOTS) { return vec3f(1.0); }
  let incoming = incidence(lights.first, receiver.position);
  // Beyond the light's reach the mask holds no answer, and there is no light to block.
  return select(vec3f(1.0), visibility(lights.first, receiver, incoming), incoming.falloff > 0.0);
}

@fragment
fn debugFragment(in: SurfaceFragment) -> @location(0) vec4f {
  let surface = surfaceOf(in);
  let receiver = receiverOf(in, surface, true);
  var color = vec3f(0.0);
  switch (VIEW) {
    case VIEW_MASK: { color = firstLightVisibility(receiver); }
    // Half white at four metres.
    case VIEW_DEPTH: { color = vec3f(4.0 / (4.0 + frame.eyes[in.ids.z].near / in.pixel.z)); }
    case VIEW_NORMALS: { color = surface.normal * 0.5 + 0.5; }
    case VIEW_ALBEDO: { color = encodeSrgb(surface.color.rgb); }
    // It repeats every four metres. The offset keeps floors and walls at round numbers off the seam.
    case VIEW_POSITION: { color = fract(surface.position / 4.0 + 1.0 / 1024.0); }
    default: {}
  }
  if (surface.isBack && (surface.flags & MATERIAL_DOUBLE_SIDED) == 0u) { discard; }
  return vec4f(color, 1.0);
}
