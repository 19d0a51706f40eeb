// Mesh stage, second step: finds the edges whose walls no neighbour cancels, and sizes the lists.
#include "volumes/scratch.wgsl"

@group(0) @binding(auto) var<storage> links: array<u32>;

fn isCancelled(link: u32, turned: bool, state: u32, firstCluster: u32) -> bool {
  if ((link & LINK_PAIRED) == 0u) { return false; }
  let across = link >> LINK_SHIFT;
  let neighbour = firstCluster + across / MESHLET_TRIANGLES;
  let bit = 1u << (across % MESHLET_TRIANGLES);
  let turnedAlike = turned == ((clusters[neighbour].turned & bit) != 0u);
  let opposed = turnedAlike != ((link & LINK_PARALLEL) != 0u);
  // Each list is counted by itself, so each must be closed by itself.
  let sameList = ((clusters[neighbour].state ^ state) & CLUSTER_LIST) == 0u;
  return opposed & sameList & ((clusters[neighbour].casts & bit) != 0u);
}

@compute @workgroup_size(SILHOUETTE_WORKGROUP)
fn edgeStage(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&tally.survivorCount)) { return; }
  let index = survivors[id.x];
  var cluster = clusters[index];
  let firstCluster = casters[cluster.state >> CLUSTER_CASTER_SHIFT].firstCluster;

  var edges = vec3u(cluster.edges[0], cluster.edges[1], cluster.edges[2]) & vec3u(cluster.casts);
  for (var pending = edges.x | edges.y | edges.z; pending != 0u; pending &= pending - 1u) {
    let i = firstTrailingBit(pending);
    let turned = ((cluster.turned >> i) & 1u) != 0u;
    let first = (cluster.firstTriangle + i) * 3u;
    let cancelled = vec3<bool>(
      isCancelled(links[first], turned, cluster.state, firstCluster),
      isCancelled(links[first + 1u], turned, cluster.state, firstCluster),
      isCancelled(links[first + 2u], turned, cluster.state, firstCluster),
    );
    edges &= ~select(vec3u(0u), vec3u(1u << i), cancelled);
  }
  cluster.edges = array(edges.x, edges.y, edges.z);
  clusters[index].edges = cluster.edges;

  let count = pieceCount(cluster);
  if (count > 0u) { atomicAdd(&tally.lists[listOf(cluster.state)], count); }
}
