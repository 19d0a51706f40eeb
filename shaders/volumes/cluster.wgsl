// What the silhouette stages hand each other, and finally the volume draws.
//
// Every triangle casts a volume of its own, turned if need be to face the light. Where two neighbours'
// side walls cancel, neither is drawn; the walls that remain are the silhouette. That holds for any
// triangle soup (Kim, Kim and Turk 2008), and for any subset of it, so culling cannot open a volume.
#include "lib/geometry.wgsl"
#include "lib/limits.wgsl"

const SILHOUETTE_WORKGROUP = 64u;

struct VolumeLight {
  // A point, or with w = 0 the direction towards the sun.
  position: vec4f,
  axis: vec3f,
  range: f32,
  // Of the outer cone angle. A point light has 0 and -1.
  coneSine: f32,
  coneCosine: f32,
  // Keeps a far end clear of the last receiver, relative to the distance that the light travels.
  clearance: f32,
  firstCluster: u32,
  clusterCount: u32,
  // Its runs of the lists of receiver boxes and of kernels. With no box listed, its volumes go the whole way.
  firstReceiver: u32,
  endReceiver: u32,
  firstKernel: u32,
  endKernel: u32,
  // Holds every point in view that it lights.
  receivers: Box,
  // Holds those, the viewer and the light. No sight line to a receiver leaves it, and no light ray comes back to it.
  arena: Box,
  // The arena and a margin, so that a wall which ends on it has passed every receiver.
  bounds: Box,
}

// Some volume may hold the viewer. Meshlets whose own volume cannot are still counted by z-pass.
const CASTER_Z_FAIL = 1u;
const CASTER_ALL_Z_FAIL = 2u;
// Its meshlets may be culled by their spheres and cones, and its parts by their boxes.
const CASTER_CULLABLE = 4u;
// Its closed parts may cast from one side.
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
// Its z-pass walls may end where they leave the arena.
const CASTER_TRIMMABLE = 1024u;
// Its faces that lie behind a kernel may be left out.
const CASTER_DROPS_DARK = 2048u;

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

// A light's volumes are drawn in lists, numbered by these bits. Each list is a closed set of volumes by itself.
const LIST_Z_FAIL = 1u;
const LIST_GUARD = 2u;
const LISTS_PER_LIGHT = 4u;

// A cluster's state: its list, these flags, and above them its caster.
const CLUSTER_LIST = LIST_Z_FAIL | LIST_GUARD;
// The normal cone has settled every facing.
const CLUSTER_SETTLED = 8u;
// Only faces turned to the light cast, or only those turned away.
const CLUSTER_FRONTS_ONLY = 16u;
const CLUSTER_BACKS_ONLY = 32u;
// Near caps are needed just for the faces that some eye sees from behind.
const CLUSTER_TEST_CAPS = 64u;
// The far end is closed by a fan, with a blade for each wall, or by a copy of each face.
const CLUSTER_FAN = 128u;
const CLUSTER_FAR_CAPS = 256u;
// Each ray ends where it leaves the arena, if it does so before the far plane.
const CLUSTER_TRIMMED = 512u;
// Some receivers lie beyond its far plane.
const CLUSTER_ENDS_EARLY = 1024u;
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
  // The walls whose two rays end on different planes, so that the far side has a corner between them.
  bent: array<u32, 3>,
  // Where its part's volume ends.
  farPlane: array<f32, 4>,
  // With a fan, the triangle whose first corner lands on the apex. Otherwise, a mask of those that have far caps.
  closure: u32,
  // A bit for each of the light's kernels that its triangles may lie behind.
  kernelsBefore: u32,
}

const NO_FAR_PLANE = vec4f(0.0, 0.0, 0.0, -1.0);

// Each triangle can give these pieces of a volume, each a triangle itself. For each edge: the two halves of its
// wall, and then either a blade of the fan, or the two halves of a bent wall's tip and two of the seam that joins
// the tip to a far cap. Then a near and a far cap.
const PIECES_PER_EDGE = 6u;
const PIECE_TIP = 2u;
const PIECE_NEAR_CAP = 18u;
const PIECE_FAR_CAP = 19u;

struct DirectoryEntry {
  cluster: u32,
  firstPiece: u32,
}

// The clusters of the lists that overflowed the vertex buffer, with their pieces numbered in one run.
struct Directory {
  count: u32,
  entries: array<DirectoryEntry>,
}

fn farPlaneOf(cluster: Cluster) -> vec4f {
  return vec4f(cluster.farPlane[0], cluster.farPlane[1], cluster.farPlane[2], cluster.farPlane[3]);
}

fn isTurned(cluster: Cluster, slot: u32) -> bool {
  return ((cluster.turned >> slot) & 1u) != 0u;
}

fn piecesPerWall(state: u32) -> u32 {
  return select(2u, 3u, (state & CLUSTER_FAN) != 0u);
}

fn piecesPerBend(state: u32) -> u32 {
  return select(2u, 4u, (state & CLUSTER_FAR_CAPS) != 0u);
}

fn farCapsOf(cluster: Cluster) -> u32 {
  return select(0u, cluster.casts & cluster.closure, (cluster.state & CLUSTER_FAR_CAPS) != 0u);
}

fn masksOf(masks: array<u32, 3>) -> vec3u {
  return vec3u(masks[0], masks[1], masks[2]);
}

struct Bit {
  // Which of the three masks it was in, and which triangle it stood for.
  mask: u32,
  slot: u32,
}

// Clears the first bit that is set in any of three masks. There must be one.
fn takeBit(masks: ptr<function, vec3u>) -> Bit {
  let mask = select(select(2u, 1u, masks.y != 0u), 0u, masks.x != 0u);
  let bits = select(select(masks.z, masks.y, mask == 1u), masks.x, mask == 0u);
  *masks &= *masks - vec3u(vec3u(mask) == vec3u(0u, 1u, 2u));
  return Bit(mask, firstTrailingBit(bits));
}

// A triangle's three bits of these masks, each moved to its edge's first piece.
fn spread(masks: array<u32, 3>, slot: u32) -> u32 {
  let bits = ((masksOf(masks) >> vec3u(slot)) & vec3u(1u)) << (vec3u(0u, 1u, 2u) * PIECES_PER_EDGE);
  return bits.x | bits.y | bits.z;
}

// A bit for each piece that one of the cluster's triangles gives.
fn piecesOf(cluster: Cluster, slot: u32) -> u32 {
  let caps = (vec2u(cluster.nearCaps, farCapsOf(cluster)) >> vec2u(slot)) & vec2u(1u);
  let walls = spread(cluster.edges, slot) * ((1u << piecesPerWall(cluster.state)) - 1u);
  let tips = spread(cluster.bent, slot) * (((1u << piecesPerBend(cluster.state)) - 1u) << PIECE_TIP);
  return walls | tips | (caps.x << PIECE_NEAR_CAP) | (caps.y << PIECE_FAR_CAP);
}

fn countOf(masks: array<u32, 3>) -> u32 {
  return countOneBits(masks[0]) + countOneBits(masks[1]) + countOneBits(masks[2]);
}

// A cluster that the object stage culled has none, whatever else it holds.
fn pieceCount(cluster: Cluster) -> u32 {
  let walls = countOf(cluster.edges) * piecesPerWall(cluster.state) + countOf(cluster.bent) * piecesPerBend(cluster.state);
  let caps = countOneBits(cluster.nearCaps) + countOneBits(farCapsOf(cluster));
  return select(walls + caps, 0u, cluster.casts == 0u);
}

@group(0) @binding(auto) var<uniform> volumeLights: array<VolumeLight, MAX_VOLUME_LIGHTS>;
@group(0) @binding(auto) var<storage> casters: array<Caster>;
