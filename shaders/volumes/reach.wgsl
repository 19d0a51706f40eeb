// How far a part's shadow matters: as far as the last mesh in view that it can fall on, and no farther than the first
// occluder that blocks all of its rays anyway. Only local lights ask, and every place here is relative to the light.
#include "volumes/cluster.wgsl"
#include "volumes/kernels.wgsl"

// Between them, all lights list at most this many, which fit a uniform buffer.
const MAX_RECEIVER_BOXES = 1024u;

@group(0) @binding(auto) var<uniform> receiverBoxes: array<Box, MAX_RECEIVER_BOXES>;

// The columns are the directions along which a reach is measured: unit vectors, or zero.
alias Normals = mat4x3f;

const NO_REACH = vec4f(-UNCUT);

struct Shadowed {
  box: Box,
  reach: vec4f,
}

// Like `support`, but for as much of the box as is in range. There, (range² − |p|²) / (2 range) is not negative, so
// adding it to dot(normal, p) keeps a bound. The sum is greatest at the point that is nearest to normal × range.
fn supportInRange(box: Box, normal: vec3f, range: f32) -> f32 {
  let point = clamp(normal * range, box.lower, box.upper);
  return min(support(box, normal), dot(normal, point) + (range - dot(point, point) / range) * 0.5);
}

// All that a caster's box may shadow of the listed receivers.
fn findShadowed(caster: Box, normals: Normals, light: VolumeLight) -> Shadowed {
  var shadowed = Shadowed(emptyBox(), NO_REACH);
  for (var i = light.firstReceiver; i < light.endReceiver; i++) {
    let receiver = receiverBoxes[i];
    let meeting = stretchesMeeting(caster, receiver);
    let first = max(meeting.x, 1.0);
    let last = meeting.y * REACH_SLACK;
    if (first > last) { continue; }
    let lower = clamp(min(caster.lower * first, caster.lower * last), receiver.lower, receiver.upper);
    let upper = clamp(max(caster.upper * first, caster.upper * last), receiver.lower, receiver.upper);
    if (length(clamp(vec3f(0.0), lower, upper)) > light.range) { continue; }
    let box = Box(lower, upper);
    shadowed.box = joined(shadowed.box, box);
    for (var k = 0u; k < 4u; k++) { shadowed.reach[k] = max(shadowed.reach[k], supportInRange(box, normals[k], light.range)); }
  }
  return shadowed;
}

// Rays may miss a kernel by passing above one of its upper sides. This is how many times as far they then go before
// they have left the receivers too. For a pillar from floor to ceiling it is little more than 1.
//
//   ─────────────────────●── receivers
//              . ┌──────┐
//   light ●  '   │kernel│
fn overshoot(rays: vec3f, kernel: vec3f, receivers: vec3f) -> f32 {
  let stretches = select(vec3f(UNCUT), receivers / kernel, kernel > vec3f(0.0));
  return max(greatest(select(vec3f(1.0), stretches, rays > kernel)), 1.0);
}

// How far the part's rays go before each has entered the kernel or left the receivers. Both the part's box and the
// kernel are convex, so every ray passes between the eight points at which those of the corners enter.
fn reachUpTo(kernel: Kernel, part: Slanted, normals: Normals, receivers: Box) -> vec4f {
  let turn = linearPart(kernel.localFromWorld);
  let local = turn * part;
  var entries = emptyBox();
  var reach = vec4f(0.0);
  var last = 0.0;
  for (var k = 0u; k < 8u; k++) {
    let corner = vec4f(sign(vec3f(vec3u(k) & vec3u(1u, 2u, 4u)) - 0.5), 1.0);
    let point = local * corner;
    let stretch = stretchInto(kernel, point);
    if (stretch >= UNCUT) { return vec4f(UNCUT); }
    entries = joined(entries, Box(point * stretch, point * stretch));
    reach = max(reach, part * corner * stretch * normals);
    last = max(last, stretch);
  }
  let within = boxRound(turn * slanted(receivers));
  let beyond = max(overshoot(entries.upper, kernel.box.upper, within.upper), overshoot(-entries.lower, -kernel.box.lower, -within.lower));
  if (beyond >= UNCUT) { return vec4f(UNCUT); }
  return select(reach * beyond, NO_REACH, last * beyond < 1.0);
}

struct Reach {
  // How far along each normal the part's shadow matters. It is NO_REACH if the shadow does not matter at all.
  lengths: vec4f,
  // A bit for each of the light's kernels that some of the part may lie behind.
  kernelsBefore: u32,
}

fn findReach(part: Slanted, instance: u32, firstTriangle: u32, normals: Normals, light: VolumeLight) -> Reach {
  let shadowed = findShadowed(boxRound(part), normals, light);
  var reach = Reach(shadowed.reach, 0u);
  for (var i = light.firstKernel; i < light.endKernel && reach.lengths.x > NO_REACH.x; i++) {
    let kernel = kernels[i];
    let meeting = stretchesMeeting(boxRound(linearPart(kernel.localFromWorld) * part), kernel.box);
    if (meeting.x < min(meeting.y, 1.0)) { reach.kernelsBefore |= 1u << (i - light.firstKernel); }
    // A kernel's own part relies on no later one, so that no two can rely on each other.
    if (kernel.instance == instance && kernel.firstTriangle == firstTriangle) { break; }
    if (meeting.x < meeting.y) { reach.lengths = min(reach.lengths, reachUpTo(kernel, part, normals, shadowed.box)); }
  }
  return reach;
}
