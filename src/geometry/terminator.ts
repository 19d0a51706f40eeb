// On a smooth-shaded mesh, a face can be turned from the light while its vertex normals still see it. The
// exact shadow then cuts the light off along the faces' edges, in a saw-tooth. If no face at a vertex
// leans more than θ from the vertex's normal, a face can be turned away only where N·L < sin θ. Shading
// fades the light out by then, and since sin θ is interpolated like the normal, the fade is smooth.
import { vec3 } from 'gl-matrix';
import { length3, type Vec3 } from '../math.ts';
import { areaNormal, dotPoint, type Triangles } from './triangles.ts';

/** Faces much smaller than a vertex's largest are bevels. They must not dim the wall beside them. */
const BEVEL_AREA_RATIO = 0.25;
/** Past this a mesh is not round but badly smoothed, and fading would only darken it. */
const MAX_WIDTH = 0.45;

/** sin θ for each vertex. Vertices split only for their UVs get the same value, so that no seam shows. */
export function terminatorWidths(mesh: Triangles, normals: Float32Array, welded: Uint32Array): Float32Array {
  const { indices } = mesh;
  const groups = smoothGroups(normals, welded);
  const largest = new Float32Array(welded.length);
  const normal: Vec3 = [0, 0, 0];
  for (let t = 0; t < indices.length / 3; t++) {
    const area = vec3.length(areaNormal(normal, mesh, t));
    for (let i = t * 3; i < t * 3 + 3; i++)
      largest[groups[indices[i]]] = Math.max(largest[groups[indices[i]]], area);
  }

  const widths = new Float32Array(welded.length);
  for (let t = 0; t < indices.length / 3; t++) {
    const area = vec3.length(areaNormal(normal, mesh, t));
    for (let i = t * 3; i < t * 3 + 3; i++) {
      const group = groups[indices[i]];
      if (area <= largest[group] * BEVEL_AREA_RATIO) continue;
      const scale = area * length3(normals[group * 3], normals[group * 3 + 1], normals[group * 3 + 2]);
      const cosine = dotPoint(normal, normals, group) / scale;
      const width = Math.min(Math.sqrt(1 - cosine * cosine), MAX_WIDTH);
      if (width > widths[group]) widths[group] = width;
    }
  }
  return widths.map((_, vertex) => widths[groups[vertex]]);
}

/** A cone's tip can have thousands of normals. Only the latest few are compared. */
const MAX_CANDIDATES = 8;

/** For each vertex, the first with the same position and normal. */
function smoothGroups(normals: Float32Array, welded: Uint32Array): Uint32Array {
  const groups = new Uint32Array(welded.length);
  const latest = new Int32Array(welded.length).fill(-1);
  const earlier = new Int32Array(welded.length);
  for (let vertex = 0; vertex < welded.length; vertex++) {
    groups[vertex] = vertex;
    let other = latest[welded[vertex]];
    for (let tries = 0; other >= 0 && tries < MAX_CANDIDATES; tries++, other = earlier[other]) {
      const [a, b] = [vertex * 3, other * 3];
      if (
        length3(normals[a] - normals[b], normals[a + 1] - normals[b + 1], normals[a + 2] - normals[b + 2]) >
        1e-3
      )
        continue;
      groups[vertex] = other;
      break;
    }
    if (groups[vertex] !== vertex) continue;
    earlier[vertex] = latest[welded[vertex]];
    latest[welded[vertex]] = vertex;
  }
  return groups;
}
