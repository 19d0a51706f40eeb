// The triangles of a shadow volume, in the world and wound outwards.
#include "lib/instance.wgsl"
#include "lib/triangles.wgsl"
#include "volumes/cluster.wgsl"

// A volume with no far plane ends this many times as far from the light as it starts.
// Truly at infinity, its end would lie on the far clip plane and lose pixels.
const ENDLESS_STRETCH = 1e7;

// A caster's triangle has a prism of shadow behind it. Its corners are the triangle's own three, the three
// where those end, and the apex of the fan that closes the far end of the whole part.
alias Prism = array<vec3f, 7>;
const FAR = 3u;
const APEX = 6u;

// What all the prisms of a cluster share.
struct Extrusion {
  worldFromLocal: mat3x4f,
  light: vec4f,
  farPlane: vec4f,
  baseVertex: u32,
  apex: vec3f,
}

fn nearCorner(extrusion: Extrusion, triangle: u32, corner: u32) -> vec3f {
  return vec4f(cornerPosition(triangle, corner, extrusion.baseVertex), 1.0) * extrusion.worldFromLocal;
}

fn farCorner(extrusion: Extrusion, near: vec3f) -> vec3f {
  let plane = extrusion.farPlane;
  let away = near * extrusion.light.w - extrusion.light.xyz;
  let approach = dot(plane.xyz, away);
  return near + away * select(max(-dot(plane, vec4f(near, 1.0)) / approach, 0.0), ENDLESS_STRETCH, approach == 0.0);
}

fn extrusionOf(cluster: Cluster) -> Extrusion {
  let caster = cluster.state >> CLUSTER_CASTER_SHIFT;
  var extrusion: Extrusion;
  extrusion.worldFromLocal = instances[casters[caster].instance].worldFromLocal;
  extrusion.light = volumeLights[casters[caster].light].position;
  extrusion.farPlane = vec4f(cluster.farPlane[0], cluster.farPlane[1], cluster.farPlane[2], cluster.farPlane[3]);
  extrusion.baseVertex = casters[caster].baseVertex;
  extrusion.apex = farCorner(extrusion, nearCorner(extrusion, cluster.apexTriangle, 0u));
  return extrusion;
}

// Every corner goes through the same line of code, so neighbouring prisms round their shared corners alike.
fn prismOf(extrusion: Extrusion, triangle: u32) -> Prism {
  var prism: Prism;
  for (var corner = 0u; corner < 3u; corner++) {
    prism[corner] = nearCorner(extrusion, triangle, corner);
    prism[FAR + corner] = farCorner(extrusion, prism[corner]);
  }
  prism[APEX] = extrusion.apex;
  return prism;
}

fn precedes(a: vec3f, b: vec3f) -> bool {
  return a.x < b.x || (a.x == b.x && (a.y < b.y || (a.y == b.y && a.z < b.z)));
}

// Which corners of its prism a piece has. `turned` says that the caster's triangle is wound away from the light.
fn cornersOf(prism: ptr<function, Prism>, piece: u32, turned: bool) -> vec3u {
  if (piece == PIECE_NEAR_CAP) { return select(vec3u(0u, 1u, 2u), vec3u(0u, 2u, 1u), turned); }
  if (piece == PIECE_FAR_CAP) { return FAR + select(vec3u(0u, 2u, 1u), vec3u(0u, 1u, 2u), turned); }

  // Two triangles on one edge split its wall along the same diagonal, so that their walls rasterise alike.
  let edge = piece / PIECES_PER_EDGE;
  let ends = vec2u(edge, (edge + 1u) % 3u);
  let ascending = precedes(prism[ends.x], prism[ends.y]);
  let low = select(ends.y, ends.x, ascending);
  let high = select(ends.x, ends.y, ascending);
  var corners = vec3u(high, low, FAR + low);
  if (piece % PIECES_PER_EDGE == 1u) { corners = vec3u(high, FAR + low, FAR + high); }
  if (piece % PIECES_PER_EDGE == 2u) { corners = vec3u(FAR + high, FAR + low, APEX); }
  return select(corners.zyx, corners, ascending != turned);
}
