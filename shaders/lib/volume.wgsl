// What the silhouette stages hand each other, and finally the volume draws.
//
// Every triangle casts a volume of its own, turned if need be to face the light. Where two neighbours'
// side walls cancel, neither is drawn; the walls that remain are the silhouette. That holds for any
// triangle soup (Kim, Kim and Turk 2008), and for any subset of it, so culling cannot open a volume.
#include "lib/geometry.wgsl"

// One bit each of an rgba8unorm mask.
const MAX_VOLUME_LIGHTS = 32u;
const SILHOUETTE_WORKGROUP = 64u;

struct VolumeLight {
  // A point, or with w = 0 the direction towards the sun.
  position: vec4f,
  axis: vec3f,
  range: f32,
  // Of the outer cone angle. A point light has 0 and -1.
  coneSine: f32,
  coneCosine: f32,
  firstCluster: u32,
  clusterCount: u32,
  // Holds every point in view that it lights.
  receivers: Box,
  // Holds those, the viewer and the light. No sight line to a receiver leaves it, and no light ray comes back to it.
  arena: Box,
}

// Some volume may hold the viewer. Meshlets whose own volume cannot are still counted by z-pass.
const CASTER_Z_FAIL = 1u;
const CASTER_ALL_Z_FAIL = 2u;
// Its meshlets may be culled by their spheres and cones, and its parts by their boxes.
const CASTER_CULLABLE = 4u;
const CASTER_SEALABLE = 8u;
const CASTER_MIRRORED = 16u;
// Which of its faces are missing from the depth buffer.
const CASTER_BACKS_UNDRAWN = 32u;
const CASTER_ALL_UNDRAWN = 64u;
// Its volumes are not to be cut short.
const CASTER_ENDLESS = 128u;
// It is skinned or morphed, so nothing that was measured of its rest pose holds.
const CASTER_DEFORMED = 256u;
// So many surfaces could lie along one ray that the stencil might wrap.
const CASTER_GUARDED = 512u;

// One instance under one light.
struct Caster {
  // In the instance's own space. The light is homogeneous, so that even a flattened instance has one.
  localLight: vec4f,
  localViewer: vec4f,
  // In the world. Only a deformed caster has one: the rest use their parts'.
  box: Box,
  // The most that the instance's transform stretches any length.
  stretch: f32,
  instance: u32,
  light: u32,
  flags: u32,
  firstCluster: u32,
  firstMeshlet: u32,
  firstPart: u32,
  firstTriangle: u32,
  baseVertex: u32,
  firstUnit: u32,
}

// A light's triangles are drawn in lists, numbered by these bits.
// Near caps of turned triangles keep their surface's vertex order, and get swapped stencil operations.
const LIST_TURNED = 1u;
const LIST_Z_FAIL = 2u;
const LIST_GUARD = 4u;
const LISTS_PER_LIGHT = 8u;

// A cluster's state: its LIST_Z_FAIL and LIST_GUARD, these flags, and above them its caster.
const CLUSTER_GROUP = LIST_Z_FAIL | LIST_GUARD;
// The normal cone has settled every facing.
const CLUSTER_SETTLED = 8u;
// Only faces turned to the light cast, or only those turned away.
const CLUSTER_FRONTS_ONLY = 16u;
const CLUSTER_BACKS_ONLY = 32u;
// Near caps are needed just for the faces that some eye sees from behind.
const CLUSTER_TEST_CAPS = 64u;
const CLUSTER_FAN = 128u;
const CLUSTER_FAR_CAPS = 256u;
const CLUSTER_CASTER_SHIFT = 12u;

// One meshlet of one caster. The masks have a bit for each of its triangles.
struct Cluster {
  state: u32,
  firstTriangle: u32,
  casts: u32,
  // Wound away from the light, in the world.
  turned: u32,
  nearCaps: u32,
  // Those that may need a wall, until the edge stage has found those that do.
  edges: array<u32, 3>,
  // Where its part's volume ends. A fan closes that end, from where the first corner of this triangle lands.
  farPlane: array<f32, 4>,
  apexTriangle: u32,
}

const NO_FAR_PLANE = vec4f(0.0, 0.0, 0.0, -1.0);

// Each triangle can give these pieces of a volume: for each edge the two halves of its wall and a blade
// of the fan, then a near and a far cap. A record names one as (cluster, triangle, piece) in bit fields.
const PIECES_PER_EDGE = 4u;
const PIECE_NEAR_CAP = 12u;
const PIECE_FAR_CAP = 13u;
const PIECES = 16u;
const RECORDS_PER_CLUSTER = MESHLET_TRIANGLES * PIECES;

// A list that does not fit the record buffer is drawn without it: its draw walks every record that its
// light could have, and drops those that are not wanted. These bits of the vertex index say so.
const VERTEX_UNLISTED = 0x80000000u;
const VERTEX_UNLISTED_GUARD = 0x40000000u;
// The most whose unlisted vertex indices stay below those bits.
const MAX_CLUSTERS = 690000u;

fn piecesPerEdge(state: u32) -> u32 {
  return select(2u, 3u, (state & CLUSTER_FAN) != 0u);
}

fn farCapsOf(casts: u32, state: u32) -> u32 {
  return select(0u, casts, (state & CLUSTER_FAR_CAPS) != 0u);
}

// The near caps that go to a cluster's turned list, or to its plain one. All other pieces go to the plain one.
fn nearCapsIn(nearCaps: u32, turned: u32, turnedList: bool) -> u32 {
  return nearCaps & select(~turned, turned, turnedList);
}

// How many records a cluster gives to its plain list and to its turned list.
fn recordCounts(cluster: Cluster) -> vec2u {
  let edges = countOneBits(cluster.edges[0]) + countOneBits(cluster.edges[1]) + countOneBits(cluster.edges[2]);
  let farCaps = countOneBits(farCapsOf(cluster.casts, cluster.state));
  return vec2u(
    edges * piecesPerEdge(cluster.state) + farCaps + countOneBits(nearCapsIn(cluster.nearCaps, cluster.turned, false)),
    countOneBits(nearCapsIn(cluster.nearCaps, cluster.turned, true)),
  );
}

@group(0) @binding(auto) var<uniform> volumeLights: array<VolumeLight, MAX_VOLUME_LIGHTS>;
@group(0) @binding(auto) var<storage> casters: array<Caster>;
