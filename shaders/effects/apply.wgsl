// Brings the effects to a fragment.
#replaces "effects/stub.wgsl"
#include "effects/contact.wgsl"
#include "lib/receiver.wgsl"

// The light that beams scatter towards the eye, and in alpha the share of ambient light that arrives.
@group(0) @binding(auto) var effects: texture_2d<f32>;

// Bilinear, but a texel that saw another surface counts for next to nothing.
fn effectsAt(eye: u32, pixel: vec2f, depth: f32) -> vec4f {
  if (!has(FEATURE_BEAMS | FEATURE_AMBIENT_OCCLUSION) || textureDimensions(effects).x == 1u) { return vec4f(0.0, 0.0, 0.0, 1.0); }
  let bounds = halfSizeBounds(eye);
  let place = floor(pixel) * 0.5;
  var sum = vec4f(0.0);
  var total = 0.0;
  for (var i = 0u; i < 4u; i++) {
    let corner = floor(place) + vec2f(vec2u(i & 1u, i >> 1u));
    let texel = clamp(corner, bounds.xy, bounds.zw);
    let other = depthAt(eye, texel * 2.0);
    let bilinear = max(1.0 - abs(corner - place), vec2f(0.01));
    let mismatch = abs(other - depth) / max(max(other, depth), 1e-9);
    let weight = bilinear.x * bilinear.y / (mismatch * mismatch + 1e-4);
    sum += textureLoad(effects, vec2u(texel), 0) * weight;
    total += weight;
  }
  return sum / total;
}

// `lit` is what a map of this `strength` leaves of the light.
fn withContactShadow(lit: f32, strength: f32, receiver: Receiver, incoming: Incidence) -> f32 {
  if (!has(FEATURE_CONTACT) || frame.hasContactShadows == 0u || !receiver.isOpaque || lit == 0.0) { return lit; }
  return min(lit, mix(1.0, contactVisibility(receiver.eye, receiver.position, receiver.faceNormal, incoming.direction), strength));
}
