// Mesh stage, second step: finds the edges whose walls no neighbour cancels and some eye can see, and sizes the lists.
#include "volumes/pieces.wgsl"
#include "volumes/scratch.wgsl"

@group(0) @binding(auto) var<storage> links: array<u32>;

const FRUSTUM_PLANES = 5u;

// For each eye, the planes that bound what it sees, facing inwards.
struct Frusta {
  planes: array<vec4f, MAX_VIEWS * FRUSTUM_PLANES>,
}

@group(0) @binding(auto) var<uniform> frusta: Frusta;

// The points are the columns. Each eye must have one plane that they are all outside.
fn isUnseen(corners: mat4x4f, apex: vec4f) -> bool {
  for (var view = 0u; view < tally.cullingViews; view++) {
    var outside = false;
    for (var i = 0u; i < FRUSTUM_PLANES; i++) {
      let plane = frusta.planes[view * FRUSTUM_PLANES + i];
      outside |= all(plane * corners < vec4f(0.0)) & (dot(plane, apex) < 0.0);
    }
    if (!outside) { return false; }
  }
  return tally.cullingViews > 0u;
}

struct Wall {
  isSeen: bool,
  isBent: bool,
}

fn wallOf(extrusion: Extrusion, triangle: u32, edge: u32, hasBlade: bool) -> Wall {
  let a = nearCorner(extrusion, triangle, edge);
  let b = nearCorner(extrusion, triangle, (edge + 1u) % 3u);
  let endA = endOf(extrusion, a);
  let endB = endOf(extrusion, b);
  let isBent = any(endA.plane != endB.plane);
  // A bent wall's tip lies within the wall as it would be untrimmed.
  let farA = select(farCorner(extrusion, a, endA), capCorner(extrusion, a), isBent);
  let farB = select(farCorner(extrusion, b, endB), capCorner(extrusion, b), isBent);
  let corners = mat4x4f(vec4f(a, 1.0), vec4f(b, 1.0), vec4f(farA, 1.0), vec4f(farB, 1.0));
  return Wall(!isUnseen(corners, vec4f(select(a, extrusion.apex, hasBlade), 1.0)), isBent);
}

// For a trimmed volume, which no sight line enters from outside the arena.
fn isFarCapSeen(extrusion: Extrusion, triangle: u32) -> bool {
  let a = capCorner(extrusion, nearCorner(extrusion, triangle, 0u));
  let b = capCorner(extrusion, nearCorner(extrusion, triangle, 1u));
  let c = capCorner(extrusion, nearCorner(extrusion, triangle, 2u));
  let isOutside = any(max(max(a, b), c) < extrusion.bounds.lower) || any(min(min(a, b), c) > extrusion.bounds.upper);
  return !isOutside && !isUnseen(mat4x4f(vec4f(a, 1.0), vec4f(b, 1.0), vec4f(c, 1.0), vec4f(c, 1.0)), vec4f(c, 1.0));
}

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

  var edges = masksOf(cluster.edges) & vec3u(cluster.casts);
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

  let extrusion = extrusionOf(cluster);
  var bent = vec3u(0u);
  for (var pending = select(vec3u(0u), edges, extrusion.isTrimmed || tally.cullingViews > 0u); any(pending != vec3u(0u));) {
    let before = pending;
    let edge = takeBit(&pending);
    let wall = wallOf(extrusion, cluster.firstTriangle + edge.slot, edge.mask, (cluster.state & CLUSTER_FAN) != 0u);
    edges ^= (before ^ pending) * u32(!wall.isSeen);
    bent |= (before ^ pending) * u32(wall.isSeen && wall.isBent);
  }
  cluster.edges = array(edges.x, edges.y, edges.z);
  cluster.bent = array(bent.x, bent.y, bent.z);
  for (var pending = select(0u, farCapsOf(cluster), extrusion.isTrimmed); pending != 0u; pending &= pending - 1u) {
    let i = firstTrailingBit(pending);
    cluster.closure &= ~(u32(!isFarCapSeen(extrusion, cluster.firstTriangle + i)) << i);
  }
  clusters[index].closure = cluster.closure;
  clusters[index].edges = cluster.edges;
  clusters[index].bent = cluster.bent;

  let count = pieceCount(cluster);
  if (count > 0u) { atomicAdd(&tally.lists[listOf(cluster.state)], count); }
}
