// Punctual lights, as in KHR_lights_punctual.
#include "lib/features.wgsl"

// The limit of 256 lights, and a word's worth of room for some that are fading out.
const LIGHT_WORDS = 9u;
const LIGHT_SLOTS = LIGHT_WORDS * 32;
const LIGHT_GRID_SLICES = 64u;
const MAX_POLAR_LIGHTS = 256u;

// In the place of a light's `inverseRangeSquared`.
const SUN = -1.0;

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
  // For the sun, the direction towards it.
  position: vec3f,
  inverseRangeSquared: f32,
  intensity: vec3f,
  // The source's size: metres, or radians for the sun.
  radius: f32,
  // How much of the shadow comes from volumes, maps and polar maps. They sum to at most 1.
  shares: vec3f,
  // The cone's falloff is the square of dot(cone, (direction from the light, 1)), saturated.
  cone: vec4f,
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

// Not a uniform, since neighbouring fragments read different lights at once.
@group(0) @binding(auto) var<storage> lights: Lights;

struct Incidence {
  // Towards the light.
  direction: vec3f,
  // Unlimited for the sun, which reads as 1.
  distance: f32,
  // What distance and the cone leave of the light's intensity.
  falloff: f32,
}

fn isSun(light: u32) -> bool {
  return has(FEATURE_SUNS) && lights.list[light].inverseRangeSquared == SUN;
}

// For the sun it is a unit vector.
fn offsetToLight(light: u32, position: vec3f) -> vec3f {
  return lights.list[light].position - select(position, vec3f(0.0), isSun(light));
}

fn incidence(light: u32, position: vec3f) -> Incidence {
  let toLight = offsetToLight(light, position);
  let distanceSquared = dot(toLight, toLight) + 1e-12;
  let inverseDistance = inverseSqrt(distanceSquared);
  let direction = toLight * inverseDistance;

  let reach = select(distanceSquared * lights.list[light].inverseRangeSquared, 0.0, isSun(light));
  var root = max(1.0 - reach * reach, 0.0) * inverseDistance;
  if (has(FEATURE_SPOTS)) { root *= saturate(dot(lights.list[light].cone, vec4f(-direction, 1.0))); }
  return Incidence(direction, distanceSquared * inverseDistance, root * root);
}
