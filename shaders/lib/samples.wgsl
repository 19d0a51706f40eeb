// Reads the mask for a fragment. A pixel is shaded once, but its shadow is known per sample.
#include "lib/features.wgsl"
#include "lib/screen.wgsl"

override SAMPLES: u32 = 4u;

@group(0) @binding(auto) var shadowMask: texture_multisampled_2d<f32>;

struct MaskSamples {
  // For each sample, a bit per volume light that it is shadowed from.
  bits: vec4u,
  // Each sample's part in the fragment. They sum to 1.
  weights: vec4f,
}

// Rounds a small positive float. Added to 2^23 it lands in the low bits, which spares a conversion's range checks.
fn nearestWhole(value: f32) -> u32 {
  return bitcast<u32>(value + 8388608.0) & 0x7fffffu;
}

fn maskBits(pixel: vec2u, sample: u32) -> u32 {
  let texel = textureLoad(shadowMask, pixel, sample);
  // Few lights all fit the first channel. A mask with no others reads as having an alpha of 1.
  if (!has(FEATURE_LIGHT_GRID)) { return nearestWhole(texel.r * 255.0); }
  return pack4x8unorm(texel) & frame.maskBits;
}

// `depthSlope` is how much the fragment's depth changes across the pixel.
fn readMask(position: vec4f, coverage: u32, depthSlope: f32) -> MaskSamples {
  let pixel = vec2u(nearestWhole(position.x - 0.5), nearestWhole(position.y - 0.5));
  let first = maskBits(pixel, 0u);
  var samples = MaskSamples(vec4u(first), vec4f(1.0, 0.0, 0.0, 0.0));
  if (SAMPLES == 1u) { return samples; }

  samples.bits = vec4u(first, maskBits(pixel, 1u), maskBits(pixel, 2u), maskBits(pixel, 3u));
  if (any(samples.bits != vec4u(first))) {
    // Some of the samples that the triangle covers may show something in front of it. Counting their
    // shadows would draw a bright or dark fringe round every outline.
    let depths = vec4f(
      textureLoad(sceneDepth, pixel, 0u),
      textureLoad(sceneDepth, pixel, 1u),
      textureLoad(sceneDepth, pixel, 2u),
      textureLoad(sceneDepth, pixel, 3u),
    );
    let covered = (vec4u(coverage) & vec4u(1u, 2u, 4u, 8u)) != vec4u(0u);
    let own = covered & (depths <= vec4f(position.z * 1.0005 + depthSlope));
    let chosen = vec4f(select(covered, own, any(own)));
    samples.weights = chosen * (1.0 / max(dot(chosen, vec4f(1.0)), 1.0));
  }
  return samples;
}

// The lights from which every sample is shadowed.
fn whollyShadowed(samples: MaskSamples) -> u32 {
  return samples.bits.x & samples.bits.y & samples.bits.z & samples.bits.w;
}

fn maskShadow(samples: MaskSamples, light: u32) -> f32 {
  if (SAMPLES == 1u) { return f32((samples.bits.x & (1u << light)) != 0u); }
  return dot(select(vec4f(0.0), samples.weights, (samples.bits & vec4u(1u << light)) != vec4u(0u)), vec4f(1.0));
}
