// Single scattering from spot and point lights, shadowed by their maps.
#include "effects/screen.wgsl"
#include "insets/stub.wgsl"
#include "lib/cookies.wgsl"
#include "lib/fog.wgsl"
#include "lib/receiver.wgsl"
#include "maps/lookup.wgsl"
#include "polar/stub.wgsl"

const BEAM_STEPS = 20u;
// Henyey and Greenstein's g. Dust scatters forwards, so a beam is brightest seen from ahead.
const ANISOTROPY = 0.3;
// A point source would be infinitely bright to a ray that grazed it.
const NEAREST_METRES = 0.02;

fn phase(cosine: f32) -> f32 {
  let g = ANISOTROPY;
  let base = 1.0 + g * g - 2.0 * g * cosine;
  return (1.0 - g * g) / (12.566371 * base * sqrt(base));
}

// Narrows a span of the ray `start + t * direction`, measured from the cone's tip, to its part inside the cone.
fn clipToCone(span: vec2f, start: vec3f, direction: vec3f, axis: vec3f, cosine: f32) -> vec2f {
  let along = dot(direction, axis);
  let height = dot(start, axis);
  let a = along * along - cosine * cosine;
  let b = along * height - dot(direction, start) * cosine * cosine;
  let c = height * height - dot(start, start) * cosine * cosine;
  let discriminant = b * b - a * c;
  if (discriminant < 0.0 && a < 0.0) { return vec2f(0.0); }
  let roots = (vec2f(-b) + vec2f(-1.0, 1.0) * sqrt(max(discriminant, 0.0))) / select(a, 1e-9, a == 0.0);
  var inside = vec2f(min(roots.x, roots.y), max(roots.x, roots.y));
  // A ray that runs along the axis passes through both of the equation's cones, and only one is lit.
  if (a >= 0.0) { inside = select(vec2f(-SKY_METRES, inside.x), vec2f(inside.y, SKY_METRES), along > 0.0); }
  return vec2f(max(span.x, inside.x), min(span.y, inside.y));
}

// For a point in the air, which lies on no surface and needs no bias.
fn pointVisibility(index: u32, position: vec3f) -> f32 {
  let clip = tiles[index].clipFromWorld * vec4f(position, 1.0);
  let ndc = clip.xyz / max(clip.w, 1e-12);
  let texel = saturate(ndc.xy * vec2f(0.5, -0.5) + 0.5) * (tiles[index].size - 1e-2);
  return f32(textureLoad(mapAtlas, vec2u(tiles[index].origin + texel), tiles[index].page, 0) <= ndc.z);
}

// One lookup a set, with no filter: the march and the blur smooth it.
fn airVisibility(light: u32, position: vec3f, incoming: Incidence) -> vec3f {
  let maps = lights.list[light].maps;
  let choice = chooseTile(light, position, incoming.direction);
  var mapped = vec3f(1.0);
  if (maps.main != NO_TILE) { mapped *= pointVisibility(maps.main + choice.tile, position); }
  if (maps.hybrid != NO_TILE) { mapped *= pointVisibility(maps.hybrid + choice.tile, position); }
  if (has(FEATURE_TINT)) { mapped *= tintAt(light, choice, position, incoming.direction, incoming.direction); }

  var air: Receiver;
  air.position = position;
  var shadow = NO_SHADOW;
  addPolarShadow(&shadow, light, air, incoming);
  mapped = mix(vec3f(1.0), mapped, maps.strength) * insetVisibility(light, air, incoming);
  return lightLeft(shadow) - (1.0 - mapped) * (lights.list[light].volumeShare + lights.list[light].mapShare);
}

// Steps are equal in angle as the light sees them (Kulla and Fajardo 2012), which cancels the inverse square.
fn beamOf(light: u32, origin: vec3f, direction: vec3f, reach: f32, jitter: f32) -> vec3f {
  let start = origin - lights.list[light].sphere.xyz;
  let closest = -dot(start, direction);
  let missSquared = max(dot(start, start) - closest * closest, NEAREST_METRES * NEAREST_METRES);
  let half = sqrt(max(1.0 / max(lights.list[light].sphere.w, 1e-8) - missSquared, 0.0));
  var span = vec2f(max(closest - half, 0.0), min(closest + half, reach));
  let cone = lights.list[light].cone;
  let coneScale = length(cone.xyz);
  if (coneScale > 0.0) { span = clipToCone(span, start, direction, cone.xyz / coneScale, -cone.w / coneScale); }
  // Beams are compiled without the sun's code, so `isSun` would always say no.
  if (span.x >= span.y || lights.list[light].sphere.w == SUN) { return vec3f(0.0); }

  let miss = sqrt(missSquared);
  let angles = atan((span - closest) / miss);
  let step = (angles.y - angles.x) / f32(BEAM_STEPS);
  var sum = vec3f(0.0);
  for (var i = 0u; i < BEAM_STEPS; i++) {
    let offset = direction * (closest + miss * tan(angles.x + (f32(i) + jitter) * step));
    let position = origin + offset;
    let incoming = incidence(light, position);
    let lit = incoming.falloff * incoming.distance * incoming.distance;
    let scattered = lit * fogDensity(position.y) * fogTransmittance(origin, offset) * phase(dot(incoming.direction, direction));
    sum += scattered * cookieAt(light, incoming.direction) * airVisibility(light, position, incoming);
  }
  return sum * lights.list[light].intensity * (step / miss * frame.fogBeams);
}

fn beamsAlong(origin: vec3f, offset: vec3f, jitter: f32) -> vec3f {
  let reach = length(offset);
  var sum = vec3f(0.0);
  for (var light = 0u; light < lights.count; light++) { sum += beamOf(light, origin, offset / reach, reach, jitter); }
  return sum;
}
