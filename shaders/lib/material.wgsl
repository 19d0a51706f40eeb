// glTF's metallic-roughness material. Slots without a texture hold a white one.

const SLOT_COLOR = 0u;
const SLOT_METALLIC_ROUGHNESS = 1u;
const SLOT_NORMAL = 2u;
const SLOT_OCCLUSION = 3u;
const SLOT_EMISSIVE = 4u;
const SLOT_LIGHT_MAP = 5u;
const SLOT_COUNT = 6u;

const MATERIAL_DOUBLE_SIDED = 1u;
const MATERIAL_UNLIT = 2u;
const MATERIAL_NORMAL_MAPPED = 4u;
const MATERIAL_LIGHT_MAPPED = 8u;
// Its alpha is a share of the colour, and is not tested against the cutoff.
const MATERIAL_BLENDS = 16u;
const MATERIAL_ADDITIVE = 32u;
const MATERIAL_ON_TOP = 64u;

// The cutoff of an opaque material, far enough below 0 that no edge is smoothed.
const NO_CUTOFF = -4.0;

// Picks a UV set and transforms it, in one: (uv0, uv1) * matrix + offset.
struct UvTransform {
  matrix: mat2x4f,
  offset: vec2f,
}

struct Material {
  color: vec4f,
  emissive: vec3f,
  flags: u32,
  metallic: f32,
  roughness: f32,
  normalScale: f32,
  occlusionStrength: f32,
  alphaCutoff: f32,
  transmission: f32,
  polygonOffset: f32,
  lightMapIntensity: f32,
  shadowOpacity: f32,
  uvTransforms: array<UvTransform, SLOT_COUNT>,
}

@group(0) @binding(auto) var<storage> materials: array<Material>;

@group(1) @binding(auto) var colorTexture: texture_2d<f32>;
@group(1) @binding(auto) var colorSampler: sampler;
@group(1) @binding(auto) var metallicRoughnessTexture: texture_2d<f32>;
@group(1) @binding(auto) var metallicRoughnessSampler: sampler;
@group(1) @binding(auto) var normalTexture: texture_2d<f32>;
@group(1) @binding(auto) var normalSampler: sampler;
@group(1) @binding(auto) var occlusionTexture: texture_2d<f32>;
@group(1) @binding(auto) var occlusionSampler: sampler;
@group(1) @binding(auto) var emissiveTexture: texture_2d<f32>;
@group(1) @binding(auto) var emissiveSampler: sampler;

fn slotUv(material: u32, slot: u32, uvs: vec4f) -> vec2f {
  let transform = materials[material].uvTransforms[slot];
  return uvs * transform.matrix + transform.offset;
}

// What an alpha test interpolates: the colour texture's UV, the alpha that multiplies it, and the cutoff.
// Glass has no cutoff. It is given as a pane of half its alpha, with the share that it transmits, negated.
fn cutoutOf(material: u32, color: vec4f, uvs: vec4f) -> vec4f {
  let alpha = color.a * materials[material].color.a;
  let transmission = materials[material].transmission;
  let glass = vec2f(alpha * 0.5, transmission * (materials[material].metallic - 1.0));
  return vec4f(slotUv(material, SLOT_COLOR, uvs), select(vec2f(alpha, materials[material].alphaCutoff), glass - vec2f(0.0, 1e-6), transmission > 0.0));
}

// Shadows read the full-size image: a mipmap would thin out the bars of a fence as a map's resolution changed.
fn casterTexel(cutout: vec4f) -> vec4f {
  let texel = textureSampleLevel(colorTexture, colorSampler, cutout.xy, 0.0);
  // A pane of alpha 1/2 passes 75% of its colour, and glass all but the 4% that it reflects.
  return vec4f(texel.rgb * select(1.0, cutout.w * (-0.96 / 0.75), cutout.w < 0.0), texel.a);
}

// What a blended surface lets through. Clear at alpha 0 and opaque at 1; at a half, it passes most of its own colour.
fn transmittance(color: vec3f, alpha: f32) -> vec3f {
  return (1.0 - alpha * alpha) * mix(vec3f(1.0), color, saturate(alpha * 2.0));
}
