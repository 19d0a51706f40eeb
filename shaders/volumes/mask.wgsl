// Reads the mask for a fragment. A pixel is shaded once, but its shadow is known per sample.
#include "lib/coverage.wgsl"
#include "lib/features.wgsl"
#include "lib/frame.wgsl"

@group(0) @binding(auto) var shadowMask: texture_multisampled_2d<f32>;
// The `tagOf` the triangle that each sample shows.
@group(0) @binding(auto) var sampleTags: texture_multisampled_2d<f32>;

struct MaskSamples {
  // For each sample, a bit per volume light that it is shadowed from.
  bits: vec4u,
  // Each sample's part in the fragment. They sum to 1.
  weights: vec4f,
}

fn evenSamples(bits: u32) -> MaskSamples {
  return MaskSamples(vec4u(bits), vec4f(1.0, 0.0, 0.0, 0.0));
}

fn maskBits(pixel: vec2u, sample: u32) -> u32 {
  // A narrow mask has one channel, and reads as having an alpha of 1.
  return pack4x8unorm(textureLoad(shadowMask, pixel, sample)) & frame.maskBits;
}

fn readMask(position: vec4f) -> MaskSamples {
  let pixel = vec2u(position.xy);
  var samples = evenSamples(maskBits(pixel, 0u));
  if (SAMPLES == 1u) { return samples; }

  samples.bits = vec4u(samples.bits.x, maskBits(pixel, 1u), maskBits(pixel, 2u), maskBits(pixel, 3u));
  if (any(samples.bits != samples.bits.xxxx)) {
    // Some of the pixel's samples may show another triangle. Counting their shadows
    // would draw a bright or dark fringe round every outline.
    let tags = vec4f(
      textureLoad(sampleTags, pixel, 0u).r,
      textureLoad(sampleTags, pixel, 1u).r,
      textureLoad(sampleTags, pixel, 2u).r,
      textureLoad(sampleTags, pixel, 3u).r,
    );
    let own = abs(tags - tagOf(position.z)) < vec4f(0.5 / 255.0);
    let chosen = vec4f(own | vec4<bool>(!any(own)));
    samples.weights = chosen / dot(chosen, vec4f(1.0));
  }
  return samples;
}

// The lights from which every sample is shadowed.
fn whollyShadowed(samples: MaskSamples) -> u32 {
  return samples.bits.x & samples.bits.y & samples.bits.z & samples.bits.w;
}

fn maskShadow(samples: MaskSamples, volumeBit: u32) -> f32 {
  if (SAMPLES == 1u || !has(FEATURE_MASK)) { return f32((samples.bits.x & volumeBit) != 0u); }
  return dot(select(vec4f(0.0), samples.weights, (samples.bits & vec4u(volumeBit)) != vec4u(0u)), vec4f(1.0));
}
