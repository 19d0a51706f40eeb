// The triangles of a shadow volume, in the world and wound outwards.
#include "lib/instance.wgsl"
#include "lib/triangles.wgsl"
#include "volumes/cluster.wgsl"

// A volume with no far plane ends this many times as far from the light as it starts.
// Truly at infinity, its end would lie on the far clip plane and lose pixels.
const ENDLESS_STRETCH = 1e7;

// A caster's triangle has a prism of shadow behind it. Its corners are the triangle's own three, the three
// where its walls end, the three on the far plane, the apex of the fan that closes the far end of the whole part,
// and two for a bent wall's tip.
alias Prism = array<vec3f, 12>;
const FAR = 3u;
const CAP = 6u;
const APEX = 9u;
const TIP = 10u;

// What all the prisms of a cluster share.
struct Extrusion {
  worldFromLocal: mat3x4f,
  light: vec4f,
  farPlane: vec4f,
  baseVertex: u32,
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

// Every corner goes through the same line of code, so neighbouring prisms round their shared corners alike.
fn prismOf(extrusion: Extrusion, triangle: u32) -> Prism {
  var prism: Prism;
  for (var corner = 0u; corner < 3u; corner++) {
    let near = nearCorner(extrusion, triangle, corner);
    let end = endOf(extrusion, near);
    let cap = capCorner(extrusion, near);
    prism[corner] = near;
    prism[FAR + corner] = select(farCorner(extrusion, near, end), cap, all(end.plane == extrusion.farPlane));
    prism[CAP + corner] = cap;
  }
  prism[APEX] = extrusion.apex;
  return prism;
}

fn precedes(a: vec3f, b: vec3f) -> bool {
  return a.x < b.x || (a.x == b.x && (a.y < b.y || (a.y == b.y && a.z < b.z)));
}

// Which corners of its prism a piece has. `turned` says that the caster's triangle is wound away from the light.
fn cornersOf(extrusion: Extrusion, prism: ptr<function, Prism>, piece: u32, turned: bool) -> vec3u {
  if (piece == PIECE_NEAR_CAP) { return select(vec3u(0u, 1u, 2u), vec3u(0u, 2u, 1u), turned); }
  if (piece == PIECE_FAR_CAP) { return CAP + select(vec3u(0u, 2u, 1u), vec3u(0u, 1u, 2u), turned); }

  // Two triangles on one edge split its wall along the same diagonal, so that their walls rasterise alike.
  let edge = piece / PIECES_PER_EDGE;
  let ends = vec2u(edge, (edge + 1u) % 3u);
  let ascending = precedes(prism[ends.x], prism[ends.y]);
  let low = select(ends.y, ends.x, ascending);
  let high = select(ends.x, ends.y, ascending);
  var corners = vec3u(high, low, FAR + low);
  let part = piece % PIECES_PER_EDGE;
  if (part == 1u) { corners = vec3u(high, FAR + low, FAR + high); }
  if (part == PIECE_BLADE) { corners = vec3u(FAR + high, FAR + low, APEX); }
  if (part >= PIECE_BLADE && extrusion.isTrimmed) {
    for (var i = 0u; i < 2u; i++) { prism[TIP + i] = tipCorner(extrusion, prism[select(low, high, i == 1u)], prism[select(high, low, i == 1u)]); }
    // A tip meets a far cap along a part of the cap's edge. A seam has no area there, but fills the crack that
    // snapping those two lines to the subpixel grid would open.
    corners = array(
      vec3u(FAR + high, FAR + low, TIP),
      vec3u(FAR + high, TIP, TIP + 1u),
      vec3u(CAP + low, TIP + 1u, TIP),
      vec3u(CAP + low, CAP + high, TIP + 1u),
    )[part - PIECE_BLADE];
  }
  return select(corners.zyx, corners, ascending != turned);
}
