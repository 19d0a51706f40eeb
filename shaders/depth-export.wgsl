// Gives a compositor the scene's depth: one sample a pixel, 0 at depthNear and 1 at depthFar.
#include "lib/cover.wgsl"

override SAMPLES = 1;

struct DepthSource {
  // The view's place in sceneDepth, in pixels: x, y, width and height.
  viewport: vec4f,
  // depthFar / (depthFar - depthNear).
  scale: f32,
}

@group(0) @binding(auto) var sceneDepth: texture_depth_multisampled_2d;
@group(0) @binding(auto) var<storage, read> depthSources: array<DepthSource>;

fn compositorDepth(point: CoverPoint) -> f32 {
  let source = depthSources[point.instance];
  let pixel = vec2i(source.viewport.xy + min(point.uv * source.viewport.zw, source.viewport.zw - 0.5));
  // The nearest sample, so that an edge moves with the thing in front. An average would lie in mid-air.
  var nearOverDistance = 0.0;
  for (var i = 0; i < SAMPLES; i++) {
    // Exactly 1 marks what the lens hides. Nothing is there, and it must not be warped into view.
    let stored = textureLoad(sceneDepth, pixel, i);
    nearOverDistance = max(nearOverDistance, select(stored, 0.0, stored == 1.0));
  }
  return saturate(source.scale * (1 - nearOverDistance));
}

@fragment
fn depthFragment(point: CoverPoint) -> @builtin(frag_depth) f32 {
  return compositorDepth(point);
}

// Only colour can cross to WebGL, so depth goes as 24 bits in red, green and blue, the highest first.
@fragment
fn packedFragment(point: CoverPoint) -> @location(0) vec4f {
  let bits = u32(compositorDepth(point) * 16777215);
  return vec4f(vec3f((vec3u(bits) >> vec3u(16, 8, 0)) & vec3u(255)) / 255, 1);
}
