// Punctual lights, as in KHR_lights_punctual.
#include "lib/features.wgsl"
#include "lib/limits.wgsl"
#include "maps/light-maps.wgsl"

const LIGHT_GRID_SLICES = 64u;
const SUN = -1.0;

struct Light {
  // Its position, and one over its range squared. The sun has the direction towards it, and SUN.
  sphere: vec4f,
  intensity: vec3f,
  // The source's size: metres, or radians for the sun.
  radius: f32,
  // How much of its shadow comes from volumes, from maps, and from all techniques together. Each is 0 or 1, except in
  // a cross-fade.
  volumeShare: f32,
  mapShare: f32,
  totalShare: f32,
  // Its bit among the volume lights, or 0.
  volumeBit: u32,
  // The cone's falloff is the square of dot(cone, (direction from the light, 1)), saturated.
  cone: vec4f,
  // A direction times this is in the light's own axes: to the right, downwards, and ahead.
  lightFromWorld: mat3x3f,
  // Negative for no projected texture. The scale is the UVs that it spans per unit of tangent.
  cookieLayer: f32,
  cookieScale: f32,
  // Its place among all the frame's lights, by which a technique finds what it keeps for this one.
  index: u32,
  maps: LightMaps,
}

// The lights that reach one draw: up to FEW_LIGHTS of the frame's, or else all. Draws differ in their offset into
// the buffer, so a draw's first light is always at one address, where a GPU keeps it in constant registers.
struct Lights {
  gridLower: vec3f,
  count: u32,
  gridScale: vec3f,
  // The light that the mask and debug views show. It may be LIGHT_SLOTS, for none.
  first: u32,
  // The `volumeBit` of each light that the stencil may hide from this draw's samples.
  stencilShadows: u32,
  // The `volumeBit`s of the first FEW_LIGHTS, side by side, so that one read finds them.
  fewVolumeBits: vec4u,
  list: array<Light, LIGHT_SLOTS>,
}

@group(0) @binding(auto) var<uniform> lights: Lights;

// The way to a light, which for the sun is a unit vector, and the square of the share of its range that this takes.
fn pathTo(sphere: vec4f, position: vec3f) -> vec4f {
  if (has(FEATURE_SUNS) && sphere.w == SUN) { return vec4f(sphere.xyz, 0.0); }
  let toLight = sphere.xyz - position;
  return vec4f(toLight, dot(toLight, toLight) * sphere.w);
}
