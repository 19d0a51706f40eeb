// Ambient occlusion: the share of a hemisphere of points that the depth buffer leaves in the open.
#include "effects/screen.wgsl"

const OCCLUSION_TAPS = 10u;
const OCCLUSION_METRES = 0.6;

// Of the two neighbours on an axis, the one that continues the surface.
fn surfaceStep(eye: u32, pixel: vec2f, position: vec3f, axis: vec2f) -> vec3f {
  let depth = depthAt(eye, pixel);
  let ahead = visiblePoint(eye, pixel + axis) - position;
  let behind = position - visiblePoint(eye, pixel - axis);
  let aheadIsSmoother = abs(depthAt(eye, pixel + axis) - depth) < abs(depthAt(eye, pixel - axis) - depth);
  // At the viewport's edge a neighbour is the pixel itself.
  return select(behind, ahead, all(behind == vec3f(0.0)) || (aheadIsSmoother && any(ahead != vec3f(0.0))));
}

// `jitter` is from 0 to 1. The blur averages sixteen of them, which interleave into one even spiral.
fn ambientVisibility(eye: u32, pixel: vec2f, position: vec3f, jitter: f32) -> f32 {
  let toEye = frame.eyes[eye].position - position;
  let across = cross(surfaceStep(eye, pixel, position, vec2f(1.0, 0.0)), surfaceStep(eye, pixel, position, vec2f(0.0, 1.0)));
  let normal = faceForward(across, -toEye, across) / max(length(across), 1e-30);
  // The frame is fixed in the world, so both eyes test the same points.
  let tangent = normalize(cross(normal, vec3f(0.267, 0.535, 0.802)) + 1e-9);
  let bitangent = cross(normal, tangent);

  var blocked = 0.0;
  for (var tap = 0u; tap < OCCLUSION_TAPS; tap++) {
    let index = floor((f32(tap) + jitter) * 16.0);
    let spread = (index + 0.5) / f32(OCCLUSION_TAPS * 16u);
    let angle = index * 2.39996323;
    let direction = (tangent * cos(angle) + bitangent * sin(angle)) * sqrt(spread) + normal * sqrt(1.0 - spread);
    let point = position + direction * (OCCLUSION_METRES * mix(0.1, 1.0, fract(index * 0.7548777)));
    let projected = project(eye, point);
    let seen = visiblePoint(eye, projected.xy) - position;
    let reach = length(seen);
    // What lies in the surface's own plane blocks nothing, and what is far in front is another object.
    let depth = depthAt(eye, projected.xy);
    let blocks = isSurface(depth) && depth > projected.z && dot(seen, normal) > 0.1 * reach + 0.002;
    blocked += select(0.0, saturate(2.5 - reach / (OCCLUSION_METRES * 0.8)), blocks);
  }
  return 1.0 - blocked / f32(OCCLUSION_TAPS);
}
