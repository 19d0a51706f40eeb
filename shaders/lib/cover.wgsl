// One triangle over the whole viewport. A foveated layer warps pixel positions, so stages read `uv` instead.

struct CoverPoint {
  @builtin(position) position: vec4f,
  // From (0, 0) at the viewport's top left to (1, 1).
  @location(0) uv: vec2f,
  @location(1) @interpolate(flat) instance: u32,
}

@vertex
fn coverVertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> CoverPoint {
  let uv = vec2f(f32(corner & 1) * 2, f32(corner & 2));
  return CoverPoint(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), uv, instance);
}
