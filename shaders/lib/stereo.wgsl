// Places a surface's vertex for the eye that its draw-list entry names.
#include "lib/frame.wgsl"
#include "lib/instance.wgsl"

fn clipPosition(entry: u32, world: vec3f) -> vec4f {
  return frame.eyes[entryView(entry)].clipFromWorld * vec4f(world, 1.0);
}
