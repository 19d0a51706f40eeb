// The vertex stage of shading, and what a material makes of a fragment.
#include "lib/cutout.wgsl"
#include "lib/features.wgsl"
#include "lib/offset.wgsl"
#include "overlays/stub.wgsl"

// Keeps the square of a pixel's area above the smallest float, even on a model that is millimetres across.
const DERIVATIVE_SCALE = 1024.0;

// Only cut-outs and blended surfaces can have a polygon offset, or be drawn on top.
override OFFSETS: bool = true;

struct SurfaceVertex {
  @invariant @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) normal: vec4f,
  @location(2) tangent: vec4f,
  @location(3) color: vec4f,
  @location(4) uvs: vec4f,
  @location(5) @interpolate(flat) ids: vec4u,
  @location(6) @interpolate(flat) eyePosition: vec3f,
  @location(7) @interpolate(flat) factors: vec3f,
  @location(8) moreUvs: vec4f,
  @location(9) lastUvs: vec4f,
}

// Whatever a derivative is taken of comes from the vertex stage. Lavapipe reads no buffer for the lanes that lie
// outside a triangle, and a tile GPU fetches a texel early only if its UV needs no arithmetic.
struct SurfaceFragment {
  @builtin(position) pixel: vec4f,
  @builtin(front_facing) counterClockwise: bool,
  @location(0) position: vec3f,
  // w is the terminator width.
  @location(1) normal: vec4f,
  @location(2) tangent: vec4f,
  @location(3) color: vec4f,
  // With FEATURE_UV_TRANSFORMS, these and the two below hold the UV of each slot in turn.
  @location(4) uvs: vec4f,
  // The material, the instance's flags, the eye, and the material's flags.
  @location(5) @interpolate(flat) ids: vec4u,
  @location(6) @interpolate(flat) eyePosition: vec3f,
  // Metallic, roughness, and the alpha cutoff.
  @location(7) @interpolate(flat) factors: vec3f,
  @location(8) moreUvs: vec4f,
  @location(9) lastUvs: vec4f,
}

fn slotPairUvs(material: u32, first: u32, uvs: vec4f) -> vec4f {
  return vec4f(slotUv(material, first, uvs), slotUv(material, first + 1u, uvs));
}

@vertex
fn surfaceVertex(
  @location(0) entry: u32,
  @location(1) local: vec3f,
  @location(2) normal: vec4f,
  @location(3) tangent: vec4f,
  @location(4) color: vec4f,
  @location(5) uvs: vec4f,
) -> SurfaceVertex {
  let instance = instances[entryInstance(entry)];
  var out: SurfaceVertex;
  let unitNormal = worldNormal(entryInstance(entry), normal.xyz);
  out.position = widenLine(entry, worldPosition(entryInstance(entry), local), uvs);
  if (OFFSETS) { out.clip = offsetClipPosition(entry, out.position, unitNormal); } else { out.clip = clipPosition(entry, out.position); }

  let x = instance.worldFromLocal[0].xyz;
  let y = instance.worldFromLocal[1].xyz;
  let z = instance.worldFromLocal[2].xyz;
  let handedness = select(1.0, -1.0, dot(x, cross(y, z)) < 0.0);
  out.normal = vec4f(unitNormal * handedness, normal.w);
  if (has(FEATURE_NORMAL_TEXTURE)) {
    out.tangent = vec4f(normalizeOrZero(tangent.xyz * mat3x3f(x, y, z)), tangent.w * handedness);
  }
  out.color = color * materials[instance.material].color;
  out.uvs = uvs;
  if (has(FEATURE_UV_TRANSFORMS)) {
    out.uvs = slotPairUvs(instance.material, 0u, uvs);
    out.moreUvs = slotPairUvs(instance.material, 2u, uvs);
    out.lastUvs = slotPairUvs(instance.material, 4u, uvs);
  }
  out.ids = vec4u(instance.material, instance.flags ^ frame.eyes[entryView(entry)].mirroring, entryView(entry), materials[instance.material].flags);
  out.eyePosition = frame.eyes[entryView(entry)].position;
  // The pipeline that can draw anything sends solid surfaces the way of cut-outs too.
  let cutoff = select(NO_CUTOFF, materials[instance.material].alphaCutoff, (instance.flags & INSTANCE_CUTOUT) != 0u);
  out.factors = vec3f(materials[instance.material].metallic, materials[instance.material].roughness, cutoff);
  return out;
}

struct Surface {
  position: vec3f,
  toEye: vec3f,
  // The triangle's own normal, and the one that shades. Both are on the eye's side.
  faceNormal: vec3f,
  normal: vec3f,
  // Its dot product with (direction to a light, 1) rises from 0 to 1 across the terminator.
  terminator: vec4f,
  color: vec4f,
  emissive: vec3f,
  metallic: f32,
  roughness: f32,
  occlusion: f32,
  flags: u32,
  isBack: bool,
}

fn uvOf(in: SurfaceFragment, slot: u32) -> vec2f {
  if (!has(FEATURE_UV_TRANSFORMS)) { return in.uvs.xy; }
  let pair = select(select(in.lastUvs, in.moreUvs, slot < 4u), in.uvs, slot < 2u);
  return select(pair.xy, pair.zw, slot % 2u == 1u);
}

fn mappedNormal(in: SurfaceFragment, normal: vec3f) -> vec3f {
  let uv = uvOf(in, SLOT_NORMAL);
  let texel = textureSample(normalTexture, normalSampler, uv).xyz * 2.0 - 1.0;

  // Without tangents, the frame comes from how position and UV change across the pixel (Schüler 2006).
  let acrossX = cross(normal, dpdx(in.position));
  let acrossY = cross(dpdy(in.position), normal);
  let side = sign(dot(acrossY, dpdx(in.position)));
  let alongU = normalizeOrZero(acrossY * dpdx(uv.x) + acrossX * dpdy(uv.x)) * side;
  let alongV = normalizeOrZero(acrossY * dpdx(uv.y) + acrossX * dpdy(uv.y)) * side;

  let given = abs(in.tangent.w) > 0.5;
  let tangent = select(alongU, normalizeOrZero(in.tangent.xyz), given);
  // An image's V runs downwards, and a normal map's green upwards.
  let bitangent = select(-alongV, cross(normal, tangent) * sign(in.tangent.w), given);
  let scale = materials[in.ids.x].normalScale;
  return normalizeOrZero((tangent * texel.x + bitangent * texel.y) * scale + normal * texel.z);
}

fn surfaceOf(in: SurfaceFragment) -> Surface {
  let material = in.ids.x;
  var s: Surface;
  s.position = in.position;
  s.toEye = normalize(in.eyePosition - in.position);
  s.flags = in.ids.w;
  s.isBack = in.counterClockwise == ((in.ids.y & INSTANCE_MIRRORED) != 0u);

  let side = select(1.0, -1.0, s.isBack);
  let across = normalizeOrZero(cross(dpdx(in.position) * DERIVATIVE_SCALE, dpdy(in.position) * DERIVATIVE_SCALE));
  s.faceNormal = faceForward(across, -s.toEye, across);
  var front = normalizeOrZero(in.normal.xyz);
  if (has(FEATURE_FLAT)) { front = select(front, s.faceNormal * side, all(in.normal.xyz == vec3f(0.0))); }
  s.normal = front * side;
  s.terminator = vec4f(s.normal, -0.75 * in.normal.w) * (1.0 / (1.25 * abs(in.normal.w) + 1e-3));
  if (has(FEATURE_NORMAL_TEXTURE)) {
    s.normal = select(s.normal, mappedNormal(in, front) * side, (s.flags & MATERIAL_NORMAL_MAPPED) != 0u);
  }

  s.color = in.color;
  s.roughness = in.factors.y;
  if (has(FEATURE_METAL)) { s.metallic = in.factors.x; }
  s.occlusion = 1.0;
  if (has(FEATURE_COLOR_TEXTURE)) {
    s.color *= textureSample(colorTexture, colorSampler, uvOf(in, SLOT_COLOR));
  }
  if (has(FEATURE_METALLIC_ROUGHNESS_TEXTURE)) {
    let uv = uvOf(in, SLOT_METALLIC_ROUGHNESS);
    let texel = textureSample(metallicRoughnessTexture, metallicRoughnessSampler, uv);
    s.roughness *= texel.g;
    if (has(FEATURE_METAL)) { s.metallic *= texel.b; }
  }
  if (has(FEATURE_OCCLUSION_TEXTURE)) {
    let texel = textureSample(occlusionTexture, occlusionSampler, uvOf(in, SLOT_OCCLUSION));
    s.occlusion = mix(1.0, texel.r, materials[material].occlusionStrength);
  }
  if (has(FEATURE_EMISSIVE)) {
    s.emissive = materials[material].emissive * textureSample(emissiveTexture, emissiveSampler, uvOf(in, SLOT_EMISSIVE)).rgb;
  }
  return s;
}

struct CutoutColor {
  @location(0) color: vec4f,
  @builtin(sample_mask) samples: u32,
}

fn foliageOf(in: SurfaceFragment, surface: Surface) -> Foliage {
  return foliageAt(vec4f(uvOf(in, SLOT_COLOR), in.color.a, in.factors.z), surface.color.a);
}

// A cut-out lies in front of what shows through its holes, so the depth test alone would let it paint them over.
// The slack makes sure, however each shader rounds, of every sample to which the cut-out gave its depth.
fn samplesOf(in: SurfaceFragment, foliage: Foliage) -> u32 {
  return uncutSamples(foliage, in.pixel.xy, 1.0 / 64.0);
}
