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

// A record's fields. Shifts and masks, since not every compiler sees that a divisor is a power of two.
struct Record {
  cluster: u32,
  slot: u32,
  // 1 << slot
  bit: u32,
  piece: u32,
  // Of a wall or fan: which edge, and which of its pieces.
  edge: u32,
  part: u32,
}

fn unpackRecord(record: u32) -> Record {
  let slot = (record >> countTrailingZeros(PIECES)) & (MESHLET_TRIANGLES - 1u);
  let piece = record & (PIECES - 1u);
  let edge = piece >> countTrailingZeros(PIECES_PER_EDGE);
  return Record(record >> countTrailingZeros(RECORDS_PER_CLUSTER), slot, 1u << slot, piece, edge, piece & (PIECES_PER_EDGE - 1u));
}

// Where a corner of a piece comes from: a corner of one of the caster's triangles, and whether it is pushed away.
struct Source {
  triangle: u32,
  corner: u32,
  far: bool,
}

// With an edge from `low` to `high`, and ' for far: (high, low, low'), (high, low', high'), (high', low', apex).
// Both triangles on an edge split its wall along the same diagonal, so that their walls rasterise alike.
fn wallSource(record: Record, triangle: u32, turned: bool, vertex: u32) -> Source {
  let edge = record.edge;
  let ascending = (links[triangle * 3u + edge] & LINK_ASCENDING) != 0u;
  let place = select(2u - vertex, vertex, ascending != turned);
  if (place + record.part == 4u) { return Source(clusters[record.cluster].apexTriangle, 0u, true); }
  let high = place == 0u || (place == 2u && record.part == 1u);
  let corner = select(edge, select(edge + 1u, 0u, edge == 2u), high == ascending);
  return Source(triangle, corner, place + record.part >= 2u);
}

fn extrude(world: vec3f, light: vec4f, plane: vec4f) -> vec3f {
  let away = world * light.w - light.xyz;
  let approach = dot(plane.xyz, away);
  return world + away * select(max(-dot(plane, vec4f(world, 1.0)) / approach, 0.0), ENDLESS_STRETCH, approach == 0.0);
}

fn volumeCorner(record: Record, state: u32, turned: bool, vertex: u32) -> vec4f {
  let caster = state >> CLUSTER_CASTER_SHIFT;
  let triangle = clusters[record.cluster].firstTriangle + record.slot;

  // A near cap has its surface's own vertices in their own order, and so its surface's own depth.
  let isFarCap = record.piece == PIECE_FAR_CAP;
  var source = Source(triangle, select(vertex, 2u - vertex, isFarCap && !turned), isFarCap);
  if (record.piece < PIECE_NEAR_CAP) { source = wallSource(record, triangle, turned, vertex); }

  var world = worldPosition(casters[caster].instance, cornerPosition(source.triangle, source.corner, casters[caster].baseVertex));
  if (source.far) {
    let plane = clusters[record.cluster].farPlane;
    world = extrude(world, volumeLights[casters[caster].light].position, vec4f(plane[0], plane[1], plane[2], plane[3]));
  }
  return viewEye.clipFromWorld * vec4f(world, 1.0) * vec4f(vec2f(viewEye.volumeScale), DEPTH_SCALE, 1.0);
}

// Whether an unlisted draw should keep a record.
fn isWanted(record: Record, state: u32, turned: u32, list: u32) -> bool {
  let turnedList = (LIST & LIST_TURNED) != 0u;
  var triangles = 0u;
  if (record.piece == PIECE_NEAR_CAP) {
    triangles = nearCapsIn(clusters[record.cluster].nearCaps, turned, turnedList);
  } else if (!turnedList && record.piece == PIECE_FAR_CAP) {
    triangles = farCapsOf(clusters[record.cluster].casts, state);
  } else if (!turnedList && record.piece < PIECE_NEAR_CAP && record.part < piecesPerEdge(state)) {
    triangles = clusters[record.cluster].edges[record.edge];
  }
  return ((state ^ list) & CLUSTER_GROUP) == 0u && (triangles & record.bit) != 0u;
}

@vertex
fn volumeVertex(@builtin(vertex_index) marked: u32) -> @invariant @builtin(position) vec4f {
  let vertex = marked & (VERTEX_UNLISTED_GUARD - 1u);
  let place = vertex / 3u;
  let listed = (marked & VERTEX_UNLISTED) == 0u;
  var packed = place;
  if (listed) { packed = records[place]; }

  let record = unpackRecord(packed);
  let state = clusters[record.cluster].state;
  let turned = clusters[record.cluster].turned;
  let list = select(LIST, LIST | LIST_GUARD, (marked & VERTEX_UNLISTED_GUARD) != 0u);
  if (!listed && !isWanted(record, state, turned, list)) { return vec4f(0.0, 0.0, -1.0, 1.0); }
  return volumeCorner(record, state, (turned & record.bit) != 0u, vertex - place * 3u);
}
