// Moves a surface's depth, and nothing else, for a polygon offset or to put it on top. Doing so in the vertex
// stage spares every pass a pipeline for each offset.
#include "lib/material.wgsl"
#include "lib/stereo.wgsl"

fn normalizeOrZero(v: vec3f) -> vec3f {
  return v * inverseSqrt(dot(v, v) + 1e-37);
}

// Normals go by the cofactor matrix, which exists even where a scale is zero. A mirror turns the result round.
fn worldNormal(instance: u32, local: vec3f) -> vec3f {
  let m = instances[instance].worldFromLocal;
  return normalizeOrZero(local * mat3x3f(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz)));
}

// The width of a pixel, a metre along the eye's axis.
fn pixelMetres(entry: u32) -> f32 {
  return length(frame.eyes[entryView(entry)].rayFromPixel[0]);
}

fn offsetClipPosition(entry: u32, world: vec3f, normal: vec3f) -> vec4f {
  var clip = clipPosition(entry, world);
  let material = instances[entryInstance(entry)].material;
  let offset = materials[material].polygonOffset;
  if (offset != 0.0) {
    // Depth is near / w. Over a plane at a distance h from the eye, it changes by at most near × pixelMetres / h from
    // one pixel to the next. A step of the offset is a quarter of that.
    let fromEye = world - frame.eyes[entryView(entry)].position;
    let h = max(abs(dot(normal, fromEye)), length(fromEye) / 32.0);
    clip.z *= 1.0 - 0.25 * offset * pixelMetres(entry) * clip.w / h;
  }
  // All its depths are squeezed up against the near plane, which still clips where it did.
  if ((materials[material].flags & MATERIAL_ON_TOP) != 0u) { clip.z = mix(clip.w, clip.z, 1.0 / 256.0); }
  return clip;
}
