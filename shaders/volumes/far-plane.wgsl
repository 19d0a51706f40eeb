// Fill is what volumes cost, so each part's volume is cut as short as its receivers allow: by the plane that
// touches the light's range, by a side of the receivers' box, or at the end of its reach, whichever stretches it least.
// A floor tile's volume is then as thin as the tile, where an uncut one would fill the screen.
#include "volumes/reach.wgsl"

// Past this, a volume that ends on a plane is no smaller than an endless one, and less precise.
const MAX_STRETCH = 1000.0;
// Sunlight that meets a plane more obliquely than this would travel too far to reach it.
const MIN_SUN_COSINE = 0.05;
// An end that has other receivers behind it needs closing, so it must make the volume this much shorter.
const EARLY_GAIN = 1.05;

// A plane's normal, and along it from the light: where the caster starts, and where the receivers end.
struct Cut {
  normal: vec3f,
  start: f32,
  end: f32,
  // A factor for a local light, and a length for the sun.
  stretch: f32,
  isEarly: bool,
}

// The caster's own shadow matters no farther along the normal than `reach`.
fn shorterCut(best: Cut, normal: vec3f, reach: f32, caster: Box, light: VolumeLight, viewer: vec3f) -> Cut {
  let lightAlong = dot(normal, light.position.xyz);
  let start = -support(caster, -normal) - lightAlong * light.position.w;
  let last = min(support(light.receivers, normal) - lightAlong * light.position.w, light.range);
  let early = max(reach, support(caster, normal) - lightAlong);
  // An end that faces the viewer is closed wherever it lies.
  let priced = early * select(EARLY_GAIN, 1.0, dot(normal, viewer) - lightAlong > last);
  let isEarly = priced < last;
  let end = select(last, early, isEarly);
  let isSun = light.position.w == 0.0;
  let stretch = select(min(last, priced) / start, (start - end) / lightAlong, isSun);
  let usable = select((start > 0.0) && (stretch < MAX_STRETCH), -lightAlong > MIN_SUN_COSINE, isSun);
  if (usable && stretch < best.stretch) { return Cut(normal, start, end, stretch, isEarly); }
  return best;
}

struct FarEnd {
  // It faces away from the light, or is NO_FAR_PLANE.
  plane: vec4f,
  // False if the caster lies beyond everything that it could shadow.
  needed: bool,
  // Sight lines may leave through it, on their way to receivers that lie farther on.
  isEarly: bool,
}

// A far plane faces one of these ways: to the caster's nearest point, or along one of that direction's three axes.
fn farNormals(caster: Box, light: vec4f) -> Normals {
  let towards = clamp(light.xyz, caster.lower, caster.upper) * light.w - light.xyz;
  let way = sign(towards);
  return Normals(towards / max(length(towards), 1e-30), vec3f(way.x, 0.0, 0.0), vec3f(0.0, way.y, 0.0), vec3f(0.0, 0.0, way.z));
}

// `reach` is along each of the normals, and `viewer` is a sphere.
fn findFarEnd(caster: Box, normals: Normals, reach: vec4f, light: VolumeLight, viewer: vec4f) -> FarEnd {
  var cut = Cut(vec3f(0.0), 0.0, 0.0, UNCUT, false);
  for (var i = 0u; i < 4u; i++) { cut = shorterCut(cut, normals[i], reach[i], caster, light, viewer.xyz); }
  if (cut.stretch == UNCUT) { return FarEnd(NO_FAR_PLANE, true, false); }

  let offset = dot(cut.normal, light.position.xyz) * light.position.w;
  let viewerEnd = dot(cut.normal, viewer.xyz) + viewer.w - offset;
  let clearance = light.clearance * select(cut.end, abs(cut.end - cut.start) + abs(viewerEnd - cut.end), light.position.w == 0.0);
  // Vertices past the plane stay where they are, and there the count means nothing. Z-pass must not start there.
  let end = select(cut.end, max(cut.end, support(caster, cut.normal) - offset), viewerEnd > cut.end) + clearance;
  return FarEnd(vec4f(cut.normal, -(end + offset)), cut.start <= cut.end + clearance, cut.isEarly);
}
