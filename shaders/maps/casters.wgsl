// Draws casters into a tile of an atlas. The viewport is the tile.
#include "lib/instance.wgsl"
#include "lib/material.wgsl"
#include "maps/tile.wgsl"

fn tileClip(entry: u32, local: vec3f) -> vec4f {
  return tiles[entryView(entry)].clipFromWorld * vec4f(worldPosition(entryInstance(entry), local), 1.0);
}

@vertex
fn solidVertex(@location(0) entry: u32, @location(1) local: vec3f) -> @builtin(position) vec4f {
  return tileClip(entry, local);
}

struct TexturedVertex {
  @builtin(position) clip: vec4f,
  @location(0) cutout: vec4f,
  @location(1) color: vec3f,
}

@vertex
fn texturedVertex(
  @location(0) entry: u32,
  @location(1) local: vec3f,
  @location(4) color: vec4f,
  @location(5) uvs: vec4f,
) -> TexturedVertex {
  let material = instances[entryInstance(entry)].material;
  return TexturedVertex(tileClip(entry, local), cutoutOf(material, color, uvs), color.rgb * materials[material].color.rgb);
}

@fragment
fn cutoutFragment(in: TexturedVertex) {
  if (casterTexel(in.cutout).a * in.cutout.z < in.cutout.w) { discard; }
}

// Blending multiplies the panes' colours, and keeps the depth of the one nearest the light.
@fragment
fn tintFragment(in: TexturedVertex) -> @location(0) vec4f {
  let texel = casterTexel(in.cutout);
  let alpha = saturate(texel.a * in.cutout.z);
  if (alpha < 1.0 / 255.0) { discard; }
  return vec4f(transmittance(texel.rgb * in.color, alpha), in.clip.z * TINT_DEPTH_SCALE);
}
