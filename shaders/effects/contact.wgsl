// A short march through the depth buffer, towards the light. It finds the blockers that lie within a
// shadow map's bias, where a foot meets the floor. The steps are fixed in the world, so both eyes agree.
#include "effects/screen.wgsl"

const CONTACT_STEPS = 8u;
const CONTACT_METRES = 0.16;
// The depth buffer shows only fronts. This is how thick things are taken to be.
const CONTACT_THICKNESS_METRES = 0.12;
// A blocker must stand this far above the receiver's plane, or a surface would shadow itself.
const CONTACT_CLEARANCE_METRES = 0.004;

fn contactVisibility(eye: u32, position: vec3f, normal: vec3f, toLight: vec3f) -> f32 {
  let eyePosition = frame.eyes[eye].position;
  var shadow = 0.0;
  for (var i = 0u; i < CONTACT_STEPS; i++) {
    let along = (f32(i) + 0.5) / f32(CONTACT_STEPS);
    let point = position + toLight * (along * CONTACT_METRES);
    let pixel = project(eye, point).xy;
    let seen = visiblePoint(eye, pixel);
    let behind = distance(point, eyePosition) - distance(seen, eyePosition);
    let blocks = behind > 0.0 && behind < CONTACT_THICKNESS_METRES && dot(seen - position, normal) > CONTACT_CLEARANCE_METRES;
    // The last steps fade, so the march's end draws no line.
    shadow = max(shadow, select(0.0, saturate(3.0 - 3.0 * along), blocks && isSurface(depthAt(eye, pixel))));
  }
  return 1.0 - shadow;
}
