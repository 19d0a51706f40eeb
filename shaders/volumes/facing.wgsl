// Mesh stage, first step: decides each triangle's facing, once, so that its walls and caps agree.
// One thread takes a whole meshlet. Its results build up in registers, with no barrier and no atomic.
#include "lib/instance.wgsl"
#include "lib/triangles.wgsl"
#include "volumes/kernels.wgsl"
#include "volumes/scratch.wgsl"

// A few times the rounding error of a position, relative to its size, squared.
const TOUCH_TOLERANCE_SQUARED = 1.6e-11;

fn lengthSquared(v: vec3f) -> f32 {
  return dot(v, v);
}

// A bit for each side of a box that a point is on or past.
fn sidesPassed(box: Box, point: vec3f) -> u32 {
  let sides = select(vec3u(0u), vec3u(1u, 2u, 4u), point <= box.lower) | select(vec3u(0u), vec3u(8u, 16u, 32u), point >= box.upper);
  return sides.x | sides.y | sides.z;
}

// Those of the `casting` triangles that are not wholly behind one kernel. Its shadow is convex, so corners decide.
fn withoutDarkFaces(casting: u32, cluster: Cluster, caster: Caster) -> u32 {
  let light = volumeLights[caster.light];
  let worldFromLocal = instances[caster.instance].worldFromLocal;
  var kept = casting;
  for (var before = cluster.kernelsBefore; before != 0u; before &= before - 1u) {
    let kernel = kernels[light.firstKernel + firstTrailingBit(before)];
    let turn = linearPart(kernel.localFromWorld);
    for (var pending = kept; pending != 0u; pending &= pending - 1u) {
      let slot = firstTrailingBit(pending);
      var isDark = true;
      for (var corner = 0u; corner < 3u && isDark; corner++) {
        let world = vec4f(cornerPosition(cluster.firstTriangle + slot, corner, caster.baseVertex), 1.0) * worldFromLocal;
        isDark = isBehindKernel(kernel, turn * (world - light.position.xyz));
      }
      kept ^= u32(isDark) << slot;
    }
  }
  return kept;
}

@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn facingStage(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&tally.survivorCount)) { return; }
  let index = survivors[id.x];
  let cluster = clusters[index];
  if ((cluster.state & CLUSTER_SETTLED) != 0u) { return; }
  let caster = casters[cluster.state >> CLUSTER_CASTER_SHIFT];
  let light = caster.localLight;
  let viewer = caster.localViewer;
  let worldFromLocal = instances[caster.instance].worldFromLocal;
  let arena = volumeLights[caster.light].arena;

  var backs = 0u;
  // The three edges, and then the face.
  var outside = vec4u(0u);
  var touched = 0u;
  var seenFromBehind = 0u;
  let triangleCount = countOneBits(cluster.casts);
  for (var i = 0u; i < triangleCount; i++) {
    let a = cornerPosition(cluster.firstTriangle + i, 0u, caster.baseVertex);
    let b = cornerPosition(cluster.firstTriangle + i, 1u, caster.baseVertex);
    let c = cornerPosition(cluster.firstTriangle + i, 2u, caster.baseVertex);
    let ab = b - a;
    let ac = c - a;
    // Scaled so that the squares below neither overflow nor vanish, whatever the model's units.
    let sizeSquared = max(lengthSquared(ab), lengthSquared(ac));
    let normal = cross(ab, ac) / max(sizeSquared, 1e-30);
    let toLight = light.xyz - a * light.w;
    let height = dot(normal, toLight);

    // A triangle that the light lies on would shadow one half of space or the other, as rounding fell.
    let slack = TOUCH_TOLERANCE_SQUARED * lengthSquared(normal) * (sizeSquared + lengthSquared(a));
    let touches = light.w > 0.0 && height * height <= slack && lengthSquared(toLight) <= sizeSquared * 1.01;

    let bit = 1u << i;
    backs |= select(0u, bit, height < 0.0);
    touched |= select(0u, bit, touches);
    seenFromBehind |= select(bit, 0u, dot(normal, viewer.xyz - a) > viewer.w * length(normal));

    let pastA = sidesPassed(arena, vec4f(a, 1.0) * worldFromLocal);
    let pastB = sidesPassed(arena, vec4f(b, 1.0) * worldFromLocal);
    let pastC = sidesPassed(arena, vec4f(c, 1.0) * worldFromLocal);
    let together = vec4u(pastA & pastB, pastB & pastC, pastC & pastA, pastA & pastB & pastC);
    outside |= select(vec4u(0u), vec4u(bit), together != vec4u(0u));
  }

  var casts = cluster.casts & ~touched;
  if ((cluster.state & CLUSTER_FRONTS_ONLY) != 0u) { casts &= ~backs; }
  if ((cluster.state & CLUSTER_BACKS_ONLY) != 0u) { casts &= backs; }
  casts = withoutDarkFaces(casts, cluster, caster);
  clusters[index].casts = casts;
  clusters[index].turned = select(backs, ~backs, (caster.flags & CASTER_MIRRORED) != 0u);

  // Z-pass counts only what sight lines cross, so a volume with no far end to close can lose the rest.
  let wanted = select(~outside, ~vec4u(0u), (cluster.state & (LIST_Z_FAIL | CLUSTER_FAN)) != 0u);
  clusters[index].edges = array(wanted.x, wanted.y, wanted.z);
  clusters[index].nearCaps = casts & wanted.w & select(cluster.nearCaps, seenFromBehind, (cluster.state & CLUSTER_TEST_CAPS) != 0u);
}
