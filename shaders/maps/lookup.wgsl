// How much light gets past one set of a light's tiles.
#include "maps/choice.wgsl"
#include "maps/filters.wgsl"

@group(0) @binding(auto) var tintAtlas: texture_2d_array<f32>;

// To the right, downwards, and along the axis of one of a spot or point light's tiles. A cube's are the world's axes.
fn toTile(light: u32, face: u32, v: vec3f) -> vec3f {
  if (has(FEATURE_SPOTS) && lights.list[light].maps.tileCount != CUBE_TILES) { return v * lights.list[light].lightFromWorld; }
  let turned = select(select(v.yxz, v.xzy, face < 4u), v.zyx, face < 2u);
  let side = select(1.0, -1.0, (face & 1u) != 0u);
  return turned * vec3f(side, -1.0, side);
}

// `tile` is counted from `first`.
fn tileVisibility(light: u32, first: u32, tile: u32, position: vec3f, normal: vec3f, incoming: Incidence) -> f32 {
  var f: Footprint;
  if (has(FEATURE_SUNS)) {
    var border = PCF_BORDER_TEXELS;
    if (has(FEATURE_PCSS)) { border = lights.list[light].maps.borderTexels; }
    f = footprintIn(first + tile, position, normal, incoming.direction, border - 0.5);
  } else {
    let away = incoming.direction * -incoming.distance;
    f = localFootprint(first + tile, toTile(light, tile, away), toTile(light, tile, normal), incoming.distance);
  }
  let texelSize = lights.list[light].maps.texelSize;
  // Only the sun's texels grow as large as a wall is thick.
  if (isSun(light) && isCloselyCovered(first + tile, f, normal, texelSize)) { return 0.0; }
  if (has(FEATURE_PCSS) && lights.list[light].maps.filtering == FILTER_PCSS) {
    return softVisibility(mapAtlas, f, texelSize, lights.list[light].radius, isSun(light), lights.list[light].maps.borderTexels - 2.0);
  }
  if (has(FEATURE_PCF) && (!has(FEATURE_HARD_MAPS) || lights.list[light].maps.filtering == FILTER_PCF)) { return pcfVisibility(mapAtlas, f, texelSize); }
  return hardVisibility(mapAtlas, f);
}

// A tile's shadow, blended with the next one's where one cascade gives way to another.
fn cascadedShadow(light: u32, first: u32, choice: TileChoice, position: vec3f, normal: vec3f, incoming: Incidence) -> f32 {
  var shadow = 0.0;
  var tile = choice.tile;
  var weight = 1.0 - choice.blend;
  loop {
    if (tile < lights.list[light].maps.tileCount) { shadow += weight * (1.0 - tileVisibility(light, first, tile, position, normal, incoming)); }
    continuing {
      tile++;
      weight = choice.blend;
      break if weight == 0.0 || tile > choice.tile + 1u;
    }
  }
  return shadow;
}

// `first` is the first tile of one of the light's depth sets.
fn mapVisibility(light: u32, first: u32, choice: TileChoice, position: vec3f, normal: vec3f, incoming: Incidence) -> f32 {
  var shadow = 0.0;
  if (first != NO_TILE) {
    if (has(FEATURE_SUNS)) {
      shadow = cascadedShadow(light, first, choice, position, normal, incoming);
    } else {
      shadow = 1.0 - tileVisibility(light, first, choice.tile, position, normal, incoming);
    }
  }
  return 1.0 - shadow * lights.list[light].maps.strength;
}

// The colour that translucent casters leave of the light.
fn tintAt(light: u32, choice: TileChoice, position: vec3f, normal: vec3f, toLight: vec3f) -> vec3f {
  let first = lights.list[light].maps.tint;
  let count = lights.list[light].maps.tileCount;
  if (first == NO_TILE || choice.tile >= count) { return vec3f(1.0); }
  let f = footprintIn(first + choice.tile, position, normal, toLight, 1.5);
  let uv = f.texel / vec2f(textureDimensions(tintAtlas));
  let nearest = textureGather(3, tintAtlas, linearSampler, uv, f.page);
  // A pane must not tint itself. Its depth is stored as a half float, and read up to a texel away.
  let bias = abs(f.depth) * 2e-3 + abs(f.gradient.x) + abs(f.gradient.y) + f.depthPerMetre / f.texelsPerMetre;
  let behind = any(nearest > vec4f(max(f.depth + bias, 0.0) * TINT_DEPTH_SCALE));
  let fade = select(1.0, 1.0 - choice.blend, choice.tile + 1u == count) * lights.list[light].maps.strength;
  return mix(vec3f(1.0), textureSampleLevel(tintAtlas, linearSampler, uv, f.page, 0.0).rgb, f32(behind) * fade);
}
