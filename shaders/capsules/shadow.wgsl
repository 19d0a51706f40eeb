// Soft, analytic shadows from capsules that stand in for a character's limbs.
#replaces "capsules/stub.wgsl"
#include "lib/receiver.wgsl"

// Ambient shadow fades out by this many of a group's radii.
const CAPSULE_REACH = 2.0;

struct Capsule {
  start: vec3f,
  radius: f32,
  end: vec3f,
}

// The capsules of one mesh.
struct CapsuleGroup {
  sphere: vec4f,
  first: u32,
  end: u32,
  // How strongly they shadow direct light: 1 in the mesh's place, and less while they fade in beside it.
  direct: f32,
  // A smaller light is taken to have this angular radius.
  leastSoftness: f32,
  ambient: u32,
}

struct Capsules {
  groupCount: u32,
  groups: array<CapsuleGroup, MAX_CAPSULE_GROUPS>,
  list: array<Capsule, MAX_CAPSULES>,
}

@group(0) @binding(auto) var<uniform> capsules: Capsules;

// The share of a unit disc that lies below x.
fn discBelow(x: f32) -> f32 {
  let t = clamp(x, -1.0, 1.0);
  return 0.5 + (t * sqrt(1.0 - t * t) + asin(t)) / 3.14159265;
}

// The share of a unit disc under a circle: one segment of each, either side of their common chord.
fn discUnderCircle(miss: f32, radius: f32) -> f32 {
  let chord = (miss * miss + 1.0 - radius * radius) / (2.0 * miss);
  return discBelow(-chord) + radius * radius * discBelow((chord - miss) / radius);
}

// A share of the light's disc, and the side of the disc on which it lies.
struct Cover {
  side: vec3f,
  share: f32,
}

// Covers on one side of the disc overlap, as limbs do at a joint, and those on opposite sides add up.
fn unite(a: Cover, b: Cover) -> Cover {
  let agreement = dot(a.side, b.side);
  let extreme = select(min(a.share + b.share, 1.0), max(a.share, b.share), agreement > 0.0);
  let share = mix(a.share + b.share - a.share * b.share, extreme, abs(agreement));
  return Cover((a.side * a.share + b.side * b.share) / max(a.share + b.share, 1e-6), share);
}

// How much of the light's disc a capsule hides. It is exact for a ball and for an endless rod,
// and goes from one to the other as the capsule's length covers more of the disc.
fn capsuleCover(capsule: Capsule, position: vec3f, toLight: vec3f, lightDistance: f32, softness: f32) -> Cover {
  let start = capsule.start - position;
  let axis = capsule.end - capsule.start;
  let flatStart = start - toLight * dot(start, toLight);
  let flatAxis = axis - toLight * dot(axis, toLight);
  let t = saturate(-dot(flatStart, flatAxis) / max(dot(flatAxis, flatAxis), 1e-12));
  let along = dot(start + axis * t, toLight);
  if (along <= 0.0 || along >= lightDistance) { return Cover(); }

  // From here, lengths are in radii of the light's disc at the capsule's distance.
  let scale = 1.0 / (along * softness);
  let nearest = (flatStart + flatAxis * t) * scale;
  let miss = max(length(nearest), 1e-3);
  let radius = capsule.radius * scale;
  let sideways = length(flatAxis - nearest * (dot(flatAxis, nearest) / (miss * miss))) * scale;
  let bare = 1.0 - saturate(vec2f(t, 1.0 - t) * sideways);
  let rod = discBelow(miss + radius) - discBelow(miss - radius);
  return Cover(nearest / miss, saturate(mix(rod, discUnderCircle(miss, radius), dot(bare * bare, vec2f(0.5)))));
}

// `softness` is the light's angular radius.
fn capsuleVisibility(position: vec3f, toLight: vec3f, lightDistance: f32, softness: f32) -> f32 {
  var lit = 1.0;
  for (var g = 0u; g < capsules.groupCount; g++) {
    let group = capsules.groups[g];
    let spread = max(softness, group.leastSoftness);
    let offset = group.sphere.xyz - position;
    let along = clamp(dot(offset, toLight), 0.0, lightDistance);
    if (group.direct == 0.0 || distance(offset, toLight * along) > group.sphere.w * (1.0 + spread) + along * spread) { continue; }
    var cover = Cover();
    for (var i = group.first; i < group.end; i++) {
      cover = unite(cover, capsuleCover(capsules.list[i], position, toLight, lightDistance, spread));
    }
    lit *= 1.0 - group.direct * cover.share;
  }
  return lit;
}

// A character lies within its own capsules, so none takes their shadows.
fn takesCapsules(receiver: Receiver) -> bool {
  return receiver.receives && !receiver.isSkinned;
}

fn addCapsuleShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence) {
  if (!takesCapsules(receiver) || lights.list[light].totalShare == 0.0) { return; }
  let reach = select(incoming.distance, SKY_METRES, isSun(light));
  let lit = capsuleVisibility(receiver.position, incoming.direction, reach, lights.list[light].radius / incoming.distance);
  shadow.passed *= mix(1.0, lit, lights.list[light].totalShare);
}

// The share of ambient light that gets past them.
fn capsuleAmbient(receiver: Receiver, normal: vec3f) -> f32 {
  if (!takesCapsules(receiver)) { return 1.0; }
  let position = receiver.position;
  var lit = 1.0;
  for (var g = 0u; g < capsules.groupCount; g++) {
    let group = capsules.groups[g];
    let fade = saturate(2.0 - 2.0 * distance(group.sphere.xyz, position) / (group.sphere.w * CAPSULE_REACH));
    if (group.ambient == 0u || fade == 0.0) { continue; }
    for (var i = group.first; i < group.end; i++) {
      let capsule = capsules.list[i];
      let axis = capsule.end - capsule.start;
      let nearest = capsule.start + axis * saturate(dot(position - capsule.start, axis) / max(dot(axis, axis), 1e-12)) - position;
      let reach = max(length(nearest), capsule.radius);
      // A ball hides cos θ · (r / d)² of the sky. The length that is seen side-on adds to that, up to a rod's r / d.
      let size = capsule.radius / reach;
      let hidden = size * min(size + 0.64 * length(cross(axis, nearest)) / (reach * reach), 1.0);
      lit *= 1.0 - fade * hidden * saturate(dot(nearest, normal) / reach);
    }
  }
  return lit;
}
