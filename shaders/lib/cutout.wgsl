// Which of a pixel's samples a cut-out covers. Its parts are called leaves and holes here.
//
// Near by, the edge of a hole is spread over one pixel and its samples, so that it is anti-aliased like any other.
// Far off, a mipmap blends leaves and holes, and against the cutoff a sparse tree would vanish and a dense one turn
// solid. There, alpha is taken as the share of leaves, and is dithered over the samples.
#include "lib/coverage.wgsl"
#include "lib/material.wgsl"

struct Foliage {
  // The share of the pixel that leaves cover.
  covered: f32,
  // Rises from 0 to 1 as texels become too small to see.
  far: f32,
}

fn fullSizeTexel(uv: vec2f) -> vec4f {
  let size = textureDimensions(colorTexture);
  return textureLoad(colorTexture, min(vec2u(fract(uv) * vec2f(size)), size - 1u), 0);
}

// `cutout` is as `cutoutOf` gives it, and `alpha` is the filtered texel's times its factor.
fn foliageAt(cutout: vec4f, alpha: f32) -> Foliage {
  let margin = alpha - cutout.w;
  let width = fwidth(margin);
  let sharp = select(f32(margin >= 0.0), margin / width + 0.5, width > 1e-6);
  let texels = fwidth(cutout.xy) * vec2f(textureDimensions(colorTexture));
  let far = saturate(max(texels.x, texels.y) * 0.5 - 0.75);
  if (far == 0.0 || cutout.w <= 0.0 || cutout.w > cutout.z) { return Foliage(sharp, 0.0); }

  // A full-size texel tells what a leaf's alpha is, or a hole's: an even 0.6 is all leaf, not 60% of it.
  let one = fullSizeTexel(cutout.xy).a * cutout.z;
  let share = select(alpha / one, (alpha - one) / (cutout.z - one), one < cutout.w);
  return Foliage(mix(saturate(sharp), saturate(share), far), far);
}

// `slack` widens what is left, as a share of the pixel. Below 1/60 it opens no sample in a hole.
fn uncutSamples(foliage: Foliage, pixel: vec2f, slack: f32) -> u32 {
  // The R2 sequence (Roberts 2018). Integers make it the same in every pass.
  let noise = f32(dot(vec2u(pixel), vec2u(49471u, 37345u)) & 0xffffu) / 65536.0 - 0.5;
  let rounding = 0.5 + noise * (1.0 - f32(SAMPLES) / 30.0) * foliage.far;
  return (1u << u32(saturate(foliage.covered + slack) * f32(SAMPLES) + rounding)) - 1u;
}

// Canvases and many exporters paint holes black, which mipmaps then mix into the leaves. This is the factor that
// undoes that. Every fragment asks the same few texels, so all agree, and the cache has them.
fn leafGain(foliage: Foliage) -> f32 {
  if (foliage.far == 0.0 || foliage.covered == 1.0) { return 1.0; }
  var clearest = vec4f(1.0);
  for (var i = 0.0; i < 4.0; i += 1.0) {
    let texel = fullSizeTexel(i * vec2f(0.755, 0.57));
    if (texel.a < clearest.a) { clearest = texel; }
  }
  return select(1.0, mix(1.0, 1.0 / max(foliage.covered, 0.05), foliage.far), all(clearest < vec4f(0.005)));
}
