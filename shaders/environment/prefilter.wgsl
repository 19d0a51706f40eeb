// Draws one face of one level of a cube. The instance is the face, plus six times a number that each step names.
#include "environment/panorama.wgsl"
#include "lib/cover.wgsl"
#include "lib/samplers.wgsl"

const GOLDEN_ANGLE = 2.39996323;

@group(0) @binding(auto) var sharpCube: texture_cube<f32>;

// The faces are +X, −X, +Y, −Y, +Z and −Z.
fn cubeDirection(instance: u32, uv: vec2f) -> vec3f {
  let p = uv * 2.0 - 1.0;
  let side = 1.0 - 2.0 * f32(instance & 1u);
  switch (instance % 6u / 2u) {
    case 0u: { return normalize(vec3f(side, -p.y, -p.x * side)); }
    case 1u: { return normalize(vec3f(p.x, side, p.y * side)); }
    default: { return normalize(vec3f(p.x * side, -p.y, side)); }
  }
}

// Its number is of taps along a texel's side: enough that a sun of a few pixels is not missed.
@fragment
fn projectFragment(in: CoverPoint) -> @location(0) vec4f {
  let taps = in.instance / 6u;
  let texel = fwidth(in.uv);
  var sum = vec3f(0.0);
  for (var i = 0u; i < taps * taps; i++) {
    let within = (vec2f(vec2u(i % taps, i / taps)) + 0.5) / f32(taps) - 0.5;
    sum += panoramaAt(cubeDirection(in.instance, in.uv + within * texel));
  }
  return vec4f(sum / f32(taps * taps), 1.0);
}

@fragment
fn resampleFragment(in: CoverPoint) -> @location(0) vec4f {
  return textureSampleLevel(sharpCube, linearSampler, cubeDirection(in.instance, in.uv), 0.0);
}

// Its number is the level. It sums the GGX lobe as seen head-on, with taps that are spread as the lobe is. Each reads
// the mipmap whose texels are as large as its share of the sphere, so that few suffice (Křivánek and Colbert 2008).
@fragment
fn blurFragment(in: CoverPoint) -> @location(0) vec4f {
  let level = in.instance / 6u;
  let roughness = 1.0 - sqrt(max(1.0 - f32(level) / f32(REFLECTION_LEVELS - 1u), 0.0));
  let alphaSquared = roughness * roughness * roughness * roughness;
  // Each level has a quarter of the last one's texels, and can afford more taps.
  let taps = 12u << level;
  let side = f32(textureDimensions(sharpCube).x);
  let texelSteradians = 4.0 * PI / (6.0 * side * side);

  let normal = cubeDirection(in.instance, in.uv);
  let tangent = normalize(cross(normal, vec3f(0.0, 1.0, 0.0)));
  let worldFromLobe = mat3x3f(tangent, cross(normal, tangent), normal);
  var sum = vec4f(0.0);
  for (var i = 0u; i < taps; i++) {
    // Half vectors past 45° would reflect from below the surface, so the taps stop short of them.
    let share = (f32(i) + 0.5) / (f32(taps) * (1.0 + alphaSquared));
    let nDotHSquared = (1.0 - share) / (1.0 + (alphaSquared - 1.0) * share);
    let nDotL = 2.0 * nDotHSquared - 1.0;
    let angle = f32(i) * GOLDEN_ANGLE % (2.0 * PI);
    let toLight = vec3f(vec2f(cos(angle), sin(angle)) * sqrt(max(1.0 - nDotL * nDotL, 0.0)), nDotL);

    let spread = 1.0 + nDotHSquared * (alphaSquared - 1.0);
    let tapSteradians = 4.0 * PI * spread * spread / (alphaSquared * f32(taps) * (1.0 + alphaSquared));
    let mipmap = max(0.5 * log2(tapSteradians / texelSteradians) + 0.5, 0.0);
    sum += vec4f(textureSampleLevel(sharpCube, linearSampler, worldFromLobe * toLight, mipmap).rgb, 1.0) * nDotL;
  }
  return sum / sum.w;
}
