// Forward shading, with the lights that reach the draw.
#include "area/stub.wgsl"
#include "baked/stub.wgsl"
#include "effects/stub.wgsl"
#include "environment/stub.wgsl"
#include "lib/blend.wgsl"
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
  var reflected = reflectance(brdf, incoming.direction, nDotL);
  if (areaRadius(light) > 0.0) {
    let area = areaLight(light, surface.position, surface.normal, brdf);
    arriving = vec3f(area.w);
    reflected = area.rgb;
  } else if (has(SELF_SHADOWING)) {
    let dimming = 1.0 - terminatorFade(surface, incoming.direction);
    var share = 0.0;
    if (has(FEATURE_VOLUMES)) { share += lights.list[light].volumeShare; }
    if (has(FEATURE_MAPS)) { share += lights.list[light].mapShare; }
    arriving *= 1.0 - dimming * dimming * share * f32(receiver.receives);
  }
  if (has(FEATURE_SHADOW_LOOKUPS) && !has(FEATURE_SEVERAL_LIGHTS) && arriving.x == 0.0) { return arriving; }
  let visible = visibility(light, receiver, incoming);
  let cookie = cookieAt(light, incoming.direction);
  noteShadow(lights.list[light].intensity * cookie, arriving.x, visible);
  arriving *= visible * cookie;
  return arriving * lights.list[light].intensity * reflected;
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
fn directLights(material: u32, surface: Surface, receiver: Receiver, brdf: Brdf) -> vec3f {
  let hidden = whollyShadowed(receiver.mask) & select(0u, frame.volumeOnlyBits, skipsHiddenLights(material));
  if (has(FEATURE_LIGHT_GRID)) { return griddedLights(hidden, surface, receiver, brdf); }
  if (has(FEATURE_SEVERAL_LIGHTS)) { return fewLights(hidden, surface, receiver, brdf); }
  if (has(FEATURE_LIGHTS) && lights.count > 0u) { return directLight(0u, surface, receiver, brdf); }
  return vec3f(0.0);
}

// What metal and glass mirror of the ambient light: sky and ground, with a horizon that roughness blurs.
fn mirroredAmbient(surface: Surface, brdf: Brdf) -> vec3f {
  let alpha = surface.roughness * surface.roughness;
  let height = mix(reflect(-surface.toEye, surface.normal).y, surface.normal.y, alpha);
  let sky = saturate(0.5 + 0.5 * height / mix(0.05, 1.0, surface.roughness));
  return mix(frame.ground, frame.sky, sky) * meanFresnel(brdf.f0, brdf.nDotV, surface.roughness);
}

// All but what is baked. `openness` is the share of the surroundings that the surface sees.
fn radianceOf(in: SurfaceFragment, surface: Surface, brdf: Brdf, transmission: f32, openness: f32) -> vec3f {
  let receiver = receiverOf(in, surface, !BLENDED);
  let direct = directLights(in.ids.x, surface, receiver, brdf);

  var ambient = mix(frame.ground, frame.sky, surface.normal.y * 0.5 + 0.5) * brdf.diffuse;
  let mirroring = max(surface.metallic, transmission);
  if ((has(FEATURE_METAL) || BLENDED) && mirroring > 0.0) { ambient += mirroredAmbient(surface, brdf) * mirroring; }
  ambient += environmentLight(brdf, surface.color.rgb, surface.metallic, surface.roughness, surface.normal);
  ambient *= surface.occlusion * openness * capsuleAmbient(receiver, surface.normal);
  return direct * (1.0 / PI) + ambient + surface.emissive;
}

fn shade(in: SurfaceFragment, surface: Surface) -> vec4f {
  let material = in.ids.x;
  let unlit = !has(FEATURE_LIT) || (surface.flags & MATERIAL_UNLIT) != 0u;
  let air = effectsAt(in.ids.z, in.pixel.xy, in.pixel.z);
  var transmission = 0.0;
  if (BLENDED) { transmission = materials[material].transmission; }

  var brdf = makeBrdf(surface.color.rgb, surface.metallic, surface.roughness, surface.normal, surface.toEye);
  brdf.diffuse *= 1.0 - transmission;
  var radiance = vec3f(0.0);
  if (has(FEATURE_LIT)) { radiance = radianceOf(in, surface, brdf, transmission, select(air.a, 1.0, BLENDED)); }
  let baked = bakedLight(in, unlit);
  radiance += baked * brdf.diffuse * surface.occlusion;
  radiance = select(radiance, baked * surface.color.rgb * ((1.0 - transmission) / frame.exposure), unlit);

  // `shown` is the share of the light behind the surface that passes where the surface covers it.
  let isAdditive = (surface.flags & MATERIAL_ADDITIVE) != 0u;
  let cover = coverOf(material, surface.color.a);
  let reflected = meanFresnel(vec3f(DIELECTRIC_F0), brdf.nDotV, surface.roughness).x;
  let clear = transmission * select((1.0 - surface.metallic) * (1.0 - reflected), largest(baked), unlit);
  let shown = select(saturate(largest(surface.color.rgb) * clear), 1.0, isAdditive);

  var fogged = throughFog(radiance, in.ids.z, in.position - in.eyePosition, air.rgb);
  // What shows through has the air's light in it already.
  if (BLENDED) { fogged -= throughFog(vec3f(0.0), in.ids.z, in.position - in.eyePosition, air.rgb) * shown; }
  let exposed = fogged * frame.exposure;
  let color = select(toneMap(exposed), exposed, unlit);
  if (has(FEATURE_SHADER_CULLING) && surface.isBack && (surface.flags & MATERIAL_DOUBLE_SIDED) == 0u) { discard; }
  if (!BLENDED) { return vec4f(dither(encodeSrgb(color), in.pixel.xy), 1.0); }
  let blend = blendOf(saturate(color * cover), mix(1.0, shown, cover), isAdditive);
  // Where nothing is added, noise would show the outline of a sprite's quad.
  return vec4f(mix(blend.rgb, dither(blend.rgb, in.pixel.xy), cover), blend.a);
}

@fragment
fn shadeFragment(in: SurfaceFragment) -> @location(0) vec4f {
  return shade(in, surfaceOf(in));
}

@fragment
fn cutoutFragment(in: SurfaceFragment) -> CutoutColor {
  var surface = surfaceOf(in);
  let foliage = foliageOf(in, surface);
  surface.color = vec4f(min(surface.color.rgb * leafGain(foliage), in.color.rgb), surface.color.a);
  return CutoutColor(shade(in, surface), samplesOf(in, foliage));
}
