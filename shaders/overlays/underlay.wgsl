// What is drawn just before a blended surface. src/frame/item.ts names the kinds.
#include "lib/blend.wgsl"
#include "lib/offset.wgsl"

struct UnderlayVertex {
  @invariant @builtin(position) clip: vec4f,
  @location(0) color: vec4f,
  @location(1) uv: vec2f,
  @location(2) @interpolate(flat) material: u32,
}

@vertex
fn underlayVertex(
  @location(0) entry: u32,
  @location(1) local: vec3f,
  @location(2) normal: vec4f,
  @location(4) color: vec4f,
  @location(5) uvs: vec4f,
) -> UnderlayVertex {
  let instance = entryInstance(entry);
  let material = instances[instance].material;
  let clip = offsetClipPosition(entry, worldPosition(instance, local), worldNormal(instance, normal.xyz));
  return UnderlayVertex(clip, color * materials[material].color, slotUv(material, SLOT_COLOR, uvs), material);
}

// Where the surface is clear, what lies behind it must still show.
@fragment
fn depthFragment(@location(0) color: vec4f, @location(1) uv: vec2f) {
  if (color.a * textureSample(colorTexture, colorSampler, uv).a < 1.0 / 64.0) { discard; }
}

// What shows of the light behind it. `clear` is the share of the surface itself that transmits.
fn passedThrough(color: vec3f, cover: f32, clear: f32) -> vec3f {
  return mix(vec3f(1.0), color * clear, cover);
}

// A blend has one factor for all three channels, and shading gives it the largest. This multiplies in the rest.
@fragment
fn tintFragment(@location(0) factor: vec4f, @location(1) uv: vec2f, @location(2) @interpolate(flat) material: u32) -> @location(0) vec4f {
  let color = factor * textureSample(colorTexture, colorSampler, uv);
  let passed = passedThrough(color.rgb, coverOf(material, color.a), materials[material].transmission * (1.0 - materials[material].metallic));
  let hue = (passed + 1e-5) / (largest(passed) + 1e-5);
  return vec4f(encodeSrgb(hue * LIGHT_BACKDROP) / encodeSrgb(vec3f(LIGHT_BACKDROP)), 1.0);
}
