// The vertex stages of a volume's draws.
#include "lib/view.wgsl"
#include "volumes/pieces.wgsl"

// Volumes are drawn this much farther off than they are. A cap then stays behind the surface that it lies on,
// and behind any that overlaps it in the same plane, whose depth differs only by rounding.
const DEPTH_SCALE = 0.99998;

@group(0) @binding(auto) var<storage> clusters: array<Cluster>;
@group(0) @binding(auto) var<storage> directory: Directory;

fn volumeClip(world: vec3f) -> vec4f {
  return viewEye.clipFromWorld * vec4f(world, 1.0) * vec4f(vec2f(viewEye.volumeScale), DEPTH_SCALE, 1.0);
}

// One stream and one matrix. A tile GPU runs this again in every bin that a wall crosses, and walls are long.
@vertex
fn finishedVertex(@location(0) world: vec3f) -> @invariant @builtin(position) vec4f {
  return volumeClip(world);
}

fn entryHolding(piece: u32) -> DirectoryEntry {
  var low = 0u;
  var high = directory.count;
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (directory.entries[middle].firstPiece <= piece) { low = middle; } else { high = middle; }
  }
  return directory.entries[low];
}

// `number` is one of the bits of `piecesOf`.
fn pieceOf(cluster: Cluster, slot: u32, number: u32) -> Piece {
  let extrusion = extrusionOf(cluster);
  if (number >= PIECE_NEAR_CAP) { return capPiece(extrusion, cluster, slot, number == PIECE_FAR_CAP); }
  let side = sideOf(extrusion, cluster, slot, number / PIECES_PER_EDGE);
  let which = number % PIECES_PER_EDGE;
  if (which < PIECE_TIP || !extrusion.isTrimmed) { return wallPiece(extrusion, side, which); }
  return bendPiece(side, tipCorners(extrusion, side), which - PIECE_TIP);
}

struct PieceVertex {
  world: vec3f,
  state: u32,
}

// Works out one vertex of a list that found no room for them. It gives the very same triangles.
fn findVertex(vertex: u32) -> PieceVertex {
  let entry = entryHolding(vertex / 3u);
  let cluster = clusters[entry.cluster];
  var skipped = vertex / 3u - entry.firstPiece;
  var slot = 0u;
  var pieces = piecesOf(cluster, slot);
  while (skipped >= countOneBits(pieces) && slot < MESHLET_TRIANGLES - 1u) {
    skipped -= countOneBits(pieces);
    slot++;
    pieces = piecesOf(cluster, slot);
  }
  for (; skipped > 0u && pieces != 0u; skipped--) { pieces &= pieces - 1u; }

  let piece = pieceOf(cluster, slot, firstTrailingBit(pieces));
  return PieceVertex(piece[vertex % 3u], cluster.state);
}

@vertex
fn overflowVertex(@builtin(vertex_index) vertex: u32) -> @invariant @builtin(position) vec4f {
  return volumeClip(findVertex(vertex).world);
}
