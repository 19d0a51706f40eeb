// Polar maps' part in a light's shadow.
#replaces "polar/stub.wgsl"
#include "lib/receiver.wgsl"
#include "lib/samplers.wgsl"
#include "polar/row.wgsl"

struct PolarLight {
  // The texture coordinate of its row's middle.
  v: f32,
  // Half the width over which edges are softened.
  softTexels: f32,
  // Where its storey ends, below the light and above it.
  bottom: f32,
  top: f32,
  @size(16) share: f32,
}

@group(0) @binding(auto) var<uniform> polarLights: array<PolarLight, LIGHT_SLOTS>;
@group(0) @binding(auto) var polarRows: texture_depth_2d;

// A wall is seldom the same at every height. Its face counts as lit this far behind its section.
const POLAR_RELIEF_METRES = 0.03;
const POLAR_SOFT_TAPS = 8.0;

// `away` is from the light to the point.
fn polarVisibility(polar: PolarLight, away: vec3f, normal: vec3f) -> f32 {
  let metres = length(away.xz);
  // An upright receiver may be the wall itself. This is the share by which it comes nearer from one column to the next.
  let facing = dot(away.xz, normal.xz);
  let upright = abs(normal.y) < 0.8 && facing < 0.0;
  let slope = select(0.0, (away.x * normal.z - away.z * normal.x) / facing * (TAU / POLAR_TEXELS), upright);
  let centre = polarColumn(away.xz);
  let taps = select(1.0, POLAR_SOFT_TAPS, polar.softTexels > 0.0);

  var lit = 0.0;
  var tap = 0.5;
  loop {
    let columns = (tap / taps * 2.0 - 1.0) * polar.softTexels;
    // A filtered tap reads a column to either side.
    let nearest = metres / (1.0 + max(columns * slope + abs(slope), 0.0));
    let uv = vec2f((centre + columns) / POLAR_TEXELS, polar.v);
    lit += textureSampleCompareLevel(polarRows, depthSampler, uv, polarDepth(nearest - POLAR_RELIEF_METRES));
    continuing {
      tap += 1.0;
      break if tap > taps;
    }
  }
  // A row knows nothing of height, so the light is kept to its own storey.
  return select(0.0, lit / taps, away.y >= polar.bottom && away.y <= polar.top);
}

fn addPolarShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence) {
  let polar = polarLights[lights.list[light].index];
  if (polar.share > 0.0) {
    shadow.blocked += polar.share * (1.0 - polarVisibility(polar, incoming.direction * -incoming.distance, receiver.faceNormal));
  }
}
