// Shows the volumes themselves, by adding a little colour for each fragment that they draw.
#include "volumes/vertex.wgsl"

// Adds exactly 1/255, so that the picture is a count of fragments.
override COUNT: bool;
override Z_FAIL: bool;

@fragment
fn volumeFragment() -> @location(0) vec4f {
  let tint = select(vec3f(0.004, 0.016, 0.024), vec3f(0.04, 0.008, 0.004), Z_FAIL);
  return vec4f(select(tint, vec3f(1.0 / 255.0), COUNT), 0.0);
}
