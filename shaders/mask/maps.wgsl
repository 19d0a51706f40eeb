// Shadow maps' part in a mask. The surface that they fall on is worked out from the stored depth.
#replaces "mask/stub.wgsl"
#include "maps/shadow.wgsl"
#include "mask/stored.wgsl"

// WebGPU's standard pattern.
fn samplePlace(texel: vec2i, sample: u32) -> vec2f {
  let eighths = vec2f(vec4f(3.0, 7.0, 1.0, 5.0)[sample], 1.0 + 2.0 * f32(sample));
  return vec2f(texel) + select(eighths / 8.0, vec2f(0.5), SAMPLES == 1u);
}

// How depth changes along an axis. Of the two neighbours, the one nearer in depth is taken to be the same surface.
fn depthSlope(texel: vec2i, sample: u32, depth: f32, axis: vec2i) -> f32 {
  let ahead = textureLoad(storedDepth, texel + axis, sample) - depth;
  let behind = depth - textureLoad(storedDepth, texel - axis, sample);
  let isLast = any(vec2f(texel + axis) >= frame.targetSize);
  let isFirst = any(texel < axis);
  return select(ahead, behind, isLast || (!isFirst && abs(behind) < abs(ahead)));
}

// The surface that the chosen samples show, as it is at the nearest of them.
fn receiverAt(pixel: StoredPixel, chosen: vec4<bool>) -> Receiver {
  let depths = select(vec4f(0.0), pixel.depths, chosen);
  let depth = largestOf(depths);
  let sample = select(select(select(3u, 2u, depths.z == depth), 1u, depths.y == depth), 0u, depths.x == depth);
  let place = samplePlace(pixel.texel, sample);
  let offset = offsetAt(pixel.eye, place, depth);
  let right = offsetAt(pixel.eye, place + vec2f(1.0, 0.0), depth + depthSlope(pixel.texel, sample, depth, vec2i(1, 0)));
  let below = offsetAt(pixel.eye, place + vec2f(0.0, 1.0), depth + depthSlope(pixel.texel, sample, depth, vec2i(0, 1)));
  let across = normalize(cross(normalize(right - offset), normalize(below - offset)));

  var receiver: Receiver;
  receiver.position = frame.eyes[pixel.eye].position + offset;
  receiver.faceNormal = faceForward(across, offset, across);
  receiver.eye = pixel.eye;
  receiver.receives = true;
  receiver.isOpaque = true;
  return receiver;
}

// Of each of a plane's lights, at the chosen samples.
fn mappedShares(plane: u32, pixel: StoredPixel, chosen: vec4<bool>) -> vec4f {
  let receiver = receiverAt(pixel, chosen);
  var shares = vec4f(1.0);
  for (var channel = 0u; channel < select(PLAIN_CHANNELS, KEYED_CHANNELS, KEYED); channel++) {
    let light = maskChannels.planes[plane][channel];
    if (light == LIGHT_SLOTS) { continue; }
    var shadow = NO_SHADOW;
    addMapShadow(&shadow, light, receiver, incidence(light, receiver.position));
    shares[channel] = dot(lightLeft(shadow), vec3f(1.0 / 3.0));
  }
  return shares;
}
