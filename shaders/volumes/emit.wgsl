// Mesh stage, last step: writes the finished triangles of each surviving meshlet, once for all eyes.
#include "volumes/pieces.wgsl"
#include "volumes/scratch.wgsl"

// Three positions, with no padding between them.
struct VolumeTriangle {
  coordinates: array<f32, 9>,
}

@group(0) @binding(auto) var<storage, read_write> volumeTriangles: array<VolumeTriangle>;

@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn emitStage(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&tally.survivorCount)) { return; }
  let cluster = clusters[survivors[id.x]];
  let count = pieceCount(cluster);
  let list = listOf(cluster.state);
  if (count == 0u || tally.starts[list] == LIST_OVERFLOWED) { return; }

  var cursor = tally.starts[list] + atomicAdd(&tally.lists[list], count);
  let extrusion = extrusionOf(cluster);
  for (var slots = trianglesWithPieces(cluster); slots != 0u; slots &= slots - 1u) {
    let slot = firstTrailingBit(slots);
    var prism = prismOf(extrusion, cluster.firstTriangle + slot);
    for (var pieces = piecesOf(cluster, slot); pieces != 0u; pieces &= pieces - 1u) {
      let corners = cornersOf(extrusion, &prism, firstTrailingBit(pieces), isTurned(cluster, slot));
      let a = prism[corners.x];
      let b = prism[corners.y];
      let c = prism[corners.z];
      volumeTriangles[cursor] = VolumeTriangle(array(a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z));
      cursor++;
    }
  }
}
