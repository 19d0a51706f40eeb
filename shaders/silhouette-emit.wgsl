// Mesh stage, last step: writes a record for each piece of each surviving meshlet.
#include "lib/silhouette.wgsl"

@group(0) @binding(auto) var<storage, read_write> records: array<u32>;

fn emit(index: u32, cluster: Cluster, list: u32, count: u32) {
  if (count == 0u || tally.starts[list] == LIST_OVERFLOWED) { return; }
  var cursor = tally.starts[list] + atomicAdd(&tally.lists[list], count);
  for (var piece = 0u; piece < PIECES; piece++) {
    var pending = trianglesWith(cluster, piece, (list & LIST_TURNED) != 0u);
    for (; pending != 0u; pending &= pending - 1u) {
      records[cursor] = index * RECORDS_PER_CLUSTER + firstTrailingBit(pending) * PIECES + piece;
      cursor++;
    }
  }
}

@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn emitStage(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&tally.survivorCount)) { return; }
  let index = survivors[id.x];
  let cluster = clusters[index];
  let counts = recordCounts(cluster);
  let list = plainList(cluster.state);
  emit(index, cluster, list, counts.x);
  emit(index, cluster, list + LIST_TURNED, counts.y);
}
