// Finds the lights that reach a point: candidates from the grid (src/frame/light-grid.ts), then an exact test.
#include "area/stub.wgsl"
#include "lib/incidence.wgsl"

@group(0) @binding(auto) var<storage> lightGrid: array<u32>;

struct LightSearch {
  // Where the point's three slices start in the grid.
  slices: vec3u,
  word: u32,
  // A bit for each of that word's 32 lights that is yet to be tested.
  bits: u32,
}

fn fewBits() -> u32 {
  return (1u << lights.count) - 1u;
}

fn candidatesIn(slices: vec3u, word: u32) -> u32 {
  return lightGrid[slices.x + word] & lightGrid[slices.y + word] & lightGrid[slices.z + word];
}

// `skipped` has a bit for each of the first 32 lights that need not be tested.
fn startSearch(position: vec3f, skipped: u32) -> LightSearch {
  let slice = clamp((position - lights.gridLower) * lights.gridScale, vec3f(0.0), vec3f(f32(LIGHT_GRID_SLICES - 1u)));
  let slices = (vec3u(slice) + vec3u(0u, 1u, 2u) * LIGHT_GRID_SLICES) * LIGHT_WORDS;
  // The grid numbers all the frame's lights. A draw that has only a few of them tests each.
  return LightSearch(slices, 0u, select(candidatesIn(slices, 0u) & ~skipped, fewBits(), lights.count <= FEW_LIGHTS));
}

fn hasMoreWords(search: LightSearch) -> bool {
  return has(FEATURE_MANY_LIGHTS) && (search.word + 1u) * 32u < lights.count;
}

fn isOver(search: LightSearch) -> bool {
  return search.bits == 0u && !hasMoreWords(search);
}

// A stack of up to four lights, numbered from 1. An array would be indexed, and so leave the registers.
alias LightStack = vec4u;

fn shinesOn(light: u32, position: vec3f, normal: vec3f) -> bool {
  let path = pathTo(lights.list[light].sphere, position);
  var shines = (path.w < 1.0) & (dot(normal, path.xyz) > -areaRadius(light));
  if (has(FEATURE_SPOTS)) { shines &= dot(lights.list[light].cone, vec4f(-path.xyz, length(path.xyz))) > 0.0; }
  return shines;
}

// A bit for each of up to FEW_LIGHTS that shines on a point. Testing so few costs less than asking the grid.
fn shiningFew(hidden: u32, p: vec3f, n: vec3f) -> u32 {
  var shines = vec4(shinesOn(0u, p, n), shinesOn(1u, p, n), shinesOn(2u, p, n), shinesOn(3u, p, n));
  shines &= vec4u(0u, 1u, 2u, 3u) < vec4u(lights.count);
  if (has(FEATURE_MASK)) { shines &= (lights.fewVolumeBits & vec4u(hidden)) == vec4u(0u); }
  let bits = select(vec4u(0u), vec4u(1u, 2u, 4u, 8u), shines);
  return bits.x | bits.y | bits.z | bits.w;
}

// Goes on until the search is over or the stack is full.
fn gatherLights(search: ptr<function, LightSearch>, position: vec3f, normal: vec3f) -> LightStack {
  var found = LightStack();
  loop {
    if (search.bits == 0u && hasMoreWords(*search)) {
      search.word++;
      search.bits = candidatesIn(search.slices, search.word);
    }
    loop {
      if (search.bits != 0u) {
        let light = search.word * 32u + firstTrailingBit(search.bits);
        found = select(found, LightStack(light + 1u, found.xyz), shinesOn(light, position, normal));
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
