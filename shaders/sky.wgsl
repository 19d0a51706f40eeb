// Draws the backdrop, the fog and its beams where no surface is. The instance is the eye.
#include "effects/stub.wgsl"
#include "environment/stub.wgsl"
#include "lib/cover.wgsl"
#include "lib/fog.wgsl"
#include "lib/output.wgsl"

@fragment
fn skyFragment(in: CoverPoint) -> @location(0) vec4f {
  let pixel = in.position.xy;
  let beams = effectsAt(in.instance, pixel, 0.0).rgb;
  let offset = offsetAt(in.instance, in.uv * frame.targetSize, 0.0);
  // The background is a display colour, as it is in clear air. Only the air is exposed and tone mapped.
  let air = toneMap(throughFog(vec3f(0.0), in.instance, offset, beams) * frame.exposure);
  let color = air + backdrop(frame.background, normalize(offset)) * fogTransmittance(frame.eyes[in.instance].position, offset);
  return vec4f(dither(encodeSrgb(color), pixel), 1.0);
}
