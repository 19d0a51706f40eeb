// Lays down the depth that volumes are counted against, and that shading then matches exactly.
#include "lib/coverage.wgsl"
#include "lib/stereo.wgsl"

@vertex
fn solidVertex(@location(0) entry: u32, @location(1) local: vec3f) -> @invariant @builtin(position) vec4f {
  return clipPosition(entry, worldPosition(entryInstance(entry), local));
}

@fragment
fn solidFragment() {}

@fragment
fn taggedFragment(@builtin(position) pixel: vec4f) -> @location(1) f32 {
  return tagOf(pixel.z);
}
