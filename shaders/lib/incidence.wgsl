// How a light arrives at a point.
#include "lib/lights.wgsl"

struct Incidence {
  // Towards the light.
  direction: vec3f,
  // Unlimited for the sun, which reads as 1.
  distance: f32,
  // What distance and the cone leave of the light's intensity.
  falloff: f32,
}

fn isSun(light: u32) -> bool {
  return has(FEATURE_SUNS) && lights.list[light].sphere.w == SUN;
}

// A fragment has tested each of a few lights already, so it picks among those in place of reading one again.
fn sphereWithoutIndexing(light: u32) -> vec4f {
  if (has(FEATURE_LIGHT_GRID) || !has(FEATURE_SEVERAL_LIGHTS)) { return lights.list[light].sphere; }
  let odd = (light & 1u) != 0u;
  return select(select(lights.list[0].sphere, lights.list[1].sphere, odd), select(lights.list[2].sphere, lights.list[3].sphere, odd), light > 1u);
}

fn incidence(light: u32, position: vec3f) -> Incidence {
  let path = pathTo(sphereWithoutIndexing(light), position);
  let distanceSquared = dot(path.xyz, path.xyz) + 1e-12;
  let inverseDistance = inverseSqrt(distanceSquared);
  let direction = path.xyz * inverseDistance;

  var root = max(1.0 - path.w * path.w, 0.0) * inverseDistance;
  if (has(FEATURE_SPOTS)) { root *= saturate(dot(lights.list[light].cone, vec4f(-direction, 1.0))); }
  return Incidence(direction, distanceSquared * inverseDistance, root * root);
}
