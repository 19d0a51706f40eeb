// Gives lines their width. A corner's UVs hold the way that its segment runs, and how many pixels it lies to one side.
#replaces "overlays/stub.wgsl"
#include "lib/offset.wgsl"

fn widenLine(entry: u32, position: vec3f, uvs: vec4f) -> vec3f {
  let instance = instances[entryInstance(entry)];
  if ((instance.flags & INSTANCE_LINES) == 0u) { return position; }
  let along = vec4f(uvs.xyz, 0.0) * instance.worldFromLocal;
  let across = normalizeOrZero(cross(along, frame.eyes[entryView(entry)].position - position));
  // The quad must be wound as its instance is culled.
  let pixels = select(uvs.w, -uvs.w, (instance.flags & INSTANCE_MIRRORED) != 0u);

  // Width grows with depth, so an end behind the eye would twist the quad. It slides up to short of the near plane.
  let depth = clipPosition(entry, position).w;
  let shortfall = max(frame.eyes[entryView(entry)].near * 0.5 - depth, 0.0);
  let deepening = (frame.eyes[entryView(entry)].clipFromWorld * vec4f(along, 0.0)).w;
  let slide = select(0.0, shortfall / deepening, abs(deepening) > 1e-6);
  return position + along * slide + across * (pixels * pixelMetres(entry) * (depth + shortfall));
}
