// One view from a light, in an atlas: a spot's, a cube's face, or a cascade.

// A tint's depth is a half float, which unscaled would run out of exponent some 16 m from a light.
const TINT_DEPTH_SCALE = 16384.0;

struct Tile {
  // Reversed Z. Perspective or not, a plane's depth is linear in texels, which is all that lookups rely on.
  clipFromWorld: mat4x4f,
  // Texels, on its page.
  origin: vec2f,
  cacheOrigin: vec2f,
  centre: vec2f,
  size: f32,
  // Of a perspective view: texels per unit of tangent, and the distance at which depth is 1.
  focalTexels: f32,
  near: f32,
  // For debug views: near / reach of a perspective view, or 0.
  leastDepth: f32,
  // Layers of the atlas and of the cache.
  page: u32,
  cachePage: u32,
}

@group(0) @binding(auto) var<storage> tiles: array<Tile>;
