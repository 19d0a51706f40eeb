// Which of a light's tiles holds a point.
#include "lib/frame.wgsl"
#include "lib/incidence.wgsl"

// The outer share of a cascade in which it gives way to the next, or to no shadow.
const CASCADE_BLEND = 0.15;

fn cubeFace(away: vec3f) -> u32 {
  let size = abs(away);
  let axis = select(select(2u, 1u, size.y >= size.z), 0u, size.x >= max(size.y, size.z));
  let along = select(select(away.z, away.y, axis == 1u), away.x, axis == 0u);
  return axis * 2u + u32(along < 0.0);
}

struct TileChoice {
  // Counted from a set's first. Past the last cascade it is the tile count.
  tile: u32,
  // How much the next cascade takes over.
  blend: f32,
}

// Cascades go by distance from the point between the eyes, so both eyes agree, however the head turns.
fn chooseTile(light: u32, position: vec3f, toLight: vec3f) -> TileChoice {
  if (!has(FEATURE_SPOTS | FEATURE_SUNS)) { return TileChoice(cubeFace(-toLight), 0.0); }
  let count = lights.list[light].maps.tileCount;
  if (isSun(light)) {
    let ends = lights.list[light].maps.cascadeEnds;
    let range = distance(position, frame.midpoint);
    let cascade = min(u32(dot(vec4f(vec4f(range) >= ends), vec4f(1.0))), count);
    return TileChoice(cascade, saturate((range / ends[min(cascade, 3u)] - 1.0) / CASCADE_BLEND + 1.0));
  }
  return TileChoice(select(0u, cubeFace(-toLight), count == CUBE_TILES), 0.0);
}
