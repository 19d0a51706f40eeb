// Morphs and skins vertices, once a frame, into the pools that every later pass reads.
#include "lib/geometry.wgsl"

const DEFORM_WORKGROUP = 64u;
// A morph target moves a vertex's position, then its normal.
const MORPH_WORDS = 6u;

// One instance whose pose has changed.
struct Deformation {
  firstThread: u32,
  vertexCount: u32,
  restVertex: u32,
  posedVertex: u32,
  // In `rigging`: for each vertex, its influences as a joint under a unorm16 weight; then each target's offsets.
  firstInfluence: u32,
  influenceCount: u32,
  firstMorph: u32,
  // In `poses`: three rows for each joint; then (target, weight) for each target in use.
  firstJoint: u32,
  firstWeight: u32,
  weightCount: u32,
}

struct Deformations {
  count: u32,
  threadCount: u32,
  list: array<Deformation>,
}

@group(0) @binding(auto) var<storage> deformations: Deformations;
@group(0) @binding(auto) var<storage> rigging: array<u32>;
@group(0) @binding(auto) var<storage> poses: array<vec4f>;
@group(0) @binding(auto) var<storage, read_write> positions: array<array<f32, 3>>;
@group(0) @binding(auto) var<storage, read_write> attributes: array<Attributes>;

fn deformationOf(thread: u32) -> Deformation {
  var low = 0u;
  var high = deformations.count;
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (deformations.list[middle].firstThread <= thread) { low = middle; } else { high = middle; }
  }
  return deformations.list[low];
}

fn riggingVector(word: u32) -> vec3f {
  return bitcast<vec3f>(vec3u(rigging[word], rigging[word + 1u], rigging[word + 2u]));
}

fn skinRows(job: Deformation, vertex: u32) -> mat3x4f {
  var rows = mat3x4f();
  var total = 0.0;
  for (var i = 0u; i < job.influenceCount; i++) {
    let influence = rigging[job.firstInfluence + vertex * job.influenceCount + i];
    let joint = job.firstJoint + (influence & 0xffffu) * 3u;
    let weight = f32(influence >> 16u);
    rows += mat3x4f(poses[joint], poses[joint + 1u], poses[joint + 2u]) * weight;
    total += weight;
  }
  return rows * (1.0 / total);
}

fn directionOf(v: vec3f) -> vec3f {
  return v * inverseSqrt(max(dot(v, v), 1e-36));
}

@compute @workgroup_size(DEFORM_WORKGROUP)
fn deform(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let thread = id.x + id.y * groups.x * DEFORM_WORKGROUP;
  if (thread >= deformations.threadCount) { return; }
  let job = deformationOf(thread);
  let vertex = thread - job.firstThread;

  let rest = positions[job.restVertex + vertex];
  var packed = attributes[job.restVertex + vertex];
  let normalZw = unpack2x16snorm(packed.normal[1]);
  var position = vec3f(rest[0], rest[1], rest[2]);
  var normal = vec3f(unpack2x16snorm(packed.normal[0]), normalZw.x);
  var tangent = unpack4x8snorm(packed.tangent);

  for (var i = 0u; i < job.weightCount; i++) {
    let morph = poses[job.firstWeight + i];
    let word = job.firstMorph + (u32(morph.x) * job.vertexCount + vertex) * MORPH_WORDS;
    position += riggingVector(word) * morph.y;
    normal += riggingVector(word + 3u) * morph.y;
  }
  if (job.influenceCount > 0u) {
    let rows = skinRows(job, vertex);
    position = vec4f(position, 1.0) * rows;
    normal = vec4f(normal, 0.0) * rows;
    tangent = vec4f(directionOf(vec4f(tangent.xyz, 0.0) * rows), tangent.w);
  }

  normal = directionOf(normal);
  packed.normal = array(pack2x16snorm(normal.xy), pack2x16snorm(vec2f(normal.z, normalZw.y)));
  packed.tangent = pack4x8snorm(tangent);
  positions[job.posedVertex + vertex] = array(position.x, position.y, position.z);
  attributes[job.posedVertex + vertex] = packed;
}
