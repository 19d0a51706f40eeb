// Object stage: one thread per (light, instance, meshlet). It culls, picks z-pass or z-fail,
// finds where the volume can end, and sizes the mesh stage's dispatch.
#include "lib/frame.wgsl"
#include "lib/instance.wgsl"
#include "volumes/far-plane.wgsl"
#include "volumes/scratch.wgsl"

// Far caps cover a shadow once, where a fan's blades overlap, and they let its walls be trimmed. But a part has far
// more faces than walls, so one with more faces than this gets a fan.
const MOST_FAR_CAPS = 512u;

struct MeshDispatch {
  x: atomic<u32>,
  y: u32,
  z: u32,
}

@group(0) @binding(auto) var<storage> meshlets: array<Meshlet>;
@group(0) @binding(auto) var<storage> parts: array<Part>;
@group(0) @binding(auto) var<storage, read_write> meshDispatch: MeshDispatch;

fn casterOf(cluster: u32) -> u32 {
  var low = 0u;
  var high = tally.casterCount;
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (casters[middle].firstCluster <= cluster) { low = middle; } else { high = middle; }
  }
  return low;
}

fn reaches(light: VolumeLight, centre: vec3f, radius: f32) -> bool {
  let offset = centre - light.position.xyz;
  let along = dot(offset, light.axis);
  let outsideCone = length(offset - along * light.axis) * light.coneCosine - along * light.coneSine;
  return light.position.w == 0.0 || (length(offset) - radius < light.range && outsideCone < radius);
}

// As `mayShadow` in src/frame/volumes/culling.ts: the box, grown by the viewer's radius, must meet the path from the
// viewer to the light.
fn mayShadowViewer(light: vec4f, box: Box) -> bool {
  let path = light.xyz - frame.viewer.xyz * light.w;
  let meeting = stretchesMeeting(Box(path, path), Box(box.lower - frame.viewer.w - frame.viewer.xyz, box.upper + frame.viewer.w - frame.viewer.xyz));
  return meeting.x <= meeting.y && meeting.x * light.w <= 1.0;
}

// True if a ray from anywhere within `radius` of a homogeneous point meets the part's outside first,
// unless it goes through one of the holes whose bits are `ignored`.
fn turnsHolesAway(part: Part, ignored: u32, point: vec4f, radius: f32) -> bool {
  var sealed = any(point.xyz + radius < part.box.lower * point.w) || any(point.xyz - radius > part.box.upper * point.w);
  for (var hole = 0u; hole < PART_HOLES; hole++) {
    let plane = part.holes[hole];
    sealed &= all(plane == vec4f(0.0, 0.0, 0.0, -1.0)) || dot(plane, point) < -radius || ((ignored >> hole) & 1u) != 0u;
  }
  return sealed;
}

// True if every such ray meets the part's outside before its inside, or else meets its host's.
fn isSealedFrom(part: Part, host: Part, point: vec4f, radius: f32) -> bool {
  return turnsHolesAway(part, select(0u, part.buriedHoles, turnsHolesAway(host, 0u, point, radius)), point, radius);
}

// 1 if every face is turned to the light, -1 if every face is turned away, and 0 if the cone cannot tell.
fn coneFacing(meshlet: Meshlet, light: vec4f) -> f32 {
  let toLight = light.xyz - meshlet.sphere.xyz * light.w;
  let along = dot(meshlet.cone.xyz, toLight);
  return select(0.0, sign(along), abs(along) > meshlet.cone.w * length(toLight) + meshlet.sphere.w * light.w);
}

// The stencil counts modulo 128, so a point behind exactly 128 surfaces would look lit. One unit in eight
// is therefore counted after the rest have been clamped to 1. Any subset's shadow is true shadow, and a
// stack deep enough to wrap has members in both. Steps of the golden ratio pick evenly from any run.
fn isGuard(unit: u32) -> bool {
  return unit * 0x9e3779b9u < 0x20000000u;
}

fn has(caster: Caster, flag: u32) -> bool {
  return (caster.flags & flag) != 0u;
}

// The box round a part, in the world.
fn placedBox(caster: Caster, part: Part) -> Slanted {
  if (has(caster, CASTER_DEFORMED)) { return slanted(caster.box); }
  let worldFromLocal = instances[caster.instance].worldFromLocal;
  var box = linearPart(worldFromLocal) * slanted(part.box);
  box[3] += vec4f(0.0, 0.0, 0.0, 1.0) * worldFromLocal;
  return box;
}

// Says where a part's volume ends, and returns false only if it then holds no eye.
fn chooseFarEnd(cluster: ptr<function, Cluster>, caster: Caster, part: Part, light: VolumeLight) -> bool {
  var placed = placedBox(caster, part);
  let box = boxRound(placed);
  let normals = farNormals(box, light.position);
  var reach = Reach(vec4f(UNCUT), 0u);
  if (light.firstReceiver < light.endReceiver) {
    placed[3] -= light.position.xyz;
    reach = findReach(placed, caster.instance, part.firstTriangle, normals, light);
  }
  if (has(caster, CASTER_DROPS_DARK)) { cluster.kernelsBefore = reach.kernelsBefore; }
  let far = findFarEnd(box, normals, reach.lengths, light, frame.viewer);
  if (reach.lengths.x == NO_REACH.x || (has(caster, CASTER_CULLABLE) && !far.needed)) { cluster.casts = 0u; }
  if (far.isEarly) { cluster.state |= CLUSTER_ENDS_EARLY; }
  let plane = select(far.plane, NO_FAR_PLANE, has(caster, CASTER_ENDLESS));
  cluster.farPlane = array(plane.x, plane.y, plane.z, plane.w);

  let endsShort = dot(plane, vec4f(frame.viewer.xyz, 1.0)) > frame.viewer.w;
  return has(caster, CASTER_ALL_Z_FAIL) || (has(caster, CASTER_Z_FAIL) && !endsShort && mayShadowViewer(light.position, box));
}

// Closes the far end, if the count depends on it.
fn chooseClosure(cluster: ptr<function, Cluster>, caster: Caster, part: Part, mayHoldViewer: bool) {
  let plane = farPlaneOf(*cluster);
  let endless = all(plane == NO_FAR_PLANE);
  // Z-pass needs it closed only if a sight line can pass through it, in or out.
  let seen = !endless && ((cluster.state & CLUSTER_ENDS_EARLY) != 0u || dot(plane, vec4f(frame.viewer.xyz, 1.0)) > -frame.viewer.w);
  let isClosed = seen || (cluster.state & LIST_Z_FAIL) != 0u;
  // No sight line that matters leaves the arena, so an end outside it need not be closed, nor be flat. But where
  // z-pass and z-fail meshlets meet, each has a wall, and the two must be the same triangles to cancel.
  let isTrimmable = has(caster, CASTER_TRIMMABLE) && !endless && !mayHoldViewer;
  let hasFan = isClosed && !endless && !(isTrimmable && part.triangleCount <= MOST_FAR_CAPS);
  if (isClosed) { cluster.state |= select(CLUSTER_FAR_CAPS, CLUSTER_FAN, hasFan); }
  if (isTrimmable && !hasFan) { cluster.state |= CLUSTER_TRIMMED; }
  cluster.closure = select(cluster.casts, caster.firstTriangle + part.firstTriangle, hasFan);
}

// Which faces of a sealed part cast by themselves, or 0 if both kinds must.
fn castingSide(caster: Caster, part: Part, host: Part) -> u32 {
  if (!has(caster, CASTER_SEALABLE)) { return 0u; }
  // A pose can fold a surface inside out. Yet while it has no open edge, a ray that has crossed it has also left
  // by a back face, unless it is still within the solid, behind front faces that hide it from the viewer.
  if (has(caster, CASTER_DEFORMED)) { return CLUSTER_BACKS_ONLY * part.isWatertight; }
  if (part.orientation == 0.0 || !isSealedFrom(part, host, caster.localLight, 0.0)) { return 0u; }
  return select(CLUSTER_BACKS_ONLY, CLUSTER_FRONTS_ONLY, part.orientation > 0.0);
}

// Z-pass leaves out the near cap because the depth buffer stops the ray there. Faces that are not drawn do not.
fn chooseNearCaps(cluster: ptr<function, Cluster>, caster: Caster, part: Part, host: Part) {
  let viewer = caster.localViewer;
  let isSealed = isSealedFrom(part, host, vec4f(viewer.xyz, 1.0), viewer.w);
  let backsHidden = has(caster, CASTER_SEALABLE) && !has(caster, CASTER_DEFORMED) && part.orientation > 0.0 && isSealed;
  if ((cluster.state & LIST_Z_FAIL) != 0u || has(caster, CASTER_ALL_UNDRAWN)) {
    cluster.nearCaps = cluster.casts;
  } else if (has(caster, CASTER_BACKS_UNDRAWN) && !backsHidden) {
    cluster.state |= CLUSTER_TEST_CAPS;
  }
}

fn classify(caster: Caster, meshlet: Meshlet) -> Cluster {
  let light = volumeLights[caster.light];
  let part = parts[caster.firstPart + meshlet.part];
  let host = parts[caster.firstPart + part.host];
  var cluster = Cluster();
  cluster.firstTriangle = caster.firstTriangle + meshlet.firstTriangle;
  cluster.casts = 0xffffffffu >> (MESHLET_TRIANGLES - meshlet.triangleCount);
  cluster.edges = array(cluster.casts, cluster.casts, cluster.casts);

  let mayHoldViewer = chooseFarEnd(&cluster, caster, part, light);
  var zFail = mayHoldViewer;
  var facing = 0.0;
  if (has(caster, CASTER_CULLABLE)) {
    let centre = worldPosition(caster.instance, meshlet.sphere.xyz);
    let radius = meshlet.sphere.w * caster.stretch;
    if (!reaches(light, centre, radius)) { cluster.casts = 0u; }
    // Two lists would each have a wall where they meet. Only in a large part does that cost less than it saves.
    zFail &= has(caster, CASTER_ALL_Z_FAIL) || part.triangleCount <= MOST_FAR_CAPS || mayShadowViewer(light.position, Box(centre - radius, centre + radius));
    facing = coneFacing(meshlet, caster.localLight);
  }
  if (zFail) { cluster.state |= LIST_Z_FAIL; }
  if (has(caster, CASTER_GUARDED) && isGuard(caster.firstUnit + meshlet.unit)) { cluster.state |= LIST_GUARD; }

  let side = castingSide(caster, part, host);
  cluster.state |= side;
  if (facing != 0.0 && side == select(CLUSTER_FRONTS_ONLY, CLUSTER_BACKS_ONLY, facing > 0.0)) { cluster.casts = 0u; }
  chooseClosure(&cluster, caster, part, mayHoldViewer);
  chooseNearCaps(&cluster, caster, part, host);

  if (facing != 0.0 && (cluster.state & CLUSTER_TEST_CAPS) == 0u && cluster.kernelsBefore == 0u) {
    cluster.state |= CLUSTER_SETTLED;
    cluster.turned = select(0u, cluster.casts, (facing < 0.0) != has(caster, CASTER_MIRRORED));
  }
  return cluster;
}

@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn objectStage(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= tally.clusterCount) { return; }
  let casterIndex = casterOf(id.x);
  let caster = casters[casterIndex];
  var cluster = classify(caster, meshlets[caster.firstMeshlet + id.x - caster.firstCluster]);
  cluster.state |= casterIndex << CLUSTER_CASTER_SHIFT;
  clusters[id.x] = cluster;
  if (cluster.casts == 0u) { return; }

  let place = atomicAdd(&tally.survivorCount, 1u);
  survivors[place] = id.x;
  if (place % SILHOUETTE_WORKGROUP == 0u) { atomicAdd(&meshDispatch.x, 1u); }
}
