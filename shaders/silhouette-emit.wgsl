// Mesh stage, last step: writes a record for each piece of each surviving meshlet.
#include "lib/silhouette.wgsl"

@group(0) @binding(auto) var<storage, read_write> records: array<u32>;

// Appends `count` pieces, from `first` on, for each of the triangles. Returns the next free record.
fn append(start: u32, index: u32, triangles: u32, first: u32, count: u32) -> u32 {
  var cursor = start;
  for (var pending = triangles; pending != 0u; pending &= pending - 1u) {
    let record = index * RECORDS_PER_CLUSTER + firstTrailingBit(pending) * PIECES + first;
    records[cursor] = record;
    if (count > 1u) { records[cursor + 1u] = record + 1u; }
    if (count > 2u) { records[cursor + 2u] = record + 2u; }
    cursor += count;
  }
  return cursor;
}

// Where a cluster's records start in a list, or LIST_OVERFLOWED if there is nothing to write.
fn claim(list: u32, count: u32) -> u32 {
  if (count == 0u || tally.starts[list] == LIST_OVERFLOWED) { return LIST_OVERFLOWED; }
  return tally.starts[list] + atomicAdd(&tally.lists[list], count);
}

@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn emitStage(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&tally.survivorCount)) { return; }
  let index = survivors[id.x];
  let cluster = clusters[index];
  let counts = recordCounts(cluster);
  let list = plainList(cluster.state);

  var cursor = claim(list, counts.x);
  if (cursor != LIST_OVERFLOWED) {
    let count = piecesPerEdge(cluster.state);
    cursor = append(cursor, index, cluster.edges[0], 0u, count);
    cursor = append(cursor, index, cluster.edges[1], PIECES_PER_EDGE, count);
    cursor = append(cursor, index, cluster.edges[2], 2u * PIECES_PER_EDGE, count);
    cursor = append(cursor, index, nearCapsIn(cluster.nearCaps, cluster.turned, false), PIECE_NEAR_CAP, 1u);
    append(cursor, index, farCapsOf(cluster.casts, cluster.state), PIECE_FAR_CAP, 1u);
  }
  cursor = claim(list + LIST_TURNED, counts.y);
  if (cursor != LIST_OVERFLOWED) {
    append(cursor, index, nearCapsIn(cluster.nearCaps, cluster.turned, true), PIECE_NEAR_CAP, 1u);
  }
}
