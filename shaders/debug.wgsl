// The views that take the place of shading.
#include "lib/output.wgsl"
#include "lib/visibility.wgsl"
#include "maps/choice.wgsl"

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

// Red, green, blue and yellow, from the nearest cascade of the first sun, and darker in its shadow.
fn cascadeColor(receiver: Receiver) -> vec3f {
  const COLORS = array(vec3f(1.0, 0.3, 0.3), vec3f(0.3, 1.0, 0.3), vec3f(0.35, 0.45, 1.0), vec3f(1.0, 1.0, 0.3), vec3f(0.6));
  for (var light = 0u; light < lights.count; light++) {
    if (!isSun(light)) { continue; }
    let incoming = incidence(light, receiver.position);
    let choice = chooseTile(light, receiver.position, incoming.direction);
    let count = lights.list[light].maps.tileCount;
    let own = COLORS[select(4u, choice.tile, choice.tile < count)];
    let next = COLORS[select(4u, choice.tile + 1u, choice.tile + 1u < count)];
    let lit = saturate(dot(receiver.faceNormal, incoming.direction) * 4.0) * visibility(light, receiver, incoming);
    return mix(own, next, choice.blend) * (0.4 + 0.6 * lit);
  }
  return COLORS[4];
}

@fragment
fn debugFragment(in: SurfaceFragment) -> CutoutColor {
  let surface = surfaceOf(in);
  let samples = samplesOf(in, foliageOf(in, surface));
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
    default: { color = cascadeColor(receiver); }
  }
  if (surface.isBack && (surface.flags & MATERIAL_DOUBLE_SIDED) == 0u) { discard; }
  return CutoutColor(vec4f(color, 1.0), samples);
}
