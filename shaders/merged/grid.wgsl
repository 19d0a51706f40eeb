// A triangle in a target of one pixel, whose right side passes 1/64 of a pixel beyond the centre.
// A grid of sixteenths snaps that side onto the centre, and a right side does not cover what lies on it.

@vertex
fn gridVertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(select(1.0 / 32.0, -1.0, corner == 1u), f32(corner) - 1.0, 0.0, 1.0);
}

@fragment
fn gridFragment() -> @location(0) vec4f {
  return vec4f(1.0);
}
