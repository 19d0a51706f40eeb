// Lambert diffuse under a GGX lobe, with Schlick's Fresnel term and Hammon's fit to Smith visibility.
// Whatever does not depend on the light is worked out once for the fragment.

const PI = 3.14159265;
// A punctual light on a smoother surface would make a highlight smaller than a pixel, which sparkles.
const MIN_ROUGHNESS = 0.06;
// What all but metals reflect head-on.
const DIELECTRIC_F0 = 0.04;

struct Brdf {
  diffuse: vec3f,
  // What a smooth surface would reflect head-on.
  f0: vec3f,
  // The lobe's colour seen head-on, and what is added to that at a grazing angle.
  specular: vec3f,
  grazing: vec3f,
  alphaSquared: f32,
  toEye: vec3f,
  nDotV: f32,
  // The visibility term is 1 / (smith.x * N·L + smith.y), with the lobe's own scale folded in.
  smith: vec2f,
}

// A fit to 1 / E - 1, where E is the lobe's albedo for a perfect mirror (Turquin 2019).
fn lostToBounces(alphaSquared: f32, nDotV: f32) -> f32 {
  return alphaSquared * mix(0.3, 2.2, nDotV);
}

fn makeBrdf(albedo: vec3f, metallic: f32, roughness: f32, normal: vec3f, toEye: vec3f) -> Brdf {
  let clamped = max(roughness, MIN_ROUGHNESS);
  let alpha = clamped * clamped;
  let alphaSquared = alpha * alpha;
  let nDotV = abs(dot(normal, toEye)) + 1e-4;
  let smith = vec2f(mix(2.0 * nDotV, 1.0, alpha), alpha * nDotV) * (2.0 / alphaSquared);

  // Returns the light that bounces more than once between microfacets, without which rough metal is too dark.
  let f0 = mix(vec3f(DIELECTRIC_F0), albedo, metallic);
  let gain = 1.0 + f0 * lostToBounces(alphaSquared, nDotV);
  return Brdf(albedo * (1.0 - metallic), f0, f0 * gain, (1.0 - f0) * gain, alphaSquared, toEye, nDotV, smith);
}

// Fresnel's term over the whole lobe. Roughness takes away its rise at a grazing angle.
fn meanFresnel(f0: vec3f, nDotV: f32, roughness: f32) -> vec3f {
  let slant = 1.0 - nDotV;
  let slantSquared = slant * slant;
  return mix(f0, max(f0, vec3f(1.0 - roughness)), slantSquared * slantSquared * slant);
}

// `lobe` is pi times the facets' density and their visibility, and `slant` is 1 - V·H.
fn reflectanceWith(brdf: Brdf, lobe: f32, slant: f32) -> vec3f {
  let slantSquared = slant * slant;
  return brdf.diffuse + brdf.specular * lobe + brdf.grazing * (lobe * slantSquared * slantSquared * slant);
}

// The BRDF times pi.
fn reflectance(brdf: Brdf, toLight: vec3f, nDotL: f32) -> vec3f {
  // The half vector is never formed: its two dot products follow from those of the light and the eye.
  let halfLengthSquared = 1.0001 + dot(toLight, brdf.toEye);
  let inverseLength = inverseSqrt(2.0 * halfLengthSquared);
  let nDotH = min((nDotL + brdf.nDotV) * inverseLength, 1.0);

  let spread = 1.0 - nDotH * nDotH + nDotH * nDotH * brdf.alphaSquared;
  let lobe = 1.0 / (spread * spread * (brdf.smith.x * nDotL + brdf.smith.y));
  return reflectanceWith(brdf, lobe, 1.0 - halfLengthSquared * inverseLength);
}
