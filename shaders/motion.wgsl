// For space warp: how far each visible point has moved since the last frame, in normalised device coordinates.
#include "lib/frame.wgsl"
#include "lib/instance.wgsl"
#include "lib/material.wgsl"
#include "lib/triangles.wgsl"

// Both matrices cover the whole image, and give the compositor's depth.
struct MotionView {
  clipFromWorld: mat4x4f,
  previousClipFromWorld: mat4x4f,
}

struct PreviousInstance {
  worldFromLocal: mat3x4f,
  // From a vertex to the same one in the last pose. It wraps around to go backwards.
  vertexOffset: u32,
}

@group(0) @binding(auto) var<uniform> motionViews: array<MotionView, MAX_VIEWS>;
@group(0) @binding(auto) var<storage> previousInstances: array<PreviousInstance>;

override CUTOUT = false;

struct MotionVertex {
  @builtin(position) clip: vec4f,
  @location(0) current: vec4f,
  @location(1) previous: vec4f,
  @location(2) cutout: vec4f,
}

@vertex
fn motionVertex(
  @builtin(vertex_index) vertex: u32,
  @location(0) entry: u32,
  @location(1) local: vec3f,
  @location(4) color: vec4f,
  @location(5) uvs: vec4f,
) -> MotionVertex {
  let instance = entryInstance(entry);
  let eye = motionViews[entryView(entry)];
  let before = previousInstances[instance];
  let previousWorld = vec4f(vertexPosition(vertex + before.vertexOffset), 1.0) * before.worldFromLocal;
  let current = eye.clipFromWorld * vec4f(worldPosition(instance, local), 1.0);
  let previous = eye.previousClipFromWorld * vec4f(previousWorld, 1.0);
  return MotionVertex(current, current, previous, cutoutOf(instances[instance].material, color, uvs));
}

@fragment
fn motionFragment(point: MotionVertex) -> @location(0) vec4f {
  if (CUTOUT && cutoutMargin(point.cutout) < 0.0) { discard; }
  // A point that was behind the eye has no place on the last image.
  if (point.previous.w < 1e-3) { return vec4f(0.0); }
  return vec4f(point.current.xyz / point.current.w - point.previous.xyz / point.previous.w, 0.0);
}
