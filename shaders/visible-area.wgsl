// Fills what the lens never shows with the nearest depth, so that no later draw costs anything there.

@vertex
fn hiddenVertex(@location(0) point: vec2f) -> @builtin(position) vec4f {
  return vec4f(point, 1.0, 1.0);
}

@fragment
fn hiddenFragment() {}
