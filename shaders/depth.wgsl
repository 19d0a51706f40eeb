// Lays down the depth that volumes are counted against, and that shading then matches exactly.
#include "lib/material.wgsl"
#include "lib/stereo.wgsl"

override SAMPLES: u32 = 4u;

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
fn solidFragment() {}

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

struct Coverage {
  @location(0) unused: vec4f,
  @builtin(sample_mask) samples: u32,
}

// The edge of a hole is spread over one pixel and its samples, so that it is anti-aliased like any other.
@fragment
fn cutoutFragment(@location(0) cutout: vec4f) -> Coverage {
  let margin = cutoutMargin(cutout);
  let width = fwidth(margin);
  let covered = select(f32(margin >= 0.0), saturate(margin / width + 0.5), width > 1e-6);
  return Coverage(vec4f(0.0), (1u << u32(covered * f32(SAMPLES) + 0.5)) - 1u);
}
