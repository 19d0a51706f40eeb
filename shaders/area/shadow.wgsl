// A rectangle's soft shadow, from one cube of depths taken at its middle.
//
// A ray goes from the receiver, at `away` from that middle, to a point s of the rectangle. Where the way that it has
// come is `lead` times the way that is left, it lies in the direction away + lead × s. So all that a blocker can hide
// is a copy of the rectangle, scaled by its lead: nothing at contact, long under a tube, and narrow across it.
//
// As in PCSS, blockers are found first. But their leads are not averaged, which would blur a near blocker and
// sharpen a far one. Each ray is tested twice: at the least lead that was found, and at the greatest.
#include "area/rectangle.wgsl"
#include "lib/receiver.wgsl"
#include "maps/lookup.wgsl"

const AREA_TAPS = 32.0;
// Three quarters of the way to the light. A blocker that is nearer to it loses the faint rim of its penumbra.
const MOST_LEAD = 3.0;
// In texels' widths: how far above the receiver's plane a blocker must be, and the least that the filter spans.
const CLEARANCE_TEXELS = 1.25;
const LEAST_SPREAD_TEXELS = 1.0;
const GOLDEN_SHARE = 0.618034;

struct AreaProbe {
  light: u32,
  away: vec3f,
  normal: vec3f,
  axes: mat2x3f,
  halfSize: vec2f,
  leastSpread: f32,
  // What the cube's faces share.
  first: u32,
  focalTexels: f32,
  near: f32,
}

// The lead of what the cube holds where a ray has this one, or 0 if that is no blocker. `point` is from -1 to 1.
fn blockerAt(probe: AreaProbe, point: vec2f, lead: f32) -> f32 {
  let direction = probe.away + probe.axes * (point * max(probe.halfSize * lead, vec2f(probe.leastSpread)));
  let face = cubeFace(direction);
  let turned = toTile(probe.light, face, direction);
  let texel = tiles[probe.first + face].centre + turned.xy * (probe.focalTexels / turned.z);
  let nearness = textureLoad(mapAtlas, vec2u(texel), tiles[probe.first + face].page, 0) * turned.z / probe.near;
  let height = dot(direction - probe.away * nearness, probe.normal);
  return select(0.0, nearness - 1.0, nearness > 1.0 && height * probe.focalTexels > CLEARANCE_TEXELS * turned.z);
}

// The least and the greatest, or a greatest of 0.
fn findLeads(probe: AreaProbe) -> vec2f {
  var leads = vec2f(1e9, 0.0);
  for (var tap = 0.0; tap < AREA_TAPS; tap += 1.0) {
    // Denser at small leads, where a thin blocker hides most of the light.
    let lead = MOST_LEAD * pow((tap + 0.5) / AREA_TAPS, 2.5);
    let round = spiralDirection(u32(tap));
    let found = blockerAt(probe, round / max(abs(round.x), abs(round.y)), lead);
    // A blocker counts only if its penumbra comes near enough to matter.
    if (found > 0.0 && lead < found * 2.0 + 0.02) { leads = vec2f(min(leads.x, found), max(leads.y, found)); }
  }
  return leads;
}

// The share of the rectangle that a receiver sees. It is negative if the light's map is to be read as any other.
fn areaVisibility(light: u32, receiver: Receiver) -> f32 {
  let rectangle = rectangleOf(light);
  let first = lights.list[light].maps.main;
  if (rectangle.isSoft == 0u || first == NO_TILE) { return -1.0; }
  let away = receiver.position - lights.list[light].sphere.xyz;
  let focalTexels = tiles[first].focalTexels;
  let leastSpread = LEAST_SPREAD_TEXELS * length(away) / focalTexels;
  let probe = AreaProbe(light, away, receiver.faceNormal, axesOf(light), rectangle.halfSize, leastSpread, first, focalTexels, tiles[first].near);

  let leads = findLeads(probe);
  if (leads.y == 0.0) { return 1.0; }
  let between = sqrt(leads.x * leads.y);
  var blocked = 0.0;
  for (var tap = 0.5; tap < AREA_TAPS; tap += 1.0) {
    // A Fibonacci lattice, evenly spaced along the longer side.
    let even = vec2f(tap / AREA_TAPS, fract(tap * GOLDEN_SHARE)) * 2.0 - 1.0;
    let point = select(even, even.yx, rectangle.halfSize.y > rectangle.halfSize.x);
    let far = blockerAt(probe, point, leads.y);
    var near = far;
    if (leads.y > leads.x * 1.05) { near = blockerAt(probe, point, leads.x); }
    // Each test answers for the blockers at its own end. If each finds the other's, the ray crosses one between them.
    blocked += f32(far >= between || (near > 0.0 && (near < between || far > 0.0)));
  }
  return 1.0 - blocked / AREA_TAPS * lights.list[light].maps.strength;
}
