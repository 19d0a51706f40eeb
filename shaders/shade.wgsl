// Forward shading. Depth is already laid down, so each visible opaque fragment is shaded once.
#include "lib/air.wgsl"
#include "lib/brdf.wgsl"
#include "lib/cookies.wgsl"
#include "lib/output.wgsl"
#include "lib/visibility.wgsl"

override BLENDED: bool = false;

// Fades a shadowed light out before the faces turn from it. See src/geometry/terminator.ts.
fn terminatorFade(surface: Surface, toLight: vec3f) -> f32 {
  let width = surface.terminator;
  let t = saturate((dot(surface.smoothNormal, toLight) - width * 0.75) / (width * 1.25 + 1e-3));
  return t * (2.0 - t);
}

fn directLight(light: u32, surface: Surface, receiver: Receiver, brdf: Brdf) -> vec3f {
  let incoming = incidence(light, surface.position);
  let nDotL = saturate(dot(surface.normal, incoming.direction));
  var arriving = lights.list[light].intensity * (incoming.falloff * nDotL);
  if (has(FEATURE_VOLUMES | FEATURE_MAPS)) {
    let shares = lights.list[light].shares;
    arriving *= mix(1.0, terminatorFade(surface, incoming.direction), (shares.x + shares.y) * f32(receiver.receives));
  }
  if (all(arriving == vec3f(0.0))) { return arriving; }
  arriving *= cookieAt(light, incoming.direction);
  return arriving * visibility(light, receiver, incoming) * reflectance(brdf, incoming.direction, nDotL);
}

fn radianceOf(in: SurfaceFragment, surface: Surface, openness: f32) -> vec3f {
  let receiver = receiverOf(in, surface, !BLENDED);
  let brdf = makeBrdf(surface.color.rgb, surface.metallic, surface.roughness, surface.normal, surface.toEye);
  let slices = gridSlices(surface.position);

  var direct = vec3f(0.0);
  var word = 0u;
  var pending = lightsIn(slices, 0u) & ~(whollyShadowed(receiver.mask) & frame.volumeOnlyBits);
  loop {
    while (has(FEATURE_MANY_LIGHTS) && pending == 0u && (word + 1u) * 32u < lights.count) {
      word++;
      pending = lightsIn(slices, word);
    }
    if (pending == 0u) { break; }
    direct += directLight(word * 32u + firstTrailingBit(pending), surface, receiver, brdf);
    pending &= pending - 1u;
  }

  var ambient = mix(frame.ground, frame.sky, surface.normal.y * 0.5 + 0.5) * (surface.occlusion * openness);
  if (has(FEATURE_CAPSULES) && receiver.receivesCapsules) { ambient *= capsuleAmbient(surface.position, surface.normal); }
  return direct / PI + ambient * surface.color.rgb + surface.emissive;
}

@fragment
fn shadeFragment(in: SurfaceFragment) -> @location(0) vec4f {
  let surface = surfaceOf(in);
  let unlit = !has(FEATURE_LIT) || (surface.flags & MATERIAL_UNLIT) != 0u;
  let air = effectsAt(in.ids.z, in.pixel.xy, in.pixel.z);
  var radiance = surface.color.rgb / frame.exposure;
  if (has(FEATURE_LIT)) { radiance = select(radianceOf(in, surface, select(air.a, 1.0, BLENDED)), radiance, unlit); }
  let exposed = throughFog(radiance, in.ids.z, in.position - frame.eyes[in.ids.z].position, air.rgb) * frame.exposure;
  let color = select(toneMap(exposed), exposed, unlit);
  if (has(FEATURE_SHADER_CULLING) && surface.isBack && (surface.flags & MATERIAL_DOUBLE_SIDED) == 0u) { discard; }
  let encoded = dither(encodeSrgb(color), in.pixel.xy - frame.eyes[in.ids.z].viewport.xy);
  return vec4f(encoded, select(1.0, surface.color.a, BLENDED));
}
