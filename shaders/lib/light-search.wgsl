// Finds the lights that reach a point: candidates from the grid (src/frame/light-grid.ts), then an exact test.
#include "lib/lights.wgsl"

@group(0) @binding(auto) var<storage> lightGrid: array<u32>;

struct LightSearch {
  // Where the point's three slices start in the grid.
  slices: vec3u,
  word: u32,
  // A bit for each of that word's 32 lights that is yet to be tested.
  bits: u32,
}

fn candidatesIn(slices: vec3u, word: u32) -> u32 {
  return lightGrid[slices.x + word] & lightGrid[slices.y + word] & lightGrid[slices.z + word];
}

// `skipped` has a bit for each of the first 32 lights that need not be tested.
fn startSearch(position: vec3f, skipped: u32) -> LightSearch {
  if (!has(FEATURE_LIGHT_GRID)) { return LightSearch(vec3u(), 0u, ~skipped); }
  let slice = clamp((position - lights.gridLower) * lights.gridScale, vec3f(0.0), vec3f(f32(LIGHT_GRID_SLICES - 1u)));
  let slices = (vec3u(slice) + vec3u(0u, 1u, 2u) * LIGHT_GRID_SLICES) * LIGHT_WORDS;
  return LightSearch(slices, 0u, candidatesIn(slices, 0u) & ~skipped);
}

fn hasMoreWords(search: LightSearch) -> bool {
  return has(FEATURE_MANY_LIGHTS) && (search.word + 1u) * 32u < lights.count;
}

fn isOver(search: LightSearch) -> bool {
  return !has(FEATURE_LIGHT_GRID) || (search.bits == 0u && !hasMoreWords(search));
}

// A stack of up to four lights, numbered from 1. An array would be indexed, and so leave the registers.
alias LightStack = vec4u;

fn shinesOn(light: u32, position: vec3f, normal: vec3f) -> bool {
  let toLight = offsetToLight(light, position);
  let distanceSquared = dot(toLight, toLight);
  var inside = min(dot(normal, toLight), 1.0 - distanceSquared * lights.list[light].inverseRangeSquared);
  if (has(FEATURE_SPOTS)) { inside = min(inside, dot(lights.list[light].cone, vec4f(-toLight, sqrt(distanceSquared)))); }
  return inside > 0.0;
}

// Read from a float's exponent, since compilers may spell `firstTrailingBit` out as a five-step search.
fn lowestBit(bits: u32) -> u32 {
  return (bitcast<u32>(f32(bits & (0u - bits))) >> 23u) - 127u;
}

fn pushIfShining(found: LightStack, light: u32, candidate: bool, position: vec3f, normal: vec3f) -> LightStack {
  return select(found, LightStack(light + 1u, found.xyz), candidate & shinesOn(light, position, normal));
}

// Goes on until the search is over or the stack is full.
fn gatherLights(search: ptr<function, LightSearch>, position: vec3f, normal: vec3f) -> LightStack {
  var found = LightStack();
  if (!has(FEATURE_LIGHT_GRID)) {
    found = pushIfShining(found, 0u, (search.bits & 1u) != 0u, position, normal);
    found = pushIfShining(found, 1u, (search.bits & 2u) != 0u, position, normal);
    found = pushIfShining(found, 2u, (search.bits & 4u) != 0u, position, normal);
    return pushIfShining(found, 3u, (search.bits & 8u) != 0u, position, normal);
  }
  loop {
    if (search.bits == 0u && hasMoreWords(*search)) {
      search.word++;
      search.bits = candidatesIn(search.slices, search.word);
    }
    loop {
      if (search.bits != 0u) {
        let light = search.word * 32u + lowestBit(search.bits);
        found = pushIfShining(found, light, true, position, normal);
        search.bits &= search.bits - 1u;
      }
      continuing {
        break if search.bits == 0u || found.w != 0u;
      }
    }
    continuing {
      break if isOver(*search) || found.w != 0u;
    }
  }
  return found;
}
