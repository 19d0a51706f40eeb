// Beams and ambient occlusion, at half size. The instance is the eye.
#include "effects/beams.wgsl"
#include "effects/occlusion.wgsl"
#include "lib/cover.wgsl"

// Each of sixteen values once in any four by four texels, so that the blur removes the pattern wholly.
fn bayer(texel: vec2u) -> f32 {
  let mixed = texel.x ^ texel.y;
  return (f32((mixed & 1u) * 8u + (texel.y & 1u) * 4u + (mixed & 2u) + ((texel.y & 2u) >> 1u)) + 0.5) / 16.0;
}

// The same of four values and two by two texels. A shorter period needs less blur, which shafts would show.
fn coarseBayer(texel: vec2u) -> f32 {
  return (floor(bayer(texel) * 4.0) + 0.5) / 4.0;
}

@fragment
fn effectsFragment(in: CoverPoint) -> @location(0) vec4f {
  let eye = in.instance;
  let pixel = floor(in.position.xy) * 2.0;
  let texel = vec2u(in.position.xy - halfSizeBounds(eye).xy);
  let position = visiblePoint(eye, pixel);
  var result = vec4f(0.0, 0.0, 0.0, 1.0);
  let depth = depthAt(eye, pixel);
  if (has(FEATURE_BEAMS) && depth < 1.0) {
    let origin = frame.eyes[eye].position;
    result = vec4f(min(beamsAlong(origin, position - origin, coarseBayer(texel)), vec3f(6e4)), 1.0);
  }
  if (has(FEATURE_AMBIENT_OCCLUSION) && isSurface(depth)) { result.a = ambientVisibility(eye, pixel, position, bayer(texel)); }
  return result;
}
