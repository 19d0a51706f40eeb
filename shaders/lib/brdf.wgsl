// Lambert diffuse under a GGX lobe, with height-correlated Smith visibility and Schlick's Fresnel term.

const PI = 3.14159265;
// A punctual light on a smoother surface would make a highlight smaller than a pixel, which sparkles.
const MIN_ROUGHNESS = 0.06;

struct Brdf {
  diffuse: vec3f,
  f0: vec3f,
  alphaSquared: f32,
  normal: vec3f,
  toEye: vec3f,
  nDotV: f32,
  // The view's half of the Smith term, which is the same for every light.
  smithView: f32,
  // Returns the light that bounces more than once between microfacets, without which rough metal is too dark.
  multiScatter: vec3f,
}

fn makeBrdf(albedo: vec3f, metallic: f32, roughness: f32, normal: vec3f, toEye: vec3f) -> Brdf {
  let clamped = max(roughness, MIN_ROUGHNESS);
  let alphaSquared = clamped * clamped * clamped * clamped;
  let nDotV = max(dot(normal, toEye), 1e-4);
  let smithView = sqrt(alphaSquared + (1.0 - alphaSquared) * nDotV * nDotV);
  let f0 = mix(vec3f(0.04), albedo, metallic);
  // A fit to 1 / E - 1, where E is the lobe's albedo for a perfect mirror (Turquin 2019).
  let lost = 2.2 * alphaSquared * mix(0.15, 1.0, nDotV);
  return Brdf(albedo * (1.0 - metallic), f0, alphaSquared, normal, toEye, nDotV, smithView, 1.0 + f0 * lost);
}

// The BRDF times pi.
fn reflectance(brdf: Brdf, toLight: vec3f, nDotL: f32) -> vec3f {
  // The half vector is never formed: its two dot products follow from those of the light and the eye.
  let lDotV = dot(toLight, brdf.toEye);
  let inverseLength = inverseSqrt(max(2.0 + 2.0 * lDotV, 1e-8));
  let nDotH = saturate((nDotL + brdf.nDotV) * inverseLength);
  let grazing = saturate(1.0 - (1.0 + lDotV) * inverseLength);

  let a2 = brdf.alphaSquared;
  let lobe = nDotH * nDotH * (a2 - 1.0) + 1.0;
  let smith = nDotL * brdf.smithView + brdf.nDotV * sqrt(a2 + (1.0 - a2) * nDotL * nDotL);
  let grazing2 = grazing * grazing;
  let fresnel = mix(brdf.f0, vec3f(1.0), grazing2 * grazing2 * grazing);
  return brdf.diffuse + fresnel * brdf.multiScatter * (0.5 * a2 / max(lobe * lobe * smith, 1e-12));
}
