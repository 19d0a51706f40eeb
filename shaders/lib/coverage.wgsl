// Which of a pixel's samples a fragment stands for.

override SAMPLES: u32 = 4u;

// `margin` is a cut-out's alpha less its cutoff. The edge of a hole is spread over one pixel and its samples, so
// that it is anti-aliased like any other. `slack` widens what is left, as a share of the pixel.
fn uncutSamples(margin: f32, slack: f32) -> u32 {
  let width = fwidth(margin);
  let covered = select(f32(margin >= 0.0), saturate(margin / width + 0.5 + slack), width > 1e-6);
  return (1u << u32(covered * f32(SAMPLES) + 0.5)) - 1u;
}

// Eight bits that tell the triangles in one pixel apart, all but once in 256 times: the middle of the mantissa
// of the depth at the pixel's centre. Every pass gives a triangle the same depth, and so the same tag.
fn tagOf(depth: f32) -> f32 {
  return f32(extractBits(bitcast<u32>(depth), 8u, 8u)) / 255.0;
}
