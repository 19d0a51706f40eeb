// Exponential height fog.
#include "lib/features.wgsl"
#include "lib/frame.wgsl"

fn fogDensity(height: f32) -> f32 {
  return frame.fogDensity * exp(min((frame.fogHeight - height) * frame.fogFalloff, 30.0));
}

// The share of light that survives the way from `start` to `start + offset`.
fn fogTransmittance(start: vec3f, offset: vec3f) -> f32 {
  // The mean density along the way, taken from its lower end so that nothing overflows.
  let rise = abs(offset.y) * frame.fogFalloff;
  let mean = select((1.0 - exp(-rise)) / rise, 1.0 - rise * 0.5, rise < 1e-2);
  return exp(-fogDensity(start.y + min(offset.y, 0.0)) * mean * length(offset));
}

// `color` is what the point would show in clear air, before exposure.
fn throughFog(color: vec3f, eye: u32, offset: vec3f, beams: vec3f) -> vec3f {
  if (!has(FEATURE_FOG)) { return color; }
  return mix(frame.fogColor, color, fogTransmittance(frame.eyes[eye].position, offset)) + beams;
}
