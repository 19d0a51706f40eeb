// Silhouettes on the CPU, as Doom 3 finds them: planes and edges are worked out once, and a frame costs one
// dot product per triangle, one comparison per edge, and the upload of the walls' indices.
import type { Mesh, Vec3 } from 'gloam';
import { Plane, Vector3 } from 'three';
import { worldPositions } from '../../tools/shot/survey.ts';

/** For still, closed meshes. Vertex 2i is welded vertex i, and 2i + 1 is its far copy. */
export class CpuSilhouettes {
  /** x, y, z per welded vertex, in the world. */
  readonly positions: Float32Array;
  /** The surfaces' triangles. */
  readonly surfaces: Uint32Array;
  /** Filled by `extract`. */
  readonly walls: Uint32Array<ArrayBuffer>;
  readonly #planes: Float32Array;
  /** Two vertices, the triangle that runs from the first to the second, and the one that runs back. */
  readonly #edges: Uint32Array;
  readonly #lit: Uint8Array;

  constructor(meshes: Mesh[]) {
    const points: Vector3[] = [];
    const [surfaces, planes, edges]: number[][] = [[], [], []];
    for (const mesh of meshes) {
      const world = worldPositions(mesh);
      const welded = new Map<string, number>();
      const corners = Array.from(mesh.geometry.data.indices, (vertex) => {
        const point = new Vector3().fromArray(world, vertex * 3);
        const key = mesh.geometry.data.positions.subarray(vertex * 3, vertex * 3 + 3).join();
        if (!welded.has(key)) welded.set(key, points.push(point) - 1);
        return welded.get(key) as number;
      });
      const unpaired = new Map<string, number>();
      for (let i = 0; i < corners.length; i += 3) {
        const [a, b, c] = corners.slice(i, i + 3);
        const triangle = surfaces.length / 3;
        const { normal, constant } = new Plane().setFromCoplanarPoints(points[a], points[b], points[c]);
        planes.push(...normal, constant);
        surfaces.push(2 * a, 2 * b, 2 * c);
        for (const [from, to] of [
          [a, b],
          [b, c],
          [c, a],
        ]) {
          const other = unpaired.get(`${to} ${from}`);
          if (other === undefined) unpaired.set(`${from} ${to}`, triangle);
          // An edge between coplanar faces is never a silhouette.
          else if (normal.dot(new Vector3().fromArray(planes, other * 4)) < 1 - 1e-9) {
            edges.push(2 * from, 2 * to, triangle, other);
          }
        }
      }
    }
    this.positions = Float32Array.from(points.flatMap((point) => point.toArray()));
    this.surfaces = Uint32Array.from(surfaces);
    this.walls = new Uint32Array((edges.length / 4) * 6);
    this.#planes = Float32Array.from(planes);
    this.#edges = Uint32Array.from(edges);
    this.#lit = new Uint8Array(surfaces.length / 3);
  }

  /** Returns how many indices of `walls` it filled. They are wound outwards. */
  extract([x, y, z]: Vec3): number {
    const [planes, edges, lit, walls] = [this.#planes, this.#edges, this.#lit, this.walls];
    for (let i = 0; i < lit.length; i++) {
      lit[i] =
        planes[i * 4] * x + planes[i * 4 + 1] * y + planes[i * 4 + 2] * z + planes[i * 4 + 3] > 0 ? 1 : 0;
    }
    let count = 0;
    for (let i = 0; i < edges.length; i += 4) {
      const forwardLit = lit[edges[i + 2]];
      if (forwardLit === lit[edges[i + 3]]) continue;
      const from = edges[i + 1 - forwardLit];
      const to = edges[i + forwardLit];
      walls[count++] = to;
      walls[count++] = from;
      walls[count++] = from + 1;
      walls[count++] = to;
      walls[count++] = from + 1;
      walls[count++] = to + 1;
    }
    return count;
  }
}
