// Small maps that each hold one character under one light. They are read as the light's own are.
#replaces "insets/stub.wgsl"
#include "lib/receiver.wgsl"
#include "maps/filters.wgsl"

struct Inset {
  clipFromWorld: mat4x4f,
  // The `index` of its light.
  light: u32,
  layer: u32,
  filtering: u32,
  borderTexels: f32,
}

struct Insets {
  count: u32,
  // Texels along each.
  size: f32,
  list: array<Inset, MAX_INSETS>,
}

@group(0) @binding(auto) var<uniform> insets: Insets;
@group(0) @binding(auto) var insetMaps: texture_depth_2d_array;

fn oneInsetVisibility(inset: Inset, light: u32, receiver: Receiver, incoming: Incidence) -> f32 {
  // A filter that leaves the tile comes back in through its empty border, so no margin is needed.
  var f = footprintOf(inset.clipFromWorld, insets.size, receiver.position, receiver.faceNormal, incoming.direction, 0.5);
  f.page = inset.layer;
  let texelSize = vec2f(1.0 / insets.size);
  let isAir = all(receiver.faceNormal == vec3f(0.0));
  if (inset.filtering == FILTER_HARD || isAir) { return hardVisibility(insetMaps, f); }
  if (has(FEATURE_PCSS) && inset.filtering == FILTER_PCSS) {
    return softVisibility(insetMaps, f, texelSize, lights.list[light].radius, isSun(light), inset.borderTexels - 2.0);
  }
  return pcfVisibility(insetMaps, f, texelSize);
}

// What all of a light's insets let through.
fn insetVisibility(light: u32, receiver: Receiver, incoming: Incidence) -> f32 {
  var lit = 1.0;
  for (var i = 0u; i < insets.count; i++) {
    let clip = insets.list[i].clipFromWorld * vec4f(receiver.position, 1.0);
    if (insets.list[i].light == lights.list[light].index && all(abs(clip.xy) < clip.ww)) {
      lit *= oneInsetVisibility(insets.list[i], light, receiver, incoming);
    }
  }
  return lit;
}
