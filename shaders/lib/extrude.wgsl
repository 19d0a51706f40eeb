// Turns a record into a triangle of a shadow volume, wound outwards.
#include "lib/frame.wgsl"
#include "lib/instance.wgsl"
#include "lib/triangles.wgsl"
#include "lib/view.wgsl"
#include "lib/volume.wgsl"

// The LIST_TURNED and LIST_Z_FAIL of the lists that the pipeline draws.
override LIST: u32;

// Volumes are drawn this much farther off than they are. A cap then stays behind a surface that
// overlaps its own in the same plane, whose depth differs only by rounding.
const DEPTH_SCALE = 0.99998;
// A volume with no far plane ends this many times as far from the light as it starts.
// Truly at infinity, its end would lie on the far clip plane and lose pixels.
const ENDLESS_STRETCH = 1e7;

@group(0) @binding(auto) var<storage> records: array<u32>;
@group(0) @binding(auto) var<storage> clusters: array<Cluster>;
@group(0) @binding(auto) var<storage> links: array<u32>;

// Where a corner of a piece comes from: a corner of one of the caster's triangles, and whether it is pushed away.
struct Source {
  triangle: u32,
  corner: u32,
  far: bool,
}

// With an edge from `low` to `high`, and ' for far: (high, low, low'), (high, low', high'), (high', low', apex).
// Both triangles on an edge split its wall along the same diagonal, so that their walls rasterise alike.
fn wallSource(cluster: u32, piece: u32, triangle: u32, turned: bool, vertex: u32) -> Source {
  let edge = piece / PIECES_PER_EDGE;
  let part = piece % PIECES_PER_EDGE;
  let ascending = (links[triangle * 3u + edge] & LINK_ASCENDING) != 0u;
  let place = select(2u - vertex, vertex, ascending != turned);
  let high = place == 0u || (place == 2u && part == 1u);
  let corner = select(edge, select(edge + 1u, 0u, edge == 2u), high == ascending);
  if (place + part == 4u) { return Source(clusters[cluster].apexTriangle, 0u, true); }
  return Source(triangle, corner, place + part >= 2u);
}

fn extrude(world: vec3f, light: vec4f, plane: vec4f) -> vec3f {
  let away = world * light.w - light.xyz;
  let approach = dot(plane.xyz, away);
  return world + away * select(max(-dot(plane, vec4f(world, 1.0)) / approach, 0.0), ENDLESS_STRETCH, approach == 0.0);
}

fn volumeCorner(record: u32, vertex: u32) -> vec4f {
  let index = record / RECORDS_PER_CLUSTER;
  let slot = record / PIECES % MESHLET_TRIANGLES;
  let piece = record % PIECES;
  let caster = clusters[index].state >> CLUSTER_CASTER_SHIFT;
  let triangle = clusters[index].firstTriangle + slot;
  let turned = ((clusters[index].turned >> slot) & 1u) != 0u;

  // A near cap has its surface's own vertices in their own order, and so its surface's own depth.
  var source = Source(triangle, vertex, false);
  if (piece == PIECE_FAR_CAP) {
    source = Source(triangle, select(2u - vertex, vertex, turned), true);
  } else if (piece != PIECE_NEAR_CAP) {
    source = wallSource(index, piece, triangle, turned, vertex);
  }

  var world = worldPosition(casters[caster].instance, cornerPosition(source.triangle, source.corner, casters[caster].baseVertex));
  if (source.far) {
    let plane = clusters[index].farPlane;
    world = extrude(world, volumeLights[casters[caster].light].position, vec4f(plane[0], plane[1], plane[2], plane[3]));
  }
  return viewEye.clipFromWorld * vec4f(world, 1.0) * vec4f(1.0, 1.0, DEPTH_SCALE, 1.0);
}

// Whether an unlisted draw should keep a record.
fn isWanted(record: u32, list: u32) -> bool {
  let index = record / RECORDS_PER_CLUSTER;
  let piece = record % PIECES;
  let state = clusters[index].state;
  var triangles = 0u;
  if (piece == PIECE_NEAR_CAP) {
    triangles = nearCapsIn(clusters[index].nearCaps, clusters[index].turned, (LIST & LIST_TURNED) != 0u);
  } else if ((LIST & LIST_TURNED) == 0u && piece == PIECE_FAR_CAP) {
    triangles = farCapsOf(clusters[index].casts, state);
  } else if ((LIST & LIST_TURNED) == 0u && piece < PIECE_NEAR_CAP && piece % PIECES_PER_EDGE < piecesPerEdge(state)) {
    triangles = clusters[index].edges[piece / PIECES_PER_EDGE];
  }
  return ((state ^ list) & CLUSTER_GROUP) == 0u && ((triangles >> (record / PIECES % MESHLET_TRIANGLES)) & 1u) != 0u;
}

@vertex
fn volumeVertex(@builtin(vertex_index) marked: u32) -> @invariant @builtin(position) vec4f {
  let vertex = marked % VERTEX_UNLISTED_GUARD;
  let place = vertex / 3u;
  let corner = vertex - place * 3u;
  let list = LIST | select(0u, LIST_GUARD, (marked & VERTEX_UNLISTED_GUARD) != 0u);
  var record = place;
  if (marked < VERTEX_UNLISTED) {
    record = records[place];
  } else if (!isWanted(record, list)) {
    return vec4f(0.0, 0.0, -1.0, 1.0);
  }
  return volumeCorner(record, corner);
}
