// What each light holds of its maps. It lies beside the light, where a GPU finds it at a constant address.

const NO_TILE = 0xffffffffu;
const CUBE_TILES = 6u;

const FILTER_HARD = 0u;
const FILTER_PCF = 1u;
const FILTER_PCSS = 2u;

struct LightMaps {
  cascadeEnds: vec4f,
  // The first tile of each set in src/frame/maps/light-maps.ts, or NO_TILE.
  main: u32,
  hybrid: u32,
  tint: u32,
  tileCount: u32,
  strength: f32,
  filtering: u32,
  borderTexels: f32,
  // One over the size of the atlas.
  texelSize: vec2f,
}
