// The scratch that the silhouette stages share.
#include "volumes/cluster.wgsl"

const MAX_LISTS = MAX_VOLUME_LIGHTS * LISTS_PER_LIGHT;
const LIST_OVERFLOWED = 0xffffffffu;

struct Tally {
  // The pieces that the frame needed, whether or not they fitted. The CPU sizes the vertex buffer by it.
  pieceCount: u32,
  casterCount: u32,
  clusterCount: u32,
  lightCount: u32,
  // The eyes that walls are culled against: all of them, or none if the result is to outlast a turn of the head.
  cullingViews: u32,
  // The pieces that the vertex buffer holds.
  capacity: u32,
  survivorCount: atomic<u32>,
  // Each list's size, until the allocate stage turns it into the list's write cursor.
  lists: array<atomic<u32>, MAX_LISTS>,
  starts: array<u32, MAX_LISTS>,
}

@group(0) @binding(auto) var<storage, read_write> tally: Tally;
@group(0) @binding(auto) var<storage, read_write> clusters: array<Cluster>;
// The clusters that the object stage kept.
@group(0) @binding(auto) var<storage, read_write> survivors: array<u32>;

fn listOf(state: u32) -> u32 {
  return casters[state >> CLUSTER_CASTER_SHIFT].light * LISTS_PER_LIGHT + (state & CLUSTER_LIST);
}
