// Packs the lists end to end in the record buffer, and writes their draws. One thread: there are few lists.
#include "lib/silhouette.wgsl"

struct VolumeDraw {
  vertexCount: u32,
  instanceCount: u32,
  firstVertex: u32,
  firstInstance: u32,
}

@group(0) @binding(auto) var<storage, read_write> volumeDraws: array<VolumeDraw>;

fn unlistedDraw(list: u32) -> VolumeDraw {
  let light = volumeLights[list / LISTS_PER_LIGHT];
  let marks = VERTEX_UNLISTED | select(0u, VERTEX_UNLISTED_GUARD, (list & LIST_GUARD) != 0u);
  let verticesPerCluster = RECORDS_PER_CLUSTER * 3u;
  return VolumeDraw(light.clusterCount * verticesPerCluster, 1u, marks + light.firstCluster * verticesPerCluster, 0u);
}

@compute @workgroup_size(1)
fn allocateStage() {
  var used = 0u;
  var needed = 0u;
  for (var list = 0u; list < tally.lightCount * LISTS_PER_LIGHT; list++) {
    let size = atomicExchange(&tally.lists[list], 0u);
    needed += size;
    if (size <= tally.recordCapacity - used) {
      tally.starts[list] = used;
      volumeDraws[list] = VolumeDraw(size * 3u, 1u, used * 3u, 0u);
      used += size;
    } else {
      tally.starts[list] = LIST_OVERFLOWED;
      volumeDraws[list] = unlistedDraw(list);
    }
  }
  tally.recordCount = needed;
}
