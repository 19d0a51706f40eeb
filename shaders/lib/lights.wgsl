// Punctual lights, as in KHR_lights_punctual.
#include "lib/features.wgsl"

// The limit of 256 lights, and a word's worth of room for some that are fading out.
const LIGHT_WORDS = 9u;
const LIGHT_SLOTS = LIGHT_WORDS * 32;
const LIGHT_GRID_SLICES = 64u;
const MAX_POLAR_LIGHTS = 256u;

struct PolarRow {
  // The texture coordinate of its middle.
  v: f32,
  // Half the width over which edges are softened.
  softTexels: f32,
  // Where its storey ends, below the light and above it.
  bottom: f32,
  top: f32,
}

struct Light {
  // A point, or with w = 0 the direction towards the sun.
  position: vec4f,
  intensity: vec3f,
  inverseRangeSquared: f32,
  // The cone's falloff is the square of dot(cone, (direction from the light, 1)), saturated.
  cone: vec4f,
  // How much of the shadow comes from volumes, maps and polar maps. They sum to at most 1.
  shares: vec3f,
  // The source's size: metres, or radians for the sun.
  radius: f32,
  polar: PolarRow,
  // A direction from the light, times this, is a homogeneous UV in its projected texture.
  cookieFromWorld: mat3x3f,
  // Negative for none.
  cookieLayer: f32,
}

struct Lights {
  gridLower: vec3f,
  count: u32,
  gridScale: vec3f,
  // The light that the mask and debug views show. It may be LIGHT_SLOTS, for none.
  first: u32,
  list: array<Light, LIGHT_SLOTS>,
}

@group(0) @binding(auto) var<uniform> lights: Lights;

struct Incidence {
  // Towards the light.
  direction: vec3f,
  // Unlimited for the sun, which reads as 1.
  distance: f32,
  // What distance and the cone leave of the light's intensity.
  falloff: f32,
}

// For the sun it is a unit vector.
fn offsetToLight(light: u32, position: vec3f) -> vec3f {
  let place = vec3f(lights.list[light].position.x, lights.list[light].position.y, lights.list[light].position.z);
  if (has(FEATURE_SUNS)) { return place - position * lights.list[light].position.w; }
  return place - position;
}

fn incidence(light: u32, position: vec3f) -> Incidence {
  let toLight = offsetToLight(light, position);
  let distanceSquared = dot(toLight, toLight) + 1e-12;
  let inverseDistance = inverseSqrt(distanceSquared);
  let direction = toLight * inverseDistance;

  let reach = distanceSquared * lights.list[light].inverseRangeSquared;
  var root = max(1.0 - reach * reach, 0.0) * inverseDistance;
  if (has(FEATURE_SPOTS)) { root *= saturate(dot(lights.list[light].cone, vec4f(-direction, 1.0))); }
  return Incidence(direction, distanceSquared * inverseDistance, root * root);
}
