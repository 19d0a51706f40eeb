// Reads one tile. Every pattern is laid out in the tile's texels, so it is the same in each eye and each frame.
//
// There is no bias to tune. Each tap is compared with the depth that the receiver's own plane has at its
// texels, so a flat surface cannot shadow itself, and the remaining bias is one texel for curvature.
#include "lib/features.wgsl"
#include "lib/samplers.wgsl"
#include "maps/tile.wgsl"

@group(0) @binding(auto) var mapAtlas: texture_depth_2d_array;

// In texels' widths, towards the light: at the point itself, and more for each texel away from it.
const BIAS_TEXELS = 1.0;
const BIAS_PER_TEXEL = 0.5;
// The rasteriser snaps vertices to a sixteenth of a texel at worst.
const SNAP_TEXELS = 0.1;
// Steeper than this, a surface is all but unlit, and its plane would reach far from it.
const MAX_SLOPE = 24.0;

const SEARCH_TAPS = 24u;
const PENUMBRA_TAPS = 32u;
const GOLDEN_ANGLE = 2.39996323;
// How far from a receiver the sun's blockers are looked for.
const SUN_SEARCH_METRES = 16.0;
// A point is covered if, but for this share, the texels round it are this many texels' widths nearer to the sun.
const UNCOVERED_SHARE = 0.25;
const COVER_TEXELS = 0.25;
// The cover slopes too, by an unknown amount. This is how far it is taken to fall within a filter's reach.
const COVER_SLOPE_TEXELS = 10.0;
// The widest that PCF reaches.
const PCF_BORDER_TEXELS = 3.0;

// A receiver's plane, as one tile sees it.
struct Footprint {
  page: u32,
  texel: vec2f,
  depth: f32,
  // The plane's change in depth per texel.
  gradient: vec2f,
  depthPerMetre: f32,
  texelsPerMetre: f32,
}

// `margin` is how many texels a filter will reach: the footprint keeps that far inside the tile.
fn footprintIn(index: u32, position: vec3f, normal: vec3f, toLight: vec3f, margin: f32) -> Footprint {
  var f = footprintOf(tiles[index].clipFromWorld, tiles[index].size, position, normal, toLight, margin);
  f.page = tiles[index].page;
  f.texel += tiles[index].origin;
  return f;
}

// The same in a map that is `size` texels across, and has a page to itself.
fn footprintOf(clipFromWorld: mat4x4f, size: f32, position: vec3f, normal: vec3f, toLight: vec3f, margin: f32) -> Footprint {
  let rows = transpose(clipFromWorld);
  let clip = vec4f(position, 1.0) * rows;
  let inverseW = 1.0 / max(clip.w, 1e-12);
  let ndc = clip.xyz * inverseW;

  // How texels and depth change with world position, and from that the steps in the plane that are one texel long.
  let u = (rows[0].xyz - ndc.x * rows[3].xyz) * (inverseW * size * 0.5);
  let v = (ndc.y * rows[3].xyz - rows[1].xyz) * (inverseW * size * 0.5);
  let z = (rows[2].xyz - ndc.z * rows[3].xyz) * inverseW;
  let alongU = cross(v, normal);
  let area = dot(u, alongU);
  let gradient = vec2f(dot(z, alongU), dot(z, cross(normal, u))) / select(area, 1e-20, area == 0.0);

  let depthPerMetre = dot(z, toLight);
  let texelsPerMetre = sqrt(min(dot(u, u), dot(v, v)));
  let limit = vec2f(MAX_SLOPE * depthPerMetre / texelsPerMetre);
  let texel = clamp((ndc.xy * vec2f(0.5, -0.5) + 0.5) * size, vec2f(margin), vec2f(size - margin));
  return Footprint(0u, texel, ndc.z, clamp(gradient, -limit, limit), depthPerMetre, texelsPerMetre);
}

// The same with less work, for a lit point in a spot or point light's tile. `point` is from the light, which is
// `range` away, and like the normal `plane` it is in the tile's axes.
fn localFootprint(index: u32, point: vec3f, plane: vec3f, range: f32) -> Footprint {
  let texelsPerMetre = tiles[index].focalTexels / point.z;
  let depth = tiles[index].near / point.z;
  let depthPerMetre = depth / range;
  let gradient = plane.xy * (depth / (texelsPerMetre * min(dot(plane, point), -range * length(plane.xy) / MAX_SLOPE - 1e-20)));
  return Footprint(tiles[index].page, tiles[index].centre + point.xy * texelsPerMetre, depth, gradient, depthPerMetre, texelsPerMetre);
}

// What the texels within `reach` of an offset from the footprint must exceed to block the light.
fn threshold(f: Footprint, offset: vec2f, reach: f32) -> f32 {
  let slope = abs(f.gradient.x) + abs(f.gradient.y);
  let bias = BIAS_TEXELS + (abs(offset.x) + abs(offset.y)) * BIAS_PER_TEXEL;
  // Nothing farther from the light than the point can block it, or each wall of a room would shade the next.
  let rise = dot(offset, f.gradient) + reach * slope;
  let limit = f.depth * 1.000001 + select(0.0, rise, rise > 0.0) + SNAP_TEXELS * slope + bias * (f.depthPerMetre / f.texelsPerMetre);
  // An empty texel holds 0, and under the sun a receiver can lie beyond every caster.
  return select(limit, 0.0, has(FEATURE_SUNS) && limit < 0.0);
}

fn hardVisibility(atlas: texture_depth_2d_array, f: Footprint) -> f32 {
  return f32(textureLoad(atlas, vec2u(f.texel), f.page, 0) <= threshold(f, floor(f.texel) + 0.5 - f.texel, 0.0));
}

// The four texels that meet at `corner`, compared and then filtered by the hardware at `texel`.
fn quadVisibility(atlas: texture_depth_2d_array, f: Footprint, corner: vec2f, texel: vec2f, texelSize: vec2f) -> f32 {
  return textureSampleCompareLevel(atlas, depthSampler, texel * texelSize, f.page, threshold(f, corner - f.texel, 0.5));
}

// A box three texels wide, slid smoothly over four by four. Four filtered taps give its weights (Castaño 2013).
fn pcfVisibility(atlas: texture_depth_2d_array, f: Footprint, size: vec2f) -> f32 {
  let corner = floor(f.texel + 0.5);
  let t = f.texel + 0.5 - corner;
  let weights = vec4f(2.0 - t, 1.0 + t);
  let corners = vec4f(corner - 1.0, corner + 1.0);
  let taps = corners - 0.5 + vec4f(1.0, 1.0, t) / weights;
  let top = quadVisibility(atlas, f, corners.xy, taps.xy, size) * weights.x + quadVisibility(atlas, f, corners.zy, taps.zy, size) * weights.z;
  let bottom = quadVisibility(atlas, f, corners.xw, taps.xw, size) * weights.x + quadVisibility(atlas, f, corners.zw, taps.zw, size) * weights.z;
  return (top * weights.y + bottom * weights.w) * (1.0 / 9.0);
}

// Whether something lies just above the point, too close for the filters to tell from the receiver's own plane. Under
// a thin roof, a wall's plane comes out into the sun within a texel or two, and taps there find it lit:
//
//        sun ↘      ¦ ← the wall's plane
//          ━━━━━━━━━¦━┓
//        the point →• ┃
//
// One texel out from the surface, its own plane is out of the way, and depths can be compared with next to no bias.
// Where the cover is far above the point the filters are right, and their soft edge stays. For a sun's tile only.
fn isCloselyCovered(index: u32, f: Footprint, normal: vec3f, texelSize: vec2f) -> bool {
  let outward = tiles[index].clipFromWorld * vec4f(normal / f.texelsPerMetre, 0.0);
  let lift = outward.xyz * sign(outward.z);
  let uv = (f.texel + lift.xy * vec2f(0.5, -0.5) * tiles[index].size) * texelSize;
  let texelDepth = f.depthPerMetre / f.texelsPerMetre;
  let near = f.depth * 1.000001 + lift.z + COVER_TEXELS * texelDepth;
  if (textureSampleCompareLevel(mapAtlas, depthSampler, uv, f.page, max(near, 0.0)) > UNCOVERED_SHARE) { return false; }
  let far = threshold(f, 1.5 * sign(f.gradient), 0.5) + lift.z + COVER_SLOPE_TEXELS * texelDepth;
  return textureSampleCompareLevel(mapAtlas, depthSampler, uv, f.page, far) > UNCOVERED_SHARE;
}

fn spiralDirection(tap: u32) -> vec2f {
  let angle = f32(tap) * GOLDEN_ANGLE;
  return vec2f(cos(angle), sin(angle));
}

// Percentage-closer soft shadows (Fernando 2005). `radius` is the source's: metres, or radians for the sun.
fn softVisibility(atlas: texture_depth_2d_array, f: Footprint, texelSize: vec2f, radius: f32, isSun: bool, maxTexels: f32) -> f32 {
  // By similar triangles, the penumbra's radius in texels is this times the blocker's lead in depth.
  let spread = radius * f.texelsPerMetre / select(f.depth, f.depthPerMetre, isSun);
  let search = min(radius * f.texelsPerMetre * select(4.0, SUN_SEARCH_METRES, isSun), maxTexels);

  var total = vec2f(0.0);
  for (var tap = 0u; tap < SEARCH_TAPS; tap++) {
    // Denser towards the middle, where a thin blocker matters most.
    let reach = search * pow(f32(tap) / f32(SEARCH_TAPS - 1u), 1.5);
    let texel = floor(f.texel + spiralDirection(tap) * reach) + 0.5;
    let offset = texel - f.texel;
    let stored = textureLoad(atlas, vec2u(texel), f.page, 0);
    let penumbra = (stored - f.depth) * spread;
    // A blocker counts only if its penumbra comes near enough to matter.
    if (stored > threshold(f, offset, 0.0) && reach < penumbra * 2.0 + 2.0) { total += vec2f(penumbra, 1.0); }
  }

  let width = clamp(total.x / max(total.y, 1.0), 1.0, maxTexels);
  var lit = 0.0;
  for (var tap = 0u; tap < PENUMBRA_TAPS; tap++) {
    let texel = f.texel + spiralDirection(tap) * width * sqrt((f32(tap) + 0.5) / f32(PENUMBRA_TAPS));
    lit += quadVisibility(atlas, f, floor(texel + 0.5), texel, texelSize);
  }
  return lit / f32(PENUMBRA_TAPS);
}
