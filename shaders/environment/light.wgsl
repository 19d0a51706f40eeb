// Light from an image of the surroundings, by the split sum (Karis 2013), and the image as a background.
#replaces "environment/stub.wgsl"
#include "environment/panorama.wgsl"
#include "lib/frame.wgsl"
#include "lib/output.wgsl"
#include "lib/samplers.wgsl"

// All is zero in a scene without one.
struct Surroundings {
  // The cosine and sine of its rotation.
  turn: vec2f,
  intensity: f32,
  backgroundIntensity: f32,
  backgroundBlur: f32,
  // The cube's. It lacks the sharpest levels if its image is small.
  lastLevel: f32,
}

@group(0) @binding(auto) var<uniform> surroundings: Surroundings;
@group(0) @binding(auto) var reflections: texture_cube<f32>;

fn imageDirection(world: vec3f) -> vec3f {
  let turn = surroundings.turn;
  return vec3f(turn.x * world.x - turn.y * world.z, world.y, turn.y * world.x + turn.x * world.z);
}

fn reflectionAt(direction: vec3f, roughness: f32) -> vec3f {
  let smoothness = 1.0 - roughness;
  let level = surroundings.lastLevel - f32(REFLECTION_LEVELS - 1u) * smoothness * smoothness;
  return textureSampleLevel(reflections, linearSampler, imageDirection(direction), max(level, 0.0)).rgb;
}

// The share of light that a lobe reflects: after one bounce between its microfacets, and after more, which sends
// it in all directions (Fdez-Agüera 2019).
struct Bounces {
  once: vec3f,
  again: vec3f,
}

fn bouncesOf(f0: vec3f, nDotV: f32, roughness: f32) -> Bounces {
  let alpha = roughness * roughness;
  let escaping = 1.0 / (1.0 + lostToBounces(alpha * alpha, nDotV));
  let once = meanFresnel(f0, nDotV, roughness) * escaping;
  let kept = mix(f0, vec3f(1.0), 1.0 / 21.0) * (1.0 - escaping);
  return Bounces(once, once * kept / (1.0 - kept));
}

fn environmentLight(brdf: Brdf, albedo: vec3f, metallic: f32, roughness: f32, normal: vec3f) -> vec3f {
  // A normal that turns within a pixel spreads the reflection as roughness does. Ignoring that would make it sparkle.
  let turning = max(abs(dpdx(normal)), abs(dpdy(normal)));
  let spread = min(roughness + max(max(turning.x, turning.y), turning.z), 1.0);
  if (surroundings.intensity == 0.0) { return vec3f(0.0); }

  // The roughest lobe is a cosine, so its level is the irradiance too.
  let around = reflectionAt(normal, 1.0);
  let alpha = spread * spread;
  let mirrored = reflectionAt(mix(reflect(-brdf.toEye, normal), normal, alpha * alpha), spread);

  let coat = bouncesOf(vec3f(DIELECTRIC_F0), brdf.nDotV, spread);
  let metal = bouncesOf(albedo, brdf.nDotV, spread);
  let scattered = mix(coat.again, metal.again, metallic) + brdf.diffuse * (1.0 - coat.once - coat.again);
  return (mirrored * mix(coat.once, metal.once, metallic) + around * scattered) * surroundings.intensity;
}

// The display colour where no surface is.
fn backdrop(plain: vec3f, direction: vec3f) -> vec3f {
  if (surroundings.backgroundIntensity == 0.0) { return plain; }
  var radiance = panoramaAt(imageDirection(direction));
  if (surroundings.backgroundBlur > 0.0) { radiance = reflectionAt(direction, surroundings.backgroundBlur); }
  return toneMap(radiance * (surroundings.backgroundIntensity * frame.exposure));
}
