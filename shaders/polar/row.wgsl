// A polar map is one row of a texture: the distance to the nearest wall at each angle round the light.

const POLAR_TEXELS = 1024.0;
const TAU = 6.28318531;

// From 0 to POLAR_TEXELS. Directions are (x, z).
fn polarColumn(direction: vec2f) -> f32 {
  return (atan2(direction.y, direction.x) / TAU + 0.5) * POLAR_TEXELS;
}

fn polarDirection(column: f32) -> vec2f {
  let angle = (column / POLAR_TEXELS - 0.5) * TAU;
  return vec2f(cos(angle), sin(angle));
}

// Reversed like every other depth: 0 is no wall at all.
fn polarDepth(metres: f32) -> f32 {
  return 1.0 / (1.0 + metres);
}
