// Shading is compiled once with every feature, which can draw anything, and again with only those that a
// draw's material and lights use. Code under a feature must therefore do no harm when it is compiled but unused.

const FEATURE_COLOR_TEXTURE = 0x1u;
const FEATURE_METALLIC_ROUGHNESS_TEXTURE = 0x2u;
const FEATURE_NORMAL_TEXTURE = 0x4u;
const FEATURE_OCCLUSION_TEXTURE = 0x8u;
const FEATURE_EMISSIVE = 0x10u;
const FEATURE_FLAT = 0x20u;
const FEATURE_LIT = 0x40u;
// The pipeline draws both sides, and the shader discards the backs of one-sided materials.
const FEATURE_SHADER_CULLING = 0x80u;

// Some texture is transformed, or uses the second UV set.
const FEATURE_UV_TRANSFORMS = 0x100u;
const FEATURE_FOG = 0x200u;
const FEATURE_BEAMS = 0x400u;
const FEATURE_AMBIENT_OCCLUSION = 0x800u;
const FEATURE_CONTACT = 0x1000u;

// At least one light, more than one, more than FEW_LIGHTS, and more than 32.
const FEATURE_LIGHTS = 0x2000u;
const FEATURE_SEVERAL_LIGHTS = 0x4000u;
const FEATURE_LIGHT_GRID = 0x8000u;
const FEATURE_MANY_LIGHTS = 0x10000u;
const FEATURE_SPOTS = 0x20000u;
const FEATURE_COOKIES = 0x40000u;
const FEATURE_SUNS = 0x80000u;

const FEATURE_VOLUMES = 0x100000u;
// Volumes' shadows are read from the mask.
const FEATURE_MASK = 0x200000u;
const FEATURE_MAPS = 0x400000u;
const FEATURE_HYBRID_MAPS = 0x800000u;
const FEATURE_TINT = 0x1000000u;
const FEATURE_HARD_MAPS = 0x2000000u;
const FEATURE_PCF = 0x4000000u;
const FEATURE_PCSS = 0x8000000u;
// A technique that is linked in has work to do for each light. One that does not arrive is then worth skipping.
const FEATURE_SHADOW_LOOKUPS = 0x10000000u;
// The material is at least partly metal, and so mirrors the ambient light.
const FEATURE_METAL = 0x20000000u;
const EVERY_FEATURE = 0x3fffffffu;

const ANY_MAPS = FEATURE_MAPS | FEATURE_HYBRID_MAPS | FEATURE_TINT;
const SELF_SHADOWING = FEATURE_VOLUMES | FEATURE_MAPS;
// With any of these, shading a fragment twice costs more than laying its depth down first.
const DEFERRED_FEATURES = FEATURE_SHADOW_LOOKUPS | FEATURE_SEVERAL_LIGHTS;

override FEATURES: u32 = EVERY_FEATURE;

fn has(feature: u32) -> bool {
  return (FEATURES & feature) != 0u;
}
