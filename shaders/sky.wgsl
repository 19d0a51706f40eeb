// Draws the fog and its beams where no surface is. The instance is the eye.
#include "lib/air.wgsl"
#include "lib/cover.wgsl"
#include "lib/output.wgsl"

@fragment
fn skyFragment(in: CoverPoint) -> @location(0) vec4f {
  let pixel = in.position.xy;
  let beams = effectsAt(in.instance, pixel, 0.0).rgb;
  let radiance = throughFog(frame.background / frame.exposure, in.instance, offsetAt(in.instance, pixel, 0.0), beams);
  return vec4f(dither(encodeSrgb(toneMap(radiance * frame.exposure)), pixel - frame.eyes[in.instance].viewport.xy), 1.0);
}
