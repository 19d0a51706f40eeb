// Mesh stage, last step: writes the finished triangles of each surviving meshlet, once for all eyes.
#include "volumes/pieces.wgsl"
#include "volumes/scratch.wgsl"

// Three positions, with no padding between them.
struct VolumeTriangle {
  coordinates: array<f32, 9>,
}

@group(0) @binding(auto) var<storage, read_write> volumeTriangles: array<VolumeTriangle>;

var<private> cursor: u32;

fn put(piece: Piece) {
  volumeTriangles[cursor] = VolumeTriangle(array(piece[0].x, piece[0].y, piece[0].z, piece[1].x, piece[1].y, piece[1].z, piece[2].x, piece[2].y, piece[2].z));
  cursor++;
}

// Each kind of piece has a loop of its own, so that threads which run in step do not pay for each other's rare ones.
@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn emitStage(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&tally.survivorCount)) { return; }
  let cluster = clusters[survivors[id.x]];
  let count = pieceCount(cluster);
  let list = listOf(cluster.state);
  if (count == 0u || tally.starts[list] == LIST_OVERFLOWED) { return; }

  cursor = tally.starts[list] + atomicAdd(&tally.lists[list], count);
  let extrusion = extrusionOf(cluster);
  for (var pending = masksOf(cluster.edges); any(pending != vec3u(0u));) {
    let wall = takeBit(&pending);
    let side = sideOf(extrusion, cluster, wall.slot, wall.mask);
    put(wallPiece(extrusion, side, 0u));
    put(wallPiece(extrusion, side, 1u));
    if ((cluster.state & CLUSTER_FAN) != 0u) { put(wallPiece(extrusion, side, 2u)); }
  }
  for (var pending = masksOf(cluster.bent); any(pending != vec3u(0u));) {
    let wall = takeBit(&pending);
    let side = sideOf(extrusion, cluster, wall.slot, wall.mask);
    let tip = tipCorners(extrusion, side);
    for (var which = 0u; which < piecesPerBend(cluster.state); which++) { put(bendPiece(side, tip, which)); }
  }
  for (var pending = vec3u(cluster.nearCaps, farCapsOf(cluster), 0u); any(pending != vec3u(0u));) {
    let cap = takeBit(&pending);
    put(capPiece(extrusion, cluster, cap.slot, cap.mask == 1u));
  }
}
