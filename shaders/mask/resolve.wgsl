// Turns the stored depth and bits, and any shadow maps, into the planes of format.wgsl. It draws no geometry.
#include "lib/lights.wgsl"
#include "mask/stub.wgsl"
#include "volumes/mask.wgsl"

// What a draw's fragments share is looked up once, by its vertices: a uniform at a varying address is slow to read.
struct ResolvePoint {
  @builtin(position) position: vec4f,
  // One unit long along the eye's axis.
  @location(0) ray: vec3f,
  // The eye's position, and its near plane.
  @location(1) @interpolate(flat) viewpoint: vec4f,
  // The eye, the plane, and whether the mask is packed.
  @location(2) @interpolate(flat) ids: vec3u,
  // The rest is of each channel's light.
  @location(3) @interpolate(flat) volumeBits: vec4u,
  @location(4) @interpolate(flat) sphere0: vec4f,
  @location(5) @interpolate(flat) sphere1: vec4f,
  @location(6) @interpolate(flat) sphere2: vec4f,
  @location(7) @interpolate(flat) sphere3: vec4f,
  @location(8) @interpolate(flat) cone0: vec4f,
  @location(9) @interpolate(flat) cone1: vec4f,
  @location(10) @interpolate(flat) cone2: vec4f,
  @location(11) @interpolate(flat) cone3: vec4f,
}

// One triangle over a plane. The instance is the plane times MAX_VIEWS, plus the eye.
@vertex
fn resolveVertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> ResolvePoint {
  let eye = instance % MAX_VIEWS;
  let plane = instance / MAX_VIEWS;
  let uv = vec2f(f32(corner & 1u) * 2.0, f32(corner & 2u));
  let isOwned = maskChannels.planes[plane] != vec4u(LIGHT_SLOTS);
  let owners = select(vec4u(0u), maskChannels.planes[plane], isOwned);
  let bits = vec4u(lights.list[owners.x].volumeBit, lights.list[owners.y].volumeBit, lights.list[owners.z].volumeBit, lights.list[owners.w].volumeBit);
  return ResolvePoint(
    vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0),
    frame.eyes[eye].rayFromPixel * vec3f(uv * frame.targetSize, 1.0),
    vec4f(frame.eyes[eye].position, frame.eyes[eye].near),
    vec3u(eye, plane, maskChannels.isPacked),
    bits * vec4u(isOwned),
    lights.list[owners.x].sphere, lights.list[owners.y].sphere, lights.list[owners.z].sphere, lights.list[owners.w].sphere,
    lights.list[owners.x].cone, lights.list[owners.y].cone, lights.list[owners.z].cone, lights.list[owners.w].cone,
  );
}

fn storedPixel(eye: u32, texel: vec2i) -> StoredPixel {
  var pixel = StoredPixel(eye, texel, vec4f(textureLoad(storedDepth, texel, 0u)), vec4u(maskBits(vec2u(texel), 0u)));
  if (SAMPLES == 1u) { return pixel; }
  pixel.depths = vec4f(pixel.depths.x, textureLoad(storedDepth, texel, 1u), textureLoad(storedDepth, texel, 2u), textureLoad(storedDepth, texel, 3u));
  pixel.bits = vec4u(pixel.bits.x, maskBits(vec2u(texel), 1u), maskBits(vec2u(texel), 2u), maskBits(vec2u(texel), 3u));
  return pixel;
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

fn isReached(sphere: vec4f, cone: vec4f, position: vec3f) -> bool {
  let path = pathTo(sphere, position);
  return path.w < 1.0 && dot(cone, vec4f(-path.xyz, length(path.xyz))) > 0.0;
}

// Of each channel's light, at the chosen samples.
fn sharesArriving(in: ResolvePoint, pixel: StoredPixel, chosen: vec4<bool>) -> vec4f {
  let samples = MaskSamples(pixel.bits, vec4f(chosen) / dot(vec4f(chosen), vec4f(1.0)));
  let bits = in.volumeBits;
  var shares = 1.0 - vec4f(maskShadow(samples, bits.x), maskShadow(samples, bits.y), maskShadow(samples, bits.z), maskShadow(samples, bits.w));
  shares *= mappedShares(in.ids.y, pixel, chosen);

  // Beyond a light's reach the bits hold no answer, and there is no light to block.
  let position = in.viewpoint.xyz + in.ray * (in.viewpoint.w / largestOf(select(vec4f(0.0), pixel.depths, chosen)));
  let reached = vec4<bool>(
    isReached(in.sphere0, in.cone0, position),
    isReached(in.sphere1, in.cone1, position),
    isReached(in.sphere2, in.cone2, position),
    (!KEYED || SAMPLES == 1u) && isReached(in.sphere3, in.cone3, position),
  );
  return select(vec4f(1.0), shares, reached);
}

fn keyOf(metres: f32) -> u32 {
  return u32(clamp(log2(metres) * KEY_STEPS_PER_OCTAVE + KEY_OF_ONE_METRE + 0.5, 1.0, f32(KEY_SPLIT - 1u)));
}

@fragment
fn resolveFragment(in: ResolvePoint) -> @location(0) vec4f {
  let plane = in.ids.y;
  let pixel = storedPixel(in.ids.x, vec2i(in.position.xy - vec2f(0.0, f32(plane) * frame.targetSize.y)));
  let nearest = largestOf(pixel.depths);
  let covered = pixel.depths > vec4f(0.0);
  let farthest = -largestOf(-select(vec4f(nearest), pixel.depths, covered));
  let isSplit = SAMPLES > 1u && nearest - farthest > nearest * SURFACE_GAP && !showsOneTriangle(pixel);
  let isFar = covered & (pixel.depths < vec4f((nearest + farthest) / 2.0)) & vec4<bool>(isSplit);

  var shares = vec4f(1.0);
  var key = 0u;
  if (nearest > 0.0) {
    shares = sharesArriving(in, pixel, covered & !isFar);
    key = keyOf(in.viewpoint.w / nearest);
  }
  if (isSplit) {
    let far = sharesArriving(in, pixel, isFar);
    let farWeight = dot(vec4f(isFar), vec4f(1.0)) / dot(vec4f(covered), vec4f(1.0));
    shares = select(mix(shares, far, farWeight), (round(shares * 15.0) * 16.0 + round(far * 15.0)) / 255.0, KEYED);
    key |= KEY_SPLIT;
  }
  if (!KEYED) { return shares; }
  let first = select(shares.b, dot(shares, vec4f(1.0, 2.0, 4.0, 8.0)) / 255.0, in.ids.z != 0u);
  return vec4f(select(shares.rgb, vec3f(vec2f(vec2u(key >> 8u, key & 0xffu)) / 255.0, first), plane == 0u), 1.0);
}
