// A kernel is a convex solid inside an occluder (src/geometry/kernel.ts). A ray that has entered it is in shadow.
#include "volumes/boxes.wgsl"

// Between them, all lights list at most this many, and each no more than a word has bits.
const MAX_KERNELS = 128u;
const KERNELS_PER_LIGHT = 32u;

// A stretch that covers rounding: boxes that miss by less still meet, and rays go this much deeper into a kernel.
const REACH_SLACK = 1.0001;

// In the occluder's own axes, with the light at the origin.
struct Kernel {
  localFromWorld: mat3x4f,
  box: Box,
  roundness: vec3f,
  // The part that it lies in.
  instance: u32,
  firstTriangle: u32,
}

@group(0) @binding(auto) var<uniform> kernels: array<Kernel, MAX_KERNELS>;

// The stretch at which a point's ray is within the kernel's round sides and has passed the flat ones that face the
// light, or UNCUT if it never is.
fn stretchInto(kernel: Kernel, point: vec3f) -> f32 {
  // At this scale the round sides are those of a unit sphere.
  let scale = kernel.roundness / (kernel.box.upper - kernel.box.lower);
  let along = point * scale * 2.0;
  let centre = (kernel.box.lower + kernel.box.upper) * scale;
  let square = max(dot(along, along), 1e-30);
  let aside = cross(along, centre);
  let spare = square - dot(aside, aside);
  let chord = (dot(along, centre) + vec2f(-1.0, 1.0) * sqrt(max(spare, 0.0))) / square;
  let stretch = max(chord.x, stretchesMeeting(Box(point, point), kernel.box).x) * REACH_SLACK;
  return select(UNCUT, stretch, spare > 0.0 && stretch < chord.y);
}

fn isBehindKernel(kernel: Kernel, point: vec3f) -> bool {
  let stretch = stretchInto(kernel, point);
  return stretch < 1.0 && all(clamp(point * stretch, kernel.box.lower, kernel.box.upper) == point * stretch);
}
