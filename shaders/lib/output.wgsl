// From radiance to the bytes that a display takes. It happens in the shading pass, since a pass of its own
// would cost a tile GPU a round trip through memory.

const SHOULDER_START = 0.76;

// The shoulder of Khronos's PBR Neutral curve, without its toe: that squares the darkest values, and a dark
// scene lives in them. Below the shoulder, colours pass unchanged.
fn toneMap(color: vec3f) -> vec3f {
  let peak = max(max(color.r, color.g), max(color.b, SHOULDER_START));
  let room = 1.0 - SHOULDER_START;
  let mapped = 1.0 - room * room / (peak + room - SHOULDER_START);
  return mix(vec3f(mapped), color * (mapped / peak), 1.0 / (0.15 * (peak - mapped) + 1.0));
}

fn encodeSrgb(linear: vec3f) -> vec3f {
  let curve = 1.055 * pow(abs(linear), vec3f(1.0 / 2.4)) - 0.055;
  return select(curve, linear * 12.92, linear < vec3f(0.0031308));
}

// Adds up to half a step of interleaved gradient noise (Jimenez 2014), so slow gradients show no bands.
// It depends on the pixel alone, since noise that changed with the frame would crawl under reprojection.
fn dither(encoded: vec3f, pixel: vec2f) -> vec3f {
  let noise = fract(52.9829189 * fract(dot(pixel, vec2f(0.06711056, 0.00583715))));
  return encoded + (noise - 0.5) * (0.98 / 255.0);
}
