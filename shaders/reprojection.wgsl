// What a compositor needs to show a frame from another pose: depth, and for space warp how far each point has
// moved since the last frame, in normalised device coordinates. Depth is 0 at depthNear and 1 at depthFar.
#include "lib/material.wgsl"
#include "lib/stereo.wgsl"
#include "lib/triangles.wgsl"

struct ReprojectedView {
  // In the last frame. It covers the whole image, and gives the compositor's depth.
  previousClipFromWorld: mat4x4f,
  // A scale and an offset that stretch the part of the target being drawn over the whole viewport.
  crop: vec4f,
  // depthFar / (depthFar - depthNear).
  depthScale: f32,
}

struct PreviousInstance {
  worldFromLocal: mat3x4f,
  // From a vertex to the same one in the last pose. It wraps around to go backwards.
  vertexOffset: u32,
}

@group(0) @binding(auto) var<uniform> reprojectedViews: array<ReprojectedView, MAX_VIEWS>;
@group(0) @binding(auto) var<storage> previousInstances: array<PreviousInstance>;

override MOTION = false;
override CUTOUT = false;

struct ReprojectedVertex {
  @builtin(position) clip: vec4f,
  @location(0) current: vec4f,
  @location(1) previous: vec4f,
  @location(2) cutout: vec4f,
}

// From the picture's clip space, whose depth is reversed, to the compositor's.
fn reproject(entry: u32, clip: vec4f) -> ReprojectedVertex {
  let crop = reprojectedViews[entryView(entry)].crop;
  let depth = reprojectedViews[entryView(entry)].depthScale * (clip.w - clip.z);
  var out: ReprojectedVertex;
  out.clip = vec4f(clip.xy * crop.xy + clip.w * crop.zw, depth, clip.w);
  return out;
}

fn surfaceVertex(vertex: u32, entry: u32, local: vec3f) -> ReprojectedVertex {
  var out = reproject(entry, clipPosition(entry, worldPosition(entryInstance(entry), local)));
  if (MOTION) {
    let before = previousInstances[entryInstance(entry)];
    let previousWorld = vec4f(vertexPosition(vertex + before.vertexOffset), 1.0) * before.worldFromLocal;
    out.current = out.clip;
    out.previous = reprojectedViews[entryView(entry)].previousClipFromWorld * vec4f(previousWorld, 1.0);
  }
  return out;
}

// Negative in a hole.
fn cutoutMargin(cutout: vec4f) -> f32 {
  return textureSample(colorTexture, colorSampler, cutout.xy).a * cutout.z - cutout.w;
}

@vertex
fn solidVertex(
  @builtin(vertex_index) vertex: u32,
  @location(0) entry: u32,
  @location(1) local: vec3f,
) -> ReprojectedVertex {
  return surfaceVertex(vertex, entry, local);
}

@vertex
fn cutoutVertex(
  @builtin(vertex_index) vertex: u32,
  @location(0) entry: u32,
  @location(1) local: vec3f,
  @location(4) color: vec4f,
  @location(5) uvs: vec4f,
) -> ReprojectedVertex {
  var out = surfaceVertex(vertex, entry, local);
  out.cutout = cutoutOf(instances[entryInstance(entry)].material, color, uvs);
  return out;
}

// What the lens hides has no colour. It lies on the far plane, so that no parallax brings it into view.
@vertex
fn hiddenVertex(@builtin(instance_index) eye: u32, @location(0) point: vec2f) -> ReprojectedVertex {
  var out = reproject(eye << ENTRY_INSTANCE_BITS, vec4f(point, 0.0, 1.0));
  out.clip.z = 1.0;
  return out;
}

@fragment
fn depthFragment(@location(2) cutout: vec4f) {
  if (cutoutMargin(cutout) < 0.0) { discard; }
}

// Only colour can cross to WebGL, so depth goes as 24 bits in red, green and blue, the highest first.
@fragment
fn packedFragment(@builtin(position) pixel: vec4f, @location(2) cutout: vec4f) -> @location(0) vec4f {
  if (CUTOUT && cutoutMargin(cutout) < 0.0) { discard; }
  let bits = u32(saturate(pixel.z) * 16777215);
  return vec4f(vec3f((vec3u(bits) >> vec3u(16, 8, 0)) & vec3u(255)) / 255, 1);
}

@fragment
fn motionFragment(
  @location(0) current: vec4f,
  @location(1) previous: vec4f,
  @location(2) cutout: vec4f,
) -> @location(0) vec4f {
  if (CUTOUT && cutoutMargin(cutout) < 0.0) { discard; }
  // A point that was behind the eye has no place on the last image.
  if (previous.w < 1e-3) { return vec4f(0.0); }
  return vec4f(current.xyz / current.w - previous.xyz / previous.w, 0.0);
}
