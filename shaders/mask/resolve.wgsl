// Turns the stored depth and bits, and any shadow maps, into the planes of format.wgsl. It draws no geometry.
#include "lib/cover.wgsl"
#include "maps/stub.wgsl"
#include "mask/format.wgsl"
#include "volumes/shadow.wgsl"

override KEYED: bool = false;
override READS_MAPS: bool = false;

struct MaskChannels {
  // By plane, the index of each channel's light, or LIGHT_SLOTS for none.
  planes: array<vec4u, MASK_PLANES>,
}

@group(0) @binding(auto) var<uniform> maskChannels: MaskChannels;
@group(0) @binding(auto) var storedDepth: texture_depth_multisampled_2d;

// What is stored for a pixel's samples. With one sample, it stands for all four.
struct StoredPixel {
  eye: u32,
  texel: vec2i,
  depths: vec4f,
  bits: vec4u,
}

fn storedPixel(eye: u32, texel: vec2i) -> StoredPixel {
  var pixel = StoredPixel(eye, texel, vec4f(textureLoad(storedDepth, texel, 0u)), vec4u(maskBits(vec2u(texel), 0u)));
  if (SAMPLES == 1u) { return pixel; }
  pixel.depths = vec4f(pixel.depths.x, textureLoad(storedDepth, texel, 1u), textureLoad(storedDepth, texel, 2u), textureLoad(storedDepth, texel, 3u));
  pixel.bits = vec4u(pixel.bits.x, maskBits(vec2u(texel), 1u), maskBits(vec2u(texel), 2u), maskBits(vec2u(texel), 3u));
  return pixel;
}

fn largestOf(v: vec4f) -> f32 {
  return max(max(v.x, v.y), max(v.z, v.w));
}

// A steep triangle spans as much depth within a pixel as an outline does.
fn showsOneTriangle(pixel: StoredPixel) -> bool {
  let tags = vec4f(
    textureLoad(sampleTags, pixel.texel, 0u).r,
    textureLoad(sampleTags, pixel.texel, 1u).r,
    textureLoad(sampleTags, pixel.texel, 2u).r,
    textureLoad(sampleTags, pixel.texel, 3u).r,
  );
  return all((tags == tags.xxxx) | (pixel.depths == vec4f(0.0)));
}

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

  var receiver: Receiver;
  receiver.position = frame.eyes[pixel.eye].position + offset;
  receiver.eye = pixel.eye;
  receiver.receives = true;
  receiver.isOpaque = true;
  receiver.mask = MaskSamples(pixel.bits, vec4f(chosen) / dot(vec4f(chosen), vec4f(1.0)));
  if (READS_MAPS) {
    let right = offsetAt(pixel.eye, place + vec2f(1.0, 0.0), depth + depthSlope(pixel.texel, sample, depth, vec2i(1, 0)));
    let below = offsetAt(pixel.eye, place + vec2f(0.0, 1.0), depth + depthSlope(pixel.texel, sample, depth, vec2i(0, 1)));
    let across = normalize(cross(normalize(right - offset), normalize(below - offset)));
    receiver.faceNormal = faceForward(across, offset, across);
  }
  return receiver;
}

fn shareArriving(light: u32, receiver: Receiver) -> f32 {
  if (light == LIGHT_SLOTS) { return 1.0; }
  let incoming = incidence(light, receiver.position);
  var shadow = NO_SHADOW;
  addVolumeShadow(&shadow, light, receiver, incoming);
  addMapShadow(&shadow, light, receiver, incoming);
  // Beyond the light's reach the bits hold no answer, and there is no light to block.
  return select(1.0, dot(lightLeft(shadow), vec3f(1.0 / 3.0)), incoming.falloff > 0.0);
}

fn sharesArriving(plane: u32, pixel: StoredPixel, chosen: vec4<bool>) -> vec4f {
  let receiver = receiverAt(pixel, chosen);
  let owners = maskChannels.planes[plane];
  var shares = vec4f(shareArriving(owners.x, receiver), shareArriving(owners.y, receiver), shareArriving(owners.z, receiver), 1.0);
  if (!KEYED) { shares.w = shareArriving(owners.w, receiver); }
  return shares;
}

fn keyOf(eye: u32, depth: f32) -> u32 {
  let steps = log2(frame.eyes[eye].near / depth) * KEY_STEPS_PER_OCTAVE + KEY_OF_ONE_METRE;
  return u32(clamp(steps + 0.5, 1.0, f32(KEY_SPLIT - 1u)));
}

// The instance is the plane times MAX_VIEWS, plus the eye.
@fragment
fn resolveFragment(in: CoverPoint) -> @location(0) vec4f {
  let plane = in.instance / MAX_VIEWS;
  let pixel = storedPixel(in.instance % MAX_VIEWS, vec2i(in.position.xy - vec2f(0.0, f32(plane) * frame.targetSize.y)));
  let nearest = largestOf(pixel.depths);
  let covered = pixel.depths > vec4f(0.0);
  let farthest = -largestOf(-select(vec4f(nearest), pixel.depths, covered));
  let isSplit = SAMPLES > 1u && nearest - farthest > nearest * SURFACE_GAP && !showsOneTriangle(pixel);
  let isFar = covered & (pixel.depths < vec4f((nearest + farthest) / 2.0)) & vec4<bool>(isSplit);

  var shares = vec4f(1.0);
  var key = 0u;
  if (nearest > 0.0) {
    shares = sharesArriving(plane, pixel, covered & !isFar);
    key = keyOf(pixel.eye, nearest);
  }
  if (isSplit) {
    let far = sharesArriving(plane, pixel, isFar);
    let farWeight = dot(vec4f(isFar), vec4f(1.0)) / dot(vec4f(covered), vec4f(1.0));
    shares = select(mix(shares, far, farWeight), (round(shares * 15.0) * 16.0 + round(far * 15.0)) / 255.0, KEYED);
    key |= KEY_SPLIT;
  }
  return select(shares, vec4f(f32(key >> 8u) / 255.0, f32(key & 0xffu) / 255.0, shares.ba), KEYED && plane == 0u);
}
