// Forward shading, with the lights that reach the draw.
#include "effects/stub.wgsl"
#include "lib/brdf.wgsl"
#include "lib/cookies.wgsl"
#include "lib/fog.wgsl"
#include "lib/light-search.wgsl"
#include "lib/output.wgsl"
#include "lib/visibility.wgsl"

override BLENDED: bool = false;

// Fades a shadowed light out before the faces turn from it. See src/geometry/terminator.ts.
fn terminatorFade(surface: Surface, toLight: vec3f) -> f32 {
  return saturate(dot(surface.terminator, vec4f(toLight, 1.0)));
}

fn directLight(light: u32, surface: Surface, receiver: Receiver, brdf: Brdf) -> vec3f {
  let incoming = incidence(light, surface.position);
  let nDotL = max(dot(surface.normal, incoming.direction), 0.0);
  var arriving = vec3f(incoming.falloff * nDotL);
  if (has(SELF_SHADOWING)) {
    let dimming = 1.0 - terminatorFade(surface, incoming.direction);
    let share = lights.list[light].volumeShare + lights.list[light].mapShare;
    arriving *= 1.0 - dimming * dimming * share * f32(receiver.receives);
  }
  if (has(FEATURE_SHADOW_LOOKUPS) && !has(FEATURE_SEVERAL_LIGHTS) && arriving.x == 0.0) { return arriving; }
  arriving *= visibility(light, receiver, incoming) * cookieAt(light, incoming.direction);
  return arriving * lights.list[light].intensity * reflectance(brdf, incoming.direction, nDotL);
}

// Loops test at their end, since a software rasteriser runs a whole body before it finds that it is done.
fn fewLights(hidden: u32, surface: Surface, receiver: Receiver, brdf: Brdf) -> vec3f {
  var found = shiningFew(hidden, surface.position, surface.normal);
  var sum = vec3f(0.0);
  loop {
    if (found != 0u) { sum += directLight(firstTrailingBit(found), surface, receiver, brdf); }
    continuing {
      found &= found - 1u;
      break if found == 0u;
    }
  }
  return sum;
}

fn griddedLights(hidden: u32, surface: Surface, receiver: Receiver, brdf: Brdf) -> vec3f {
  var search = startSearch(surface.position, hidden);
  var sum = vec3f(0.0);
  loop {
    var found = gatherLights(&search, surface.position, surface.normal);
    loop {
      if (found.x != 0u) { sum += directLight(found.x - 1u, surface, receiver, brdf); }
      continuing {
        found = LightStack(found.yzw, 0u);
        break if found.x == 0u;
      }
    }
    continuing {
      break if isOver(search);
    }
  }
  return sum;
}

// A fragment's lights are found first and shaded after. Neighbouring fragments then shade in step, though
// their lights differ, and none pays for a light that only its neighbour has, or that the mask hides.
fn directLights(surface: Surface, receiver: Receiver, brdf: Brdf) -> vec3f {
  let hidden = whollyShadowed(receiver.mask) & frame.volumeOnlyBits;
  if (has(FEATURE_LIGHT_GRID)) { return griddedLights(hidden, surface, receiver, brdf); }
  if (has(FEATURE_SEVERAL_LIGHTS)) { return fewLights(hidden, surface, receiver, brdf); }
  if (has(FEATURE_LIGHTS) && lights.count > 0u) { return directLight(0u, surface, receiver, brdf); }
  return vec3f(0.0);
}

fn radianceOf(in: SurfaceFragment, surface: Surface, openness: f32) -> vec3f {
  let receiver = receiverOf(in, surface, !BLENDED);
  let brdf = makeBrdf(surface.color.rgb, surface.metallic, surface.roughness, surface.normal, surface.toEye);
  let direct = directLights(surface, receiver, brdf);

  var ambient = mix(frame.ground, frame.sky, surface.normal.y * 0.5 + 0.5) * (surface.occlusion * openness);
  ambient *= capsuleAmbient(receiver, surface.normal);
  return direct * (1.0 / PI) + ambient * surface.color.rgb + surface.emissive;
}

fn shade(in: SurfaceFragment, surface: Surface) -> vec4f {
  let unlit = !has(FEATURE_LIT) || (surface.flags & MATERIAL_UNLIT) != 0u;
  let air = effectsAt(in.ids.z, in.pixel.xy, in.pixel.z);
  var radiance = surface.color.rgb / frame.exposure;
  if (has(FEATURE_LIT)) { radiance = select(radianceOf(in, surface, select(air.a, 1.0, BLENDED)), radiance, unlit); }
  let exposed = throughFog(radiance, in.ids.z, in.position - in.eyePosition, air.rgb) * frame.exposure;
  let color = select(toneMap(exposed), exposed, unlit);
  if (has(FEATURE_SHADER_CULLING) && surface.isBack && (surface.flags & MATERIAL_DOUBLE_SIDED) == 0u) { discard; }
  let encoded = dither(encodeSrgb(color), in.pixel.xy);
  return vec4f(encoded, select(1.0, surface.color.a, BLENDED));
}

@fragment
fn shadeFragment(in: SurfaceFragment) -> @location(0) vec4f {
  return shade(in, surfaceOf(in));
}

@fragment
fn cutoutFragment(in: SurfaceFragment) -> CutoutColor {
  let surface = surfaceOf(in);
  let samples = samplesOf(in, surface);
  return CutoutColor(shade(in, surface), samples);
}
