import { vec3 } from 'gl-matrix';
import type { SimplifierFlags } from 'meshoptimizer/simplifier';
import { clamp, type Vec3 } from '../math.ts';
import { type Box, boxOfPoints, boxRadius } from './box.ts';
import type { MeshData } from './mesh-data.ts';

/** Renumbers indices in place so that they skip no vertex, and gives the old numbers. Undefined if none was unused. */
export function compactIndices(indices: Uint32Array, vertexCount: number): number[] | undefined {
  // One more than each vertex's new number, so that a fresh array means "unused".
  const numbers = new Uint32Array(vertexCount);
  const kept: number[] = [];
  for (let i = 0; i < indices.length; i++) numbers[indices[i]] ||= kept.push(indices[i]);
  if (kept.length === vertexCount) return undefined;
  for (let i = 0; i < indices.length; i++) indices[i] = numbers[indices[i]] - 1;
  return kept;
}

export function gatherVertices<T extends Float32Array | Uint16Array>(
  values: T,
  width: number,
  kept: number[],
): T {
  const out = values.slice(0, kept.length * width) as T;
  for (let i = 0; i < kept.length; i++) {
    for (let j = 0; j < width; j++) out[i * width + j] = values[kept[i] * width + j];
  }
  return out;
}

/** Keeps what shapes a caster, for the vertices that the triangles use. It takes over the indices. */
function toCaster({ positions, joints, weights, morphTargets }: MeshData, indices: Uint32Array): MeshData {
  const vertexCount = positions.length / 3;
  const kept = compactIndices(indices, vertexCount);
  const gather = <T extends Float32Array | Uint16Array>(values: T): T =>
    kept ? gatherVertices(values, values.length / vertexCount, kept) : values;
  return {
    indices,
    positions: gather(positions),
    joints: joints && gather(joints),
    weights: weights && gather(weights),
    morphTargets: morphTargets?.map((target) => ({
      positions: target.positions && gather(target.positions),
    })),
  };
}

/** The share of the mesh's size that the outline may move by. Past it, a shadow stops looking like its caster. */
const MAX_ERROR = 0.02;
/** The simplifier's error is a mean. The worst distance between the two surfaces is within this many of it. */
const REACH_PER_ERROR = 3;
/** Every vertex sinks by this much of the error, for the places between vertices that are not measured. */
const MARGIN_PER_ERROR = 0.3;

/** A caster with about `ratio` of the triangles, lying just behind the given ones. */
export async function simplifyInward(data: MeshData, ratio: number): Promise<MeshData> {
  const { MeshoptSimplifier: simplifier } = await import('meshoptimizer/simplifier');
  await simplifier.ready;
  if (data.indices.length === 0) return data;

  const welded = toCaster(data, weld(data, simplifier.generatePositionRemap(data.positions, 3)));
  const { positions } = welded;
  const target = Math.max(Math.floor((welded.indices.length / 3) * ratio), 1) * 3;
  // A limb that is straight at rest needs its rings of vertices once it bends.
  const flags: SimplifierFlags[] = data.joints || data.morphTargets?.length ? ['Regularize'] : [];
  const [indices, error] = simplifier.simplify(welded.indices, positions, 3, target, MAX_ERROR, flags);
  const size = simplifier.getScale(positions, 3);
  const places = simplifier.generatePositionRemap(positions, 3);

  // Sinking all of it by the error would eat thin limbs, so each part sinks by as much as it sticks out.
  const bulges = measureBulges(
    positions,
    meanNormals(positions, welded.indices, places),
    indices,
    places,
    REACH_PER_ERROR * error * size,
  );
  const margin = (MARGIN_PER_ERROR * error + 1e-4) * size;
  const normals = meanNormals(positions, indices, places);
  const sunk = positions.map((value, i) => {
    const place = places[Math.floor(i / 3)];
    // A mean normal shortens at a crease by just as much as the vertex must go further. Spikes are capped.
    const shortening = Math.max(vec3.squaredLength(at(normals, place)), 0.5);
    return value - ((bulges[place] + margin) * normals[place * 3 + (i % 3)]) / shortening;
  });
  return toCaster({ ...welded, positions: sunk }, indices);
}

/** Joins the seams of UVs and normals, which would stop the simplifier. Vertices that move apart stay apart. */
function weld(
  { indices, joints, weights, morphTargets = [] }: MeshData,
  samePosition: Uint32Array,
): Uint32Array {
  const motion = [joints, weights, ...morphTargets.map((target) => target.positions)].filter(
    (each) => each !== undefined,
  );
  if (motion.length === 0) return indices.map((vertex) => samePosition[vertex]);
  const firstAlike = new Map<string, number>();
  const remap = samePosition.map((place, vertex) => {
    let key = `${place}`;
    for (const values of motion) {
      const width = values.length / samePosition.length;
      key += ` ${values.subarray(vertex * width, (vertex + 1) * width)}`;
    }
    if (!firstAlike.has(key)) firstAlike.set(key, vertex);
    return firstAlike.get(key) as number;
  });
  return indices.map((vertex) => remap[vertex]);
}

function at(vectors: Float32Array, index: number): Float32Array {
  return vectors.subarray(index * 3, index * 3 + 3);
}

/** For each place, the mean of the unit normals of the faces around it, weighted by their angles. */
function meanNormals(positions: Float32Array, indices: Uint32Array, places: Uint32Array): Float32Array {
  const sums = new Float32Array(positions.length);
  const angles = new Float32Array(places.length);
  const [toNext, toPrevious, normal]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (let corner = 0; corner < indices.length; corner++) {
    const first = corner - (corner % 3);
    const point = at(positions, indices[corner]);
    vec3.subtract(toNext, at(positions, indices[first + ((corner + 1) % 3)]), point);
    vec3.subtract(toPrevious, at(positions, indices[first + ((corner + 2) % 3)]), point);
    const sine = vec3.length(vec3.cross(normal, toNext, toPrevious));
    if (sine === 0) continue;
    const angle = Math.atan2(sine, vec3.dot(toNext, toPrevious));
    const place = places[indices[corner]];
    for (let axis = 0; axis < 3; axis++) sums[place * 3 + axis] += (normal[axis] / sine) * angle;
    angles[place] += angle;
  }
  return sums.map((sum, i) => sum / angles[Math.floor(i / 3)] || 0);
}

/** For each place, how far the simplified triangles around it stand in front of the original's vertices. */
function measureBulges(
  positions: Float32Array,
  normals: Float32Array,
  indices: Uint32Array,
  places: Uint32Array,
  reach: number,
): Float32Array {
  const bulges = new Float32Array(places.length);
  const grid = new PointGrid(positions);
  const [ab, ac, normal, towardsB, towardsC, offset] = Array.from({ length: 6 }, (): Vec3 => [0, 0, 0]);
  for (let first = 0; first < indices.length; first += 3) {
    const corners = indices.subarray(first, first + 3);
    const [a, b, c] = Array.from(corners, (vertex) => at(positions, vertex));
    const area = vec3.length(vec3.cross(normal, vec3.subtract(ab, b, a), vec3.subtract(ac, c, a)));
    if (area === 0) continue;
    vec3.scale(normal, normal, 1 / area);
    vec3.cross(towardsB, ac, normal);
    vec3.cross(towardsC, normal, ab);

    let bulge = 0;
    grid.visitNear(boxOfPoints([...a, ...b, ...c]), reach, (vertex) => {
      const depth = -vec3.dot(vec3.subtract(offset, at(positions, vertex), a), normal);
      // A vertex that faces another way belongs to the far side of something thin.
      if (depth <= bulge || depth > reach || vec3.dot(at(normals, vertex), normal) < 0.3) return;
      const [u, v] = [vec3.dot(offset, towardsB) / area, vec3.dot(offset, towardsC) / area];
      if (Math.min(u, v, 1 - u - v) > -0.1) bulge = depth;
    });
    for (const vertex of corners) bulges[places[vertex]] = Math.max(bulges[places[vertex]], bulge);
  }
  return bulges;
}

/** Points sorted into cubic cells, a few to a cell where they cover a surface. */
class PointGrid {
  readonly #cells = new Map<number, number[]>();
  readonly #bounds: Box;
  readonly #side: number;
  readonly #cellsPerUnit: number;

  constructor(points: Float32Array) {
    this.#bounds = boxOfPoints(points);
    this.#side = Math.ceil(Math.sqrt(points.length / 3) / 4);
    this.#cellsPerUnit = this.#side / (2 * boxRadius(this.#bounds) || 1);
    for (let point = 0; point < points.length / 3; point++) {
      const [x, y, z] = this.#cellOf(at(points, point), 0);
      const key = (x * this.#side + y) * this.#side + z;
      if (!this.#cells.get(key)?.push(point)) this.#cells.set(key, [point]);
    }
  }

  visitNear(box: Box, reach: number, visit: (point: number) => void): void {
    const [low, high] = [this.#cellOf(box, -reach), this.#cellOf(box.slice(3), reach)];
    for (let x = low[0]; x <= high[0]; x++) {
      for (let y = low[1]; y <= high[1]; y++) {
        for (let z = low[2]; z <= high[2]; z++)
          this.#cells.get((x * this.#side + y) * this.#side + z)?.forEach(visit);
      }
    }
  }

  #cellOf(point: ArrayLike<number>, shift: number): number[] {
    return [0, 1, 2].map((axis) =>
      clamp(Math.floor((point[axis] + shift - this.#bounds[axis]) * this.#cellsPerUnit), 0, this.#side - 1),
    );
  }
}
