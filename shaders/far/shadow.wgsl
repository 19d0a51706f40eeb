// The sun's shadows past its cascades, from distance fields.
//
// A field is a cube of cells stretched over a mesh's bounds, and each cell holds its distance from the surface,
// negative inside. A ray can safely step as far as the distance where it is. The least distance that it meets tells
// how much of a cone round it is covered (Hart 1996). All of this is measured in cells, so one field serves instances
// of any scale.
#replaces "far/stub.wgsl"
#include "lib/receiver.wgsl"
#include "lib/samplers.wgsl"
#include "maps/choice.wgsl"

// Cells along a field, and those left empty round the mesh. No penumbra can be wider than that margin.
const FIELD_CELLS = 64u;
const FIELD_MARGIN = 3.0;
// The distances that a byte spans.
const FIELD_INSIDE = 2.0;
const FIELD_OUTSIDE = 12.0;
// The casters are sorted into this many bins each way, as the sun sees them.
const FAR_BINS = 64u;

const FAR_STEPS = 48u;
// A thin surface is given a shell of over one cell, which this cannot step across.
const LEAST_STEP = 0.6;
const LEAST_PENUMBRA = 0.25;
// A receiver is moved this far out of a field before its ray starts, or it would shadow itself.
const FAR_LIFT = 2.25;

struct FarCaster {
  // The three rows of an affine matrix.
  cellFromWorld: mat3x4f,
  // Where its field starts in the texture.
  corner: vec3f,
}

struct Far {
  binFromWorld: mat2x4f,
  // One over the size of the texture.
  cellSize: vec3f,
  // The sun's `index`, or LIGHT_SLOTS for none.
  light: u32,
}

@group(0) @binding(auto) var<uniform> far: Far;
@group(0) @binding(auto) var<storage> farCasters: array<FarCaster>;
// Where each bin's list starts in this same array, and where the last ends. Then the lists.
@group(0) @binding(auto) var<storage> farBins: array<u32>;
@group(0) @binding(auto) var fields: texture_3d<f32>;

fn fieldAt(corner: vec3f, cell: vec3f) -> f32 {
  let uvw = (corner + clamp(cell, vec3f(0.0), vec3f(f32(FIELD_CELLS - 1u))) + 0.5) * far.cellSize;
  return mix(-FIELD_INSIDE, FIELD_OUTSIDE, textureSampleLevel(fields, linearSampler, uvw, 0.0).r);
}

// Where a ray enters the cube, and where it leaves.
fn spanInField(start: vec3f, direction: vec3f) -> vec2f {
  let inverse = 1.0 / select(direction, vec3f(1e-9), abs(direction) < vec3f(1e-9));
  let lower = -start * inverse;
  let upper = (f32(FIELD_CELLS - 1u) - start) * inverse;
  let enter = min(lower, upper);
  let leave = max(lower, upper);
  return vec2f(max(max(enter.x, enter.y), max(enter.z, 0.0)), min(min(leave.x, leave.y), leave.z));
}

// `tangent` is that of the angle which the sun's disc fills.
fn traceField(caster: FarCaster, receiver: Receiver, toLight: vec3f, tangent: f32) -> f32 {
  let m = caster.cellFromWorld;
  var start = vec4f(receiver.position, 1.0) * m;
  let direction = normalize(vec4f(toLight, 0.0) * m);
  var span = spanInField(start, direction);
  if (span.x >= span.y) { return 1.0; }
  if (span.x == 0.0) {
    // Normals go by the cofactor matrix. The sun's part frees a wall from the ground that it stands on.
    let cofactor = mat3x3f(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz));
    let normal = normalize(receiver.faceNormal * cofactor * sign(dot(m[0].xyz, cofactor[0])));
    start += (normal + direction * 0.5) * max(FAR_LIFT - fieldAt(caster.corner, start), 0.0);
    span = spanInField(start, direction);
  }

  var lit = 1.0;
  for (var step = 0u; step < FAR_STEPS && span.x < span.y && lit > 0.0; step++) {
    let cells = fieldAt(caster.corner, start + direction * span.x);
    lit = min(lit, cells / clamp(span.x * tangent, LEAST_PENUMBRA, FIELD_MARGIN - 1.0));
    span.x += max(cells, LEAST_STEP);
  }
  return max(lit, 0.0);
}

// It takes over exactly what the last cascade gives up.
fn farShadow(light: u32, choice: TileChoice, receiver: Receiver, incoming: Incidence) -> f32 {
  let cascades = lights.list[light].maps.tileCount;
  let share = select(choice.blend * f32(choice.tile + 1u == cascades), 1.0, choice.tile >= cascades);
  if (lights.list[light].index != far.light || share == 0.0) { return 0.0; }

  let place = vec2u(clamp(vec4f(receiver.position, 1.0) * far.binFromWorld, vec2f(0.0), vec2f(f32(FAR_BINS - 1u))));
  let bin = place.y * FAR_BINS + place.x;
  var lit = 1.0;
  for (var i = farBins[bin]; i < farBins[bin + 1u] && lit > 0.0; i++) {
    lit = min(lit, traceField(farCasters[farBins[i]], receiver, incoming.direction, lights.list[light].radius));
  }
  return share * (1.0 - lit);
}
