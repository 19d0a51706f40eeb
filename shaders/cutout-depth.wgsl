// As depth.wgsl, for surfaces that have holes or a polygon offset.
#include "lib/cutout.wgsl"
#include "lib/offset.wgsl"

struct CutoutVertex {
  @invariant @builtin(position) clip: vec4f,
  @location(0) cutout: vec4f,
}

@vertex
fn cutoutVertex(
  @location(0) entry: u32,
  @location(1) local: vec3f,
  @location(2) normal: vec4f,
  @location(4) color: vec4f,
  @location(5) uvs: vec4f,
) -> CutoutVertex {
  var out: CutoutVertex;
  let instance = entryInstance(entry);
  out.clip = offsetClipPosition(entry, worldPosition(instance, local), worldNormal(instance, normal.xyz));
  out.cutout = cutoutOf(instances[instance].material, color, uvs);
  return out;
}

struct Coverage {
  @location(1) tag: f32,
  @builtin(sample_mask) samples: u32,
}

@fragment
fn cutoutFragment(@builtin(position) pixel: vec4f, @location(0) cutout: vec4f) -> Coverage {
  let alpha = textureSample(colorTexture, colorSampler, cutout.xy).a * cutout.z;
  return Coverage(tagOf(pixel.z), uncutSamples(foliageAt(cutout, alpha), pixel.xy, 0.0));
}
