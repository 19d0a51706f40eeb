// The light from a rectangle, as integrals round its outline.
//
// Diffuse light is the outline's form factor, which Lambert found in closed form. The highlight needs no fitted table
// either. GGX is the distribution of an ellipsoid's normals, so stretching half vectors by 1 / alpha turns it into a
// plain cosine, and the share of facets that mirror the rectangle is then a form factor too. Only the outline is no
// longer straight there, so each edge is followed in a few steps. The BRDF's other terms vary slowly, and are taken at
// the mean facet.
#replaces "area/stub.wgsl"
#include "area/shadow.wgsl"
#include "lib/brdf.wgsl"

// Integrals of direction over the rectangle, doubled: as it is seen, and among the stretched half vectors.
struct Outline {
  seen: vec3f,
  facets: vec3f,
}

// How far the light reaches from its middle, or 0 if it is no rectangle.
fn areaRadius(light: u32) -> f32 {
  return length(rectangleOf(light).halfSize);
}

// One edge's term of Lambert's formula: the angle between two unit vectors, along the normal of their plane.
fn arc(a: vec3f, b: vec3f) -> vec3f {
  let across = cross(a, b - a);
  let sine = length(across) + 1e-12;
  return across * (atan2(sine, dot(a, b)) / sine);
}

fn scaleAlong(normal: vec3f, factor: f32, v: vec3f) -> vec3f {
  return normalize(v + normal * (dot(v, normal) * (factor - 1.0)));
}

fn stretchedFacet(toLight: vec3f, normal: vec3f, brdf: Brdf) -> vec3f {
  return scaleAlong(normal, sqrt(brdf.alphaSquared), normalize(toLight) + brdf.toEye);
}

fn addEdge(outline: ptr<function, Outline>, start: vec3f, end: vec3f, normal: vec3f, brdf: Brdf) {
  let a = normalize(start);
  let b = normalize(end);
  outline.seen += arc(a, b);

  // One step ends where the edge comes nearest to the mirrored ray, so a polished surface shows it straight.
  let mirrored = reflect(-brdf.toEye, normal);
  let along = vec2f(dot(a, mirrored), dot(b, mirrored));
  let weights = along - along.yx * dot(a, b);
  let nearest = saturate(0.5 + 0.5 * (weights.y - weights.x) / (abs(weights.x) + abs(weights.y) + 1e-12));
  var last = stretchedFacet(a, normal, brdf);
  for (var step = 1.0; step <= 4.0; step += 1.0) {
    let share = nearest * min(step * 0.5, 1.0) + (1.0 - nearest) * max(step * 0.5 - 1.0, 0.0);
    let next = stretchedFacet(mix(a, b, share), normal, brdf);
    outline.facets += arc(last, next);
    last = next;
  }
}

// Of the part that is above the horizon. A fifth edge runs along that, from where the outline sets to where it rises.
fn outlineOf(middle: vec3f, halfAxes: mat2x3f, normal: vec3f, brdf: Brdf) -> Outline {
  var outline = Outline();
  var corner = vec2f(1.0);
  var sets = vec3f(0.0);
  var rises = vec3f(0.0);
  for (var edge = 0u; edge < 5u; edge++) {
    var start = middle + halfAxes * corner;
    corner = vec2f(-corner.y, corner.x);
    var end = middle + halfAxes * corner;
    let heights = vec2f(dot(start, normal), dot(end, normal));
    var isAbove = any(heights > vec2f(0.0));
    if (edge == 4u) {
      start = sets;
      end = rises;
      isAbove = any(sets != rises);
    } else if (isAbove && heights.x <= 0.0) {
      rises = mix(start, end, heights.x / (heights.x - heights.y));
      start = rises;
    } else if (isAbove && heights.y <= 0.0) {
      sets = mix(start, end, heights.x / (heights.x - heights.y));
      end = sets;
    }
    if (isAbove) { addEdge(&outline, start, end, normal, brdf); }
  }
  return outline;
}

// The surface's mean `reflectance` under the rectangle, and in w what arrives of each of the light's candela.
fn areaLight(light: u32, position: vec3f, normal: vec3f, brdf: Brdf) -> vec4f {
  let path = pathTo(lights.list[light].sphere, position);
  let halfSize = rectangleOf(light).halfSize;
  let axes = axesOf(light);
  let outline = outlineOf(path.xyz, mat2x3f(axes[0] * halfSize.x, axes[1] * halfSize.y), normal, brdf);
  let seen = abs(dot(outline.seen, normal));
  if (seen < 1e-12 || dot(path.xyz, lights.list[light].lightFromWorld[2]) >= 0.0) { return vec4f(0.0); }

  let facets = dot(outline.facets, normal);
  let half = scaleAlong(normal, inverseSqrt(brdf.alphaSquared), outline.facets * sign(facets) + normal * 1e-12);
  let nDotH = max(dot(normal, half), 1e-3);
  let vDotH = saturate(dot(brdf.toEye, half));
  // A rough surface takes light from the whole of a wide source, on average from lower than its mean facet would say.
  let spread = sqrt(brdf.alphaSquared) * length(outline.seen) / (4.0 * PI);
  let nDotL = saturate(2.0 * vDotH * nDotH - brdf.nDotV) * (1.0 - spread);
  let masking = 1.0 / (brdf.alphaSquared * (brdf.smith.x * nDotL + brdf.smith.y));
  // A solid angle of light is 4 V·H times that of its half vectors.
  let lobe = abs(facets) / seen * masking * nDotL * 4.0 * vDotH / nDotH;

  let window = max(1.0 - path.w * path.w, 0.0);
  return vec4f(reflectanceWith(brdf, lobe, 1.0 - vDotH), seen * window * window / (8.0 * halfSize.x * halfSize.y));
}
