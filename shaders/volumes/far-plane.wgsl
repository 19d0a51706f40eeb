// Fill is what volumes cost, so each part's volume is cut as short as its receivers allow: by the plane that
// touches the light's range, or by a side of the receivers' box, whichever stretches it least.
// A floor tile's volume is then as thin as the tile, where an uncut one would fill the screen.
#include "volumes/cluster.wgsl"

// Past this, a volume that ends on a plane is no smaller than an endless one, and less precise.
const MAX_STRETCH = 1000.0;
// Keeps the far end clear of the last receiver, relative to the distance that the light travels.
const FAR_CLEARANCE = 0.004;
// Sunlight that meets a plane more obliquely than this would travel too far to reach it.
const MIN_SUN_COSINE = 0.05;
const UNCUT = 1e30;

// The greatest dot product of a direction with any point of the box.
fn support(box: Box, direction: vec3f) -> f32 {
  return dot(select(box.lower, box.upper, direction > vec3f(0.0)), direction);
}

// A plane's normal, and along it from the light: where the caster starts, and where the receivers end.
struct Cut {
  normal: vec3f,
  start: f32,
  end: f32,
  // A factor for a local light, and a length for the sun.
  stretch: f32,
}

fn shorterCut(best: Cut, normal: vec3f, caster: Box, light: VolumeLight) -> Cut {
  let lightAlong = dot(normal, light.position.xyz);
  let start = -support(caster, -normal) - lightAlong * light.position.w;
  let end = min(support(light.receivers, normal) - lightAlong * light.position.w, light.range);
  let isSun = light.position.w == 0.0;
  let stretch = select(end / start, (start - end) / lightAlong, isSun);
  let usable = select((start > 0.0) && (stretch < MAX_STRETCH), -lightAlong > MIN_SUN_COSINE, isSun);
  if (usable && stretch < best.stretch) { return Cut(normal, start, end, stretch); }
  return best;
}

struct FarEnd {
  // It faces away from the light, or is NO_FAR_PLANE.
  plane: vec4f,
  // False if the caster lies beyond everything that it could shadow.
  needed: bool,
}

// `viewer` is a sphere.
fn findFarEnd(caster: Box, light: VolumeLight, viewer: vec4f) -> FarEnd {
  // The direction to the caster's nearest point, and then that direction's three axes.
  let towards = clamp(light.position.xyz, caster.lower, caster.upper) * light.position.w - light.position.xyz;
  var cut = Cut(vec3f(0.0), 0.0, 0.0, UNCUT);
  cut = shorterCut(cut, towards / max(length(towards), 1e-30), caster, light);
  cut = shorterCut(cut, vec3f(sign(towards.x), 0.0, 0.0), caster, light);
  cut = shorterCut(cut, vec3f(0.0, sign(towards.y), 0.0), caster, light);
  cut = shorterCut(cut, vec3f(0.0, 0.0, sign(towards.z)), caster, light);
  if (cut.stretch == UNCUT) { return FarEnd(NO_FAR_PLANE, true); }

  let offset = dot(cut.normal, light.position.xyz) * light.position.w;
  let viewerEnd = dot(cut.normal, viewer.xyz) + viewer.w - offset;
  let clearance = FAR_CLEARANCE * select(cut.end, abs(cut.end - cut.start) + abs(viewerEnd - cut.end), light.position.w == 0.0);
  // Vertices past the plane stay where they are, and there the count means nothing. Z-pass must not start there.
  let end = select(cut.end, max(cut.end, support(caster, cut.normal) - offset), viewerEnd > cut.end) + clearance;
  return FarEnd(vec4f(cut.normal, -(end + offset)), cut.start <= cut.end + clearance);
}
