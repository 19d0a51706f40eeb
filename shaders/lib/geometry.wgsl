// How prepared geometry lies in GPU memory. src/geometry/ writes it.

// One bit per triangle: a meshlet's facings, or its silhouette edges, fit a register.
const MESHLET_TRIANGLES = 32u;

struct Meshlet {
  sphere: vec4f,
  // Axis, and the sine of the widest angle between it and a face's normal. Above 1 there is no cone.
  cone: vec4f,
  firstTriangle: u32,
  triangleCount: u32,
  part: u32,
  // Meshlets of one unit are counted in the stencil together. See `isGuard` in volumes/object.wgsl.
  unit: u32,
}

struct Box {
  lower: vec3f,
  upper: vec3f,
}

const PART_HOLES = 3u;

// A connected surface, or a few tiny ones. No edge joins two parts, so each has a volume of its own.
struct Part {
  box: Box,
  // A sealed part is consistently wound, and closed or would be with lids on its holes. These are the lids'
  // planes, facing away from it. Unused ones are (0, 0, 0, -1), and a lid that is not flat has (0, 0, 0, 1).
  holes: array<vec4f, PART_HOLES>,
  // 1 if it is sealed and wound outwards, -1 if it is sealed and inside out, and otherwise 0.
  orientation: f32,
  // 1 if it is consistently wound, with no open edge at all. No pose can change that.
  isWatertight: u32,
  firstTriangle: u32,
  triangleCount: u32,
  // A bit for each hole that lies within another part of the mesh, and that part. See src/geometry/hosts.ts.
  buriedHoles: u32,
  host: u32,
}

// Each triangle has a link for each edge: flags, and above them the triangle across the edge,
// as its meshlet times MESHLET_TRIANGLES plus its place there.
const LINK_PAIRED = 1u;
// The two triangles run along the edge in the same direction: one of them is mis-wound.
const LINK_PARALLEL = 2u;
const LINK_SHIFT = 2u;

// All of a vertex but its position, which has a buffer of its own so that depth passes fetch nothing else.
struct Attributes {
  // snorm16x4: the normal, zero for flat shading, then the terminator width (src/geometry/terminator.ts).
  normal: array<u32, 2>,
  // snorm8x4, zero if the mesh has none.
  tangent: u32,
  // unorm16x4
  color: array<u32, 2>,
  uvs: array<f32, 4>,
}
