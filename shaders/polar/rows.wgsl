// Fills every polar row in one draw. A section is one meshlet of a wall near one light. Each of its
// triangles is cut at the light's height, and the cut is drawn as the span of angles that it covers.
#include "lib/geometry.wgsl"
#include "lib/instance.wgsl"
#include "lib/triangles.wgsl"
#include "polar/row.wgsl"

struct Section {
  light: vec3f,
  // The row's centre and half its height, in clip space.
  rowY: f32,
  rowHalfHeight: f32,
  instance: u32,
  baseVertex: u32,
  firstTriangle: u32,
  triangleCount: u32,
  // A meshlet that may cross the seam comes twice, the second time a whole turn back.
  columnsBack: f32,
}

@group(0) @binding(auto) var<storage> sections: array<Section>;

struct SectionVertex {
  @builtin(position) clip: vec4f,
  // Its two ends in plan, from the light.
  @location(0) @interpolate(flat) segment: vec4f,
}

// Always from below to above, so that two triangles on an edge get the very same point and leave no gap.
fn crossing(a: vec3f, b: vec3f) -> vec2f {
  let below = select(a, b, a.y > 0.0);
  let above = select(b, a, a.y > 0.0);
  return below.xz + (above.xz - below.xz) * (below.y / (below.y - above.y));
}

@vertex
fn sectionVertex(@builtin(vertex_index) vertex: u32) -> SectionVertex {
  // Sections follow each other in one run of vertices. As instances they would be too small to fill a batch.
  let place = vertex / 3u;
  let section = sections[place / MESHLET_TRIANGLES];
  let nothing = SectionVertex(vec4f(0.0, 0.0, -1.0, 1.0), vec4f(0.0));
  let slot = place % MESHLET_TRIANGLES;
  if (slot >= section.triangleCount) { return nothing; }
  let triangle = section.firstTriangle + slot;
  let rows = instances[section.instance].worldFromLocal;
  let a = vec4f(cornerPosition(triangle, 0u, section.baseVertex), 1.0) * rows - section.light;
  let b = vec4f(cornerPosition(triangle, 1u, section.baseVertex), 1.0) * rows - section.light;
  let c = vec4f(cornerPosition(triangle, 2u, section.baseVertex), 1.0) * rows - section.light;
  let cutsAB = (a.y > 0.0) != (b.y > 0.0);
  let cutsCA = (c.y > 0.0) != (a.y > 0.0);
  if (!cutsAB && !cutsCA) { return nothing; }

  let segment = vec4f(crossing(select(c, a, cutsAB), b), crossing(select(b, a, cutsCA), c));
  let columns = vec2f(polarColumn(segment.xy), polarColumn(segment.zw));
  var span = vec2f(min(columns.x, columns.y), max(columns.x, columns.y));
  // No segment covers half a turn. One that seems to goes the other way round, over the seam.
  if (span.y - span.x > POLAR_TEXELS / 2.0) { span = vec2f(span.y, span.x + POLAR_TEXELS); }

  // A wedge with its tip on the row's centre line covers the same texel centres as a quad would.
  let corner = vertex - place * 3u;
  let column = select(span.x, span.y, corner == 1u) - section.columnsBack;
  let y = section.rowY + (f32(corner) - 1.0) * section.rowHalfHeight;
  // Cut here, since the clipper would leave a tip too thin to rasterise.
  return SectionVertex(vec4f(saturate(column / POLAR_TEXELS) * 2.0 - 1.0, y, 0.0, 1.0), segment);
}

fn cross2(a: vec2f, b: vec2f) -> f32 {
  return a.x * b.y - a.y * b.x;
}

// Distance is not linear in angle, so each texel meets its own ray with the segment. Straight walls stay straight.
@fragment
fn sectionFragment(in: SectionVertex) -> @builtin(frag_depth) f32 {
  let start = in.segment.xy;
  let along = in.segment.zw - start;
  let direction = polarDirection(in.clip.x);
  let turn = cross2(along, direction);
  let t = saturate(cross2(direction, start) / select(turn, 1e-20, turn == 0.0));
  return polarDepth(length(start + along * t));
}
