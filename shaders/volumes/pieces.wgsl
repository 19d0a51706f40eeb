// The triangles of a shadow volume, in the world and wound outwards.
#include "lib/instance.wgsl"
#include "lib/triangles.wgsl"
#include "volumes/cluster.wgsl"

// A volume with no far plane ends this many times as far from the light as it starts.
// Truly at infinity, its end would lie on the far clip plane and lose pixels.
const ENDLESS_STRETCH = 1e7;

// A triangle of a volume. Its corners are the columns.
alias Piece = mat3x3f;

// What all the pieces of a cluster share.
struct Extrusion {
  worldFromLocal: mat3x4f,
  light: vec4f,
  farPlane: vec4f,
  baseVertex: u32,
  // Of the fan that closes the far end of the whole part.
  apex: vec3f,
  isTrimmed: bool,
  bounds: Box,
}

fn nearCorner(extrusion: Extrusion, triangle: u32, corner: u32) -> vec3f {
  return vec4f(cornerPosition(triangle, corner, extrusion.baseVertex), 1.0) * extrusion.worldFromLocal;
}

fn awayFromLight(extrusion: Extrusion, near: vec3f) -> vec3f {
  return near * extrusion.light.w - extrusion.light.xyz;
}

// Where the ray behind a vertex ends: on which plane, and after how many times `awayFromLight`.
struct End {
  plane: vec4f,
  stretch: f32,
}

fn untrimmedEnd(extrusion: Extrusion, near: vec3f) -> End {
  let plane = extrusion.farPlane;
  let approach = dot(plane.xyz, awayFromLight(extrusion, near));
  return End(plane, select(-dot(plane, vec4f(near, 1.0)) / approach, ENDLESS_STRETCH, approach == 0.0));
}

fn endOf(extrusion: Extrusion, near: vec3f) -> End {
  var end = untrimmedEnd(extrusion, near);
  if (!extrusion.isTrimmed) { return end; }

  let away = awayFromLight(extrusion, near);
  let sides = select(extrusion.bounds.lower, extrusion.bounds.upper, away > vec3f(0.0));
  let stretches = select((sides - near) / away, vec3f(1e30), away == vec3f(0.0));
  let outwards = sign(away);
  if (stretches.x < end.stretch) { end = End(vec4f(1.0, 0.0, 0.0, -sides.x) * outwards.x, stretches.x); }
  if (stretches.y < end.stretch) { end = End(vec4f(0.0, 1.0, 0.0, -sides.y) * outwards.y, stretches.y); }
  if (stretches.z < end.stretch) { end = End(vec4f(0.0, 0.0, 1.0, -sides.z) * outwards.z, stretches.z); }
  return end;
}

// A vertex that is past its end already stays where it is.
fn farCorner(extrusion: Extrusion, near: vec3f, end: End) -> vec3f {
  return near + awayFromLight(extrusion, near) * max(end.stretch, 0.0);
}

fn capCorner(extrusion: Extrusion, near: vec3f) -> vec3f {
  return farCorner(extrusion, near, untrimmedEnd(extrusion, near));
}

// Where a vertex's ray meets a plane. It is homogeneous, and so linear along an edge.
fn projected(extrusion: Extrusion, near: vec3f, plane: vec4f) -> vec4f {
  let away = awayFromLight(extrusion, near);
  let approach = dot(plane.xyz, away);
  return vec4f(near * approach - away * dot(plane, vec4f(near, 1.0)), approach);
}

// How far along a segment it passes out through a plane, or 1 if it does not.
fn shareWithin(plane: vec4f, start: vec4f, end: vec4f) -> f32 {
  let before = min(dot(plane, start), 0.0);
  let after = dot(plane, end);
  return select(1.0, before / (before - after), after > 0.0);
}

// If a wall's two rays end on different planes, the straight line between those ends cuts off a corner of the arena
// that the wall must cover. So its far side follows each ray's plane, until that meets the other's or the far plane.
fn tipCorner(extrusion: Extrusion, own: vec3f, other: vec3f) -> vec3f {
  let plane = endOf(extrusion, own).plane;
  let start = projected(extrusion, own, plane);
  let end = projected(extrusion, other, plane);
  var share = shareWithin(endOf(extrusion, other).plane, start, end);
  if (any(plane != extrusion.farPlane)) { share = min(share, shareWithin(extrusion.farPlane, start, end)); }
  let corner = mix(start, end, share);
  return corner.xyz / corner.w;
}

fn extrusionOf(cluster: Cluster) -> Extrusion {
  let caster = cluster.state >> CLUSTER_CASTER_SHIFT;
  var extrusion: Extrusion;
  extrusion.worldFromLocal = instances[casters[caster].instance].worldFromLocal;
  extrusion.light = volumeLights[casters[caster].light].position;
  extrusion.farPlane = farPlaneOf(cluster);
  extrusion.baseVertex = casters[caster].baseVertex;
  extrusion.isTrimmed = (cluster.state & CLUSTER_TRIMMED) != 0u;
  extrusion.bounds = volumeLights[casters[caster].light].bounds;
  if ((cluster.state & CLUSTER_FAN) != 0u) { extrusion.apex = capCorner(extrusion, nearCorner(extrusion, cluster.closure, 0u)); }
  return extrusion;
}

// The ray of shadow behind a vertex: where it starts, where its walls end, and where it meets the far plane.
struct ShadowRay {
  near: vec3f,
  far: vec3f,
  cap: vec3f,
}

// Every corner of every piece comes from here, so neighbours round the corners that they share alike.
fn rayBehind(extrusion: Extrusion, near: vec3f) -> ShadowRay {
  let end = endOf(extrusion, near);
  let cap = capCorner(extrusion, near);
  return ShadowRay(near, select(farCorner(extrusion, near, end), cap, all(end.plane == extrusion.farPlane)), cap);
}

fn precedes(a: vec3f, b: vec3f) -> bool {
  return a.x < b.x || (a.x == b.x && (a.y < b.y || (a.y == b.y && a.z < b.z)));
}

// The two rays of an edge, in an order that depends on the edge alone. Two triangles on one edge then split its
// wall along the same diagonal, so that their walls rasterise alike.
struct Side {
  low: ShadowRay,
  high: ShadowRay,
  isFlipped: bool,
}

fn sideOf(extrusion: Extrusion, cluster: Cluster, slot: u32, edge: u32) -> Side {
  let a = nearCorner(extrusion, cluster.firstTriangle + slot, edge);
  let b = nearCorner(extrusion, cluster.firstTriangle + slot, (edge + 1u) % 3u);
  let ascends = precedes(a, b);
  return Side(rayBehind(extrusion, select(b, a, ascends)), rayBehind(extrusion, select(a, b, ascends)), ascends == isTurned(cluster, slot));
}

fn wound(a: vec3f, b: vec3f, c: vec3f, isFlipped: bool) -> Piece {
  return Piece(select(a, c, isFlipped), b, select(c, a, isFlipped));
}

// The two halves of a wall, and then its blade of the fan.
fn wallPiece(extrusion: Extrusion, side: Side, which: u32) -> Piece {
  switch (which) {
    case 0u: { return wound(side.high.near, side.low.near, side.low.far, side.isFlipped); }
    case 1u: { return wound(side.high.near, side.low.far, side.high.far, side.isFlipped); }
    default: { return wound(side.high.far, side.low.far, extrusion.apex, side.isFlipped); }
  }
}

fn tipCorners(extrusion: Extrusion, side: Side) -> mat2x3f {
  return mat2x3f(tipCorner(extrusion, side.low.near, side.high.near), tipCorner(extrusion, side.high.near, side.low.near));
}

// The two halves of a bent wall's tip, and then of its seam. A tip meets a far cap along a part of the cap's edge.
// The seam has no area there, but fills the crack that snapping those two lines to the subpixel grid would open.
fn bendPiece(side: Side, tip: mat2x3f, which: u32) -> Piece {
  switch (which) {
    case 0u: { return wound(side.high.far, side.low.far, tip[0], side.isFlipped); }
    case 1u: { return wound(side.high.far, tip[0], tip[1], side.isFlipped); }
    case 2u: { return wound(side.low.cap, tip[1], tip[0], side.isFlipped); }
    default: { return wound(side.low.cap, side.high.cap, tip[1], side.isFlipped); }
  }
}

fn capPiece(extrusion: Extrusion, cluster: Cluster, slot: u32, isFar: bool) -> Piece {
  let a = rayBehind(extrusion, nearCorner(extrusion, cluster.firstTriangle + slot, 0u));
  let b = rayBehind(extrusion, nearCorner(extrusion, cluster.firstTriangle + slot, 1u));
  let c = rayBehind(extrusion, nearCorner(extrusion, cluster.firstTriangle + slot, 2u));
  return wound(select(a.near, a.cap, isFar), select(b.near, b.cap, isFar), select(c.near, c.cap, isFar), isFar != isTurned(cluster, slot));
}
