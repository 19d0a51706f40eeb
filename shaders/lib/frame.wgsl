// What every pass knows of the frame. "World" on the GPU is measured from an origin near the viewer.
#include "lib/limits.wgsl"

// Stands in for the distance of the sky.
const SKY_METRES = 1e4;

struct Eye {
  // Reversed Z with no far plane. It maps onto the eye's own rectangle of the target.
  clipFromWorld: mat4x4f,
  // Takes (x, y, 1) in target pixels to a ray that is one unit long along the eye's axis.
  rayFromPixel: mat3x3f,
  position: vec3f,
  near: f32,
  // x, y, width, height in target pixels.
  viewport: vec4f,
  // INSTANCE_MIRRORED if it sees the world as in a mirror, which turns every winding round.
  mirroring: u32,
  // Scales clip space to the viewport of src/gpu/software.ts.
  // The size pads an eye to 256 bytes, so that one can be bound by itself.
  @size(108) volumeScale: f32,
}

struct Frame {
  eyes: array<Eye, MAX_VIEWS>,
  // A sphere that holds every eye's near rectangle.
  viewer: vec4f,
  // Between the eyes.
  midpoint: vec3f,
  targetSize: vec2f,
  sky: vec3f,
  exposure: f32,
  ground: vec3f,
  background: vec3f,
  // The bits of the mask that belong to a light, and those whose light is not fading to another technique.
  maskBits: u32,
  volumeOnlyBits: u32,
  fogColor: vec3f,
  fogDensity: f32,
  fogHeight: f32,
  fogFalloff: f32,
  fogBeams: f32,
  hasContactShadows: u32,
}

@group(0) @binding(auto) var<uniform> frame: Frame;

// From the eye to what a pixel shows at a depth.
fn offsetAt(eye: u32, pixel: vec2f, depth: f32) -> vec3f {
  return frame.eyes[eye].rayFromPixel * vec3f(pixel, 1.0) * min(frame.eyes[eye].near / max(depth, 1e-20), SKY_METRES);
}
