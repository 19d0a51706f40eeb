// Light that was worked out beforehand, and the shadows that fall on it now.
#replaces "baked/stub.wgsl"
#include "lib/brdf.wgsl"
#include "lib/surface.wgsl"

// Where less than this arrives, after exposure, shadows fade. They would otherwise end abruptly at a light's rim.
const FAINT_LUX = 0.02;

@group(1) @binding(auto) var lightMapTexture: texture_2d<f32>;
@group(1) @binding(auto) var lightMapSampler: sampler;

// Summed over the fragment's lights: what shadows block of each colour, and in w what would arrive without them.
var<private> shadowSums: vec4f;

// A light that the mask hides is just the one that darkens.
fn skipsHiddenLights(material: u32) -> bool {
  return materials[material].shadowOpacity == 0.0;
}

fn noteShadow(intensity: vec3f, arriving: f32, visible: vec3f) {
  shadowSums += vec4f(1.0 - visible, 1.0) * (arriving * dot(intensity, vec3f(1.0 / 3.0)));
}

// What multiplies an unlit colour, or falls on a lit surface. The lights must have been shaded first.
fn bakedLight(in: SurfaceFragment, unlit: bool) -> vec3f {
  let material = in.ids.x;
  let texel = textureSample(lightMapTexture, lightMapSampler, uvOf(in, SLOT_LIGHT_MAP)).rgb;
  // What a lit surface reflects at its face is not diffused.
  let mapped = texel * (materials[material].lightMapIntensity * select(1.0 - DIELECTRIC_F0, 1.0, unlit));
  let blocked = saturate(shadowSums.rgb / (shadowSums.w + FAINT_LUX / frame.exposure));
  let baked = select(vec3f(f32(unlit)), mapped, (in.ids.w & MATERIAL_LIGHT_MAPPED) != 0u);
  return baked * (1.0 - materials[material].shadowOpacity * blocked);
}
