// Packs the lists end to end in the vertex buffer, and writes their draws. A list that does not fit gets a
// directory in its place, from which `overflowVertex` finds each piece. One workgroup: there are few lists.
#include "volumes/scratch.wgsl"

struct IndirectDraw {
  vertexCount: u32,
  instanceCount: u32,
  firstVertex: u32,
  firstInstance: u32,
}

// One of the two is empty.
struct ListDraws {
  finished: IndirectDraw,
  overflow: IndirectDraw,
}

@group(0) @binding(auto) var<storage, read_write> volumeDraws: array<ListDraws>;
@group(0) @binding(auto) var<storage, read_write> directory: Directory;

var<workgroup> overflowed: array<u32, MAX_LISTS>;
var<workgroup> overflowedCount: u32;
// For each thread: the entries that it adds to the directory, and their pieces.
var<workgroup> shares: array<vec2u, SILHOUETTE_WORKGROUP>;

fn drawOf(firstPiece: u32, count: u32) -> IndirectDraw {
  return IndirectDraw(count * 3u, 1u, firstPiece * 3u, 0u);
}

fn placeLists() {
  var finished = 0u;
  var left = 0u;
  for (var list = 0u; list < tally.lightCount * LISTS_PER_LIGHT; list++) {
    let size = atomicExchange(&tally.lists[list], 0u);
    if (size <= tally.capacity - finished) {
      tally.starts[list] = finished;
      volumeDraws[list] = ListDraws(drawOf(finished, size), IndirectDraw());
      finished += size;
    } else {
      tally.starts[list] = LIST_OVERFLOWED;
      volumeDraws[list] = ListDraws(IndirectDraw(), drawOf(left, size));
      overflowed[overflowedCount] = list;
      overflowedCount++;
      left += size;
    }
  }
  tally.pieceCount = finished + left;
}

// Walks one thread's run of the list's clusters. `start` and the result count entries, then pieces.
fn walk(list: u32, thread: u32, start: vec2u, writes: bool) -> vec2u {
  let light = volumeLights[list / LISTS_PER_LIGHT];
  let run = (light.clusterCount + SILHOUETTE_WORKGROUP - 1u) / SILHOUETTE_WORKGROUP;
  var next = start;
  for (var i = thread * run; i < min((thread + 1u) * run, light.clusterCount); i++) {
    let cluster = clusters[light.firstCluster + i];
    let count = pieceCount(cluster);
    if (count == 0u || (cluster.state & CLUSTER_LIST) != list % LISTS_PER_LIGHT) { continue; }
    if (writes) { directory.entries[next.x] = DirectoryEntry(light.firstCluster + i, next.y); }
    next += vec2u(1u, count);
  }
  return next;
}

@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn allocateStage(@builtin(local_invocation_index) thread: u32) {
  if (thread == 0u) { placeLists(); }
  let count = workgroupUniformLoad(&overflowedCount);

  // A prefix sum: each thread counts its run, then writes it after those of the threads before it.
  var total = vec2u(0u);
  for (var i = 0u; i < count; i++) {
    shares[thread] = walk(overflowed[i], thread, vec2u(0u), false);
    workgroupBarrier();
    var start = total;
    for (var other = 0u; other < SILHOUETTE_WORKGROUP; other++) {
      if (other == thread) { start = total; }
      total += shares[other];
    }
    walk(overflowed[i], thread, start, true);
    workgroupBarrier();
  }
  if (thread == 0u) { directory.count = total.x; }
}
