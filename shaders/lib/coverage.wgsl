// Which of a pixel's samples a fragment stands for.

override SAMPLES: u32 = 4u;

// Eight bits that tell the triangles in one pixel apart, all but once in 256 times: the middle of the mantissa
// of the depth at the pixel's centre. Every pass gives a triangle the same depth, and so the same tag.
fn tagOf(depth: f32) -> f32 {
  return f32(extractBits(bitcast<u32>(depth), 8u, 8u)) / 255.0;
}
