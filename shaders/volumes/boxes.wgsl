// Boxes, and the rays from a light at the origin that pass through them. A point's *stretch* is how many times as far
// from the light as that point some place on its ray lies.
#include "lib/geometry.wgsl"

// More than any length or stretch, and still finite when multiplied by another.
const UNCUT = 1e15;

// A box at any angle. Its columns are its three half sides, and then its centre.
alias Slanted = mat4x3f;

fn greatest(v: vec3f) -> f32 {
  return max(max(v.x, v.y), v.z);
}

// The greatest dot product of a direction with any point of the box.
fn support(box: Box, direction: vec3f) -> f32 {
  return dot(select(box.lower, box.upper, direction > vec3f(0.0)), direction);
}

fn linearPart(rows: mat3x4f) -> mat3x3f {
  return transpose(mat3x3f(rows[0].xyz, rows[1].xyz, rows[2].xyz));
}

fn slanted(box: Box) -> Slanted {
  let half = (box.upper - box.lower) * 0.5;
  return Slanted(vec3f(half.x, 0.0, 0.0), vec3f(0.0, half.y, 0.0), vec3f(0.0, 0.0, half.z), box.lower + half);
}

// Arvo 1990.
fn boxRound(box: Slanted) -> Box {
  let half = abs(box[0]) + abs(box[1]) + abs(box[2]);
  return Box(box[3] - half, box[3] + half);
}

fn emptyBox() -> Box {
  return Box(vec3f(UNCUT), vec3f(-UNCUT));
}

fn joined(a: Box, b: Box) -> Box {
  return Box(min(a.lower, b.lower), max(a.upper, b.upper));
}

// The least and the greatest s with which `rates` × s stays at or under `limits`.
fn stretchesUnder(rates: vec3f, limits: vec3f) -> vec2f {
  let stretches = limits / select(rates, vec3f(1e-20), abs(rates) < vec3f(1e-20));
  let falls = rates <= vec3f(-1e-20);
  return vec2f(greatest(select(vec3f(0.0), stretches, falls)), -greatest(-select(stretches, vec3f(UNCUT), falls)));
}

// The rays through a box are made of its own copies, scaled about the light. Those with stretches from x to y meet
// `other`, so none does if x > y.
fn stretchesMeeting(box: Box, other: Box) -> vec2f {
  let below = stretchesUnder(box.lower, other.upper);
  let above = stretchesUnder(-box.upper, -other.lower);
  return vec2f(max(below.x, above.x), min(below.y, above.y));
}
