// Reads polar maps.
#include "lib/lights.wgsl"
#include "lib/polar-row.wgsl"

@group(0) @binding(auto) var polarRows: texture_depth_2d;

// A wall is seldom the same at every height. Its face counts as lit this far behind its section.
const POLAR_RELIEF_METRES = 0.03;
const POLAR_SOFT_TAPS = 8.0;

// `facing` is the receiver's normal in plan if it is upright, and zero if it is not.
fn columnVisibility(row: u32, column: f32, offset: vec2f, facing: vec2f) -> f32 {
  let wrapped = column - floor(column / POLAR_TEXELS) * POLAR_TEXELS;
  // An upright receiver may be the wall itself, so take the distance at which this column's ray meets it.
  let own = length(offset);
  let onPlane = dot(offset, facing) / min(dot(polarDirection(wrapped + 0.5), facing), -1e-3);
  let metres = select(own, min(onPlane, own), onPlane > 0.0);
  return f32(textureLoad(polarRows, vec2u(u32(wrapped), row), 0) <= polarDepth(max(metres - POLAR_RELIEF_METRES, 0.0)));
}

fn polarVisibility(light: u32, position: vec3f, normal: vec3f) -> f32 {
  let polar = lights.list[light].polar;
  let offset = position.xz - lights.list[light].position.xz;
  let facing = select(vec2f(0.0), normal.xz, abs(normal.y) < 0.8);
  let taps = select(1.0, POLAR_SOFT_TAPS, polar.softTexels > 0.0);
  let centre = polarColumn(offset) - 0.5;

  var lit = 0.0;
  var tap = 0.0;
  loop {
    let column = centre + ((tap + 0.5) / taps * 2.0 - 1.0) * polar.softTexels;
    let left = floor(column);
    lit += mix(columnVisibility(polar.row, left, offset, facing), columnVisibility(polar.row, left + 1.0, offset, facing), column - left);
    continuing {
      tap += 1.0;
      break if tap >= taps;
    }
  }
  // A row knows nothing of height, so the light is kept to its own storey.
  return select(0.0, lit / taps, position.y >= polar.bottom && position.y <= polar.top);
}
