// Reads the effects' own depth buffer as geometry.
#include "lib/frame.wgsl"

@group(0) @binding(auto) var sceneDepth: texture_depth_2d;

// Never strays into the other eye's half of the target.
fn depthAt(eye: u32, pixel: vec2f) -> f32 {
  let viewport = frame.eyes[eye].viewport;
  return textureLoad(sceneDepth, vec2u(clamp(pixel, viewport.xy, viewport.xy + viewport.zw - 1.0)), 0u);
}

// What a headset's lenses hide is filled at the near plane, and is no surface.
fn isSurface(depth: f32) -> bool {
  return depth > 0.0 && depth < 1.0;
}

// A point's pixel and depth.
fn project(eye: u32, position: vec3f) -> vec3f {
  let clip = frame.eyes[eye].clipFromWorld * vec4f(position, 1.0);
  let ndc = clip.xyz / max(clip.w, 1e-9);
  return vec3f((ndc.xy * vec2f(0.5, -0.5) + 0.5) * frame.targetSize, ndc.z);
}

// What the depth buffer holds in the pixel where a point falls, as a position.
fn visiblePoint(eye: u32, pixel: vec2f) -> vec3f {
  let viewport = frame.eyes[eye].viewport;
  let corner = clamp(floor(pixel), viewport.xy, viewport.xy + viewport.zw - 1.0);
  return frame.eyes[eye].position + offsetAt(eye, corner + 0.5, depthAt(eye, corner));
}

// Beams and ambient occlusion are made at half size. A texel stands for the top left pixel of its four.
fn halfSizeBounds(eye: u32) -> vec4f {
  let viewport = frame.eyes[eye].viewport;
  return vec4f(ceil(viewport.xy * 0.5), ceil((viewport.xy + viewport.zw) * 0.5) - 1.0);
}
