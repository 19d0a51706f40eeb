// Places a surface's vertex for the eye that its draw-list entry names.
#include "lib/frame.wgsl"
#include "lib/instance.wgsl"

fn clipPosition(entry: u32, world: vec3f) -> vec4f {
  return frame.eyes[entryView(entry)].clipFromWorld * vec4f(world, 1.0);
}

// When one draw serves both eyes, no scissor can keep them apart. This clip distance does.
fn borderDistance(entry: u32, clip: vec4f) -> f32 {
  return dot(frame.eyes[entryView(entry)].border, clip.xw);
}
