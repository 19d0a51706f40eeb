// Lays down the depth that volumes are counted against, and that shading then matches exactly.
#include "lib/material.wgsl"
#include "lib/stereo.wgsl"

struct SolidVertex {
  @invariant @builtin(position) clip: vec4f,
  @builtin(clip_distances) clip_distances: array<f32, 1>,
}

@vertex
fn solidVertex(@location(0) entry: u32, @location(1) local: vec3f) -> SolidVertex {
  var out: SolidVertex;
  out.clip = clipPosition(entry, worldPosition(entryInstance(entry), local));
  out.clip_distances[0] = borderDistance(entry, out.clip);
  return out;
}

@fragment
fn solidFragment() -> @location(0) vec4f {
  return vec4f(0.0);
}

struct CutoutVertex {
  @invariant @builtin(position) clip: vec4f,
  @builtin(clip_distances) clip_distances: array<f32, 1>,
  @location(0) cutout: vec4f,
}

@vertex
fn cutoutVertex(
  @location(0) entry: u32,
  @location(1) local: vec3f,
  @location(4) color: vec4f,
  @location(5) uvs: vec4f,
) -> CutoutVertex {
  var out: CutoutVertex;
  out.clip = clipPosition(entry, worldPosition(entryInstance(entry), local));
  out.clip_distances[0] = borderDistance(entry, out.clip);
  out.cutout = cutoutOf(instances[entryInstance(entry)].material, color, uvs);
  return out;
}

@fragment
fn cutoutFragment(@location(0) cutout: vec4f) -> @location(0) vec4f {
  if (isCutOut(cutout)) { discard; }
  return vec4f(0.0);
}
