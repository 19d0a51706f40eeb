// Beams and ambient occlusion, at half size. The instance is the eye.
#include "lib/beams.wgsl"
#include "lib/cover.wgsl"
#include "lib/occlusion.wgsl"

// Each of sixteen values once in any four by four texels, so that the blur removes the pattern wholly.
fn bayer(texel: vec2u) -> f32 {
  let mixed = texel.x ^ texel.y;
  return (f32((mixed & 1u) * 8u + (texel.y & 1u) * 4u + (mixed & 2u) + ((texel.y & 2u) >> 1u)) + 0.5) / 16.0;
}

@fragment
fn effectsFragment(in: CoverPoint) -> @location(0) vec4f {
  let eye = in.instance;
  let pixel = floor(in.position.xy) * 2.0;
  let jitter = bayer(vec2u(in.position.xy - halfSizeBounds(eye).xy));
  let position = visiblePoint(eye, pixel);
  var result = vec4f(0.0, 0.0, 0.0, 1.0);
  let depth = depthAt(eye, pixel);
  if (has(FEATURE_BEAMS) && depth < 1.0) {
    let origin = frame.eyes[eye].position;
    result = vec4f(min(beamsAlong(origin, position - origin, jitter), vec3f(6e4)), 1.0);
  }
  if (has(FEATURE_AMBIENT_OCCLUSION) && isSurface(depth)) { result.a = ambientVisibility(eye, pixel, position, jitter); }
  return result;
}
