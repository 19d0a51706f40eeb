// Averages one period of the effects' jitter, without crossing an edge. The instance is the eye.
#include "effects/screen.wgsl"
#include "lib/cover.wgsl"

@group(0) @binding(auto) var rawEffects: texture_2d<f32>;

// How far a texel's depth may be from the surface's plane, relative to the depth.
const PLANE_TOLERANCE = 0.06;

fn gentlerSlope(eye: u32, pixel: vec2f, depth: f32, axis: vec2f) -> f32 {
  let ahead = depthAt(eye, pixel + axis) - depth;
  let behind = depth - depthAt(eye, pixel - axis);
  return select(behind, ahead, abs(ahead) < abs(behind));
}

// The weights of beams and of occlusion at an offset of up to two texels. Each gives every jitter an equal
// share. The beams' period is two, which leaves room for negative lobes that keep a shaft's edge sharp.
// Occlusion's is four: a box, with half weights at the rim so that it stays centred.
fn kernels(offset: f32) -> vec2f {
  return select(select(vec2f(-1.0, 0.5), vec2f(4.0, 1.0), abs(offset) == 1.0), vec2f(10.0, 1.0), offset == 0.0);
}

@fragment
fn blurFragment(in: CoverPoint) -> @location(0) vec4f {
  let eye = in.instance;
  let centre = floor(in.position.xy);
  let bounds = halfSizeBounds(eye);
  let depth = depthAt(eye, centre * 2.0);
  // A plane's depth is linear in pixels.
  let slope = vec2f(gentlerSlope(eye, centre * 2.0, depth, vec2f(2.0, 0.0)), gentlerSlope(eye, centre * 2.0, depth, vec2f(0.0, 2.0)));

  var sum = vec4f(0.0);
  var total = vec2f(0.0);
  for (var i = 0u; i < 25u; i++) {
    let offset = vec2f(vec2u(i % 5u, i / 5u)) - 2.0;
    let wanted = centre + offset;
    // Past the viewport's edge, the texel one period inwards has the same jitter.
    let inwards = wanted + 4.0 * (vec2f(wanted < bounds.xy) - vec2f(wanted > bounds.zw));
    let texel = clamp(inwards, bounds.xy, bounds.zw);
    let mismatch = abs(depthAt(eye, texel * 2.0) - depth - dot(slope, texel - centre));
    let weights = kernels(offset.x) * kernels(offset.y) * saturate(2.0 - mismatch / (depth * PLANE_TOLERANCE + 1e-9));
    sum += textureLoad(rawEffects, vec2u(texel), 0) * weights.xxxy;
    total += weights;
  }
  let mean = max(sum / total.xxxy, vec4f(0.0));
  // The taps find only near blockers, and miss those that lie behind them. Squaring makes up for that.
  return vec4f(mean.rgb, mean.a * mean.a);
}
