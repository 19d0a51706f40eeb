// Placed geometry. Every pass goes through these functions, so that all agree on where a vertex is.
#include "lib/limits.wgsl"

const INSTANCE_MIRRORED = 1u;
const INSTANCE_RECEIVES_SHADOW = 2u;
const INSTANCE_SKINNED = 4u;
const INSTANCE_CUTOUT = 8u;
const INSTANCE_LINES = 16u;

struct Instance {
  // The three rows of an affine matrix.
  worldFromLocal: mat3x4f,
  material: u32,
  flags: u32,
}

@group(0) @binding(auto) var<storage> instances: array<Instance>;

fn entryInstance(entry: u32) -> u32 {
  return entry & ((1u << ENTRY_INSTANCE_BITS) - 1u);
}

fn entryView(entry: u32) -> u32 {
  return entry >> ENTRY_INSTANCE_BITS;
}

fn worldPosition(instance: u32, local: vec3f) -> vec3f {
  return vec4f(local, 1.0) * instances[instance].worldFromLocal;
}
