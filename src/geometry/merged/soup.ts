// All of a light's still casters as one list of faces, with the light at the origin.
//
// Levels are full of coincidences: a pillar stands exactly on the floor, and two tiles overlap in one plane. Rather
// than treat each kind, every vertex is moved at random, by far less than a float could show and far more than a
// double's rounding. Then no four points lie in a plane, and each comparison has a clear answer.
import { vec3 } from 'gl-matrix';
import type { Mat4, Vec3 } from '../../math.ts';
import { addPoint, type Box, boxRadius, clearBox, createBox, distanceToBox } from '../box.ts';
import type { Triangles } from '../triangles.ts';
import { GRID_SHARE, Points, pairOf, read } from './points.ts';

/** Of a vertex's distance from the light. */
const JITTER_SHARE = GRID_SHARE / 64;
/** A light this near a face, for the face's size, may be taken to lie on it. Volumes have a rule for that. */
const TOUCH_SHARE = 1e-4;
/** The shell is an octahedron whose faces are cut in four this often. */
const SHELL_CUTS = 2;
/**
 * To its corners, which leaves its faces 6% past the range: a pixel that is shaded within that has samples beyond it.
 * A wider shell has longer walls.
 */
const SHELL_RANGES = 1.13;
const ORIGIN: Vec3 = [0, 0, 0];

export interface PlacedTriangles extends Triangles {
  readonly worldFromLocal: Mat4;
}

/** Long work, which yields whenever it could pause. */
export type Steps<T> = Generator<void, T>;

const corner: Vec3[] = [0, 1, 2].map(() => [0, 0, 0]);
const normal: Vec3 = [0, 0, 0];
const along: Vec3 = [0, 0, 0];
const box = createBox();

/** A side is one of a face's three edges, numbered as the corner where it starts. */
export class Soup {
  /** Three for each vertex. */
  readonly positions: number[] = [];
  /** A vertex for each corner of each face. */
  readonly corners: number[] = [];
  /** For each edge its first side, and for each side the next on the same edge, or −1. */
  readonly firstSides: Map<number, number> = new Map();
  readonly nextSides: number[] = [];
  /** Three for each face. Their dot product with a point is 1 on the face's plane, and 2 twice as far from the light. */
  readonly planes: number[] = [];
  /** Three for each side: the normal of the plane through it and the light, which points at the face. */
  readonly inwards: number[] = [];
  /** Round the light and every face but the shell's. */
  readonly bounds: Box = [0, 0, 0, 0, 0, 0];
  touchesLight = false;
  readonly #light: Vec3;
  readonly #rangeMetres: number;
  readonly #points: Points;
  #random: number;

  /** It starts as a shell outside the light's range, so that every ray from the light meets some face. */
  constructor(light: Vec3, rangeMetres: number, seed: number) {
    this.#light = light;
    this.#rangeMetres = rangeMetres;
    this.#points = new Points(light);
    this.#random = seed;
    for (let octant = 0; octant < 8; octant++) {
      const [x, y, z] = [1, 2, 4].map((bit) => (octant & bit ? 1 : -1));
      this.#addShell([x, 0, 0], [0, y, 0], [0, 0, z], SHELL_CUTS);
    }
  }

  /** With a `stretch` the caster stands that many times as far from the light, and is as much larger. */
  *add({ positions, indices, worldFromLocal }: PlacedTriangles, stretch: number): Steps<void> {
    for (let first = 0; first < indices.length; first += 3) {
      if (first % 768 === 0) yield;
      clearBox(box);
      for (let k = 0; k < 3; k++) {
        vec3.transformMat4(corner[k], read(corner[k], positions, indices[first + k]), worldFromLocal);
        vec3.scale(corner[k], vec3.subtract(corner[k], corner[k], this.#light), stretch);
        addPoint(box, corner[k]);
      }
      const metres = distanceToBox(box, ORIGIN);
      if (!(metres < this.#rangeMetres)) continue;
      for (let k = 0; k < 3; k++) addPoint(this.bounds, corner[k]);
      const touchMetres = boxRadius(box) * TOUCH_SHARE;
      if (this.#addFace(corner) < touchMetres && metres < touchMetres) this.touchesLight = true;
    }
  }

  get faceCount(): number {
    return this.corners.length / 3;
  }

  /** The vertex at the start of a side, at its end (1), or across the face from it (2). */
  vertexOf(side: number, steps = 0): number {
    return this.corners[side - (side % 3) + ((side + steps) % 3)];
  }

  hasVertex(face: number, vertex: number): boolean {
    const { corners } = this;
    return (
      corners[face * 3] === vertex || corners[face * 3 + 1] === vertex || corners[face * 3 + 2] === vertex
    );
  }

  #addShell(a: Vec3, b: Vec3, c: Vec3, cuts: number): void {
    if (cuts === 0) {
      this.#addFace([a, b, c].map((unit) => unit.map((x) => x * this.#rangeMetres * SHELL_RANGES) as Vec3));
      return;
    }
    const between = (p: Vec3, q: Vec3): Vec3 => [...vec3.normalize(along, vec3.add(along, p, q))] as Vec3;
    const [ab, bc, ca] = [between(a, b), between(b, c), between(c, a)];
    this.#addShell(a, ab, ca, cuts - 1);
    this.#addShell(b, bc, ab, cuts - 1);
    this.#addShell(c, ca, bc, cuts - 1);
    this.#addShell(ab, bc, ca, cuts - 1);
  }

  /** Returns how far its plane is from the light, or Infinity if it is a repeat or has collapsed. */
  #addFace(points: Vec3[]): number {
    const { positions, corners, firstSides, nextSides } = this;
    const a = this.#addVertex(points[0]);
    const b = this.#addVertex(points[1]);
    const c = this.#addVertex(points[2]);
    if (a === b || b === c || c === a) return Infinity;
    for (let side = firstSides.get(pairOf(a, b)) ?? -1; side >= 0; side = nextSides[side])
      if (this.vertexOf(side, 2) === c) return Infinity;

    const first = corners.push(a, b, c) - 3;
    const [p, q, r] = corner;
    read(p, positions, a);
    vec3.cross(
      normal,
      vec3.subtract(q, read(q, positions, b), p),
      vec3.subtract(r, read(r, positions, c), p),
    );
    const height = vec3.dot(normal, p);
    const metres = Math.abs(height) / vec3.length(normal);
    this.planes.push(normal[0] / height, normal[1] / height, normal[2] / height);

    for (let side = first; side < first + 3; side++) {
      const start = this.vertexOf(side);
      const end = this.vertexOf(side, 1);
      nextSides.push(firstSides.get(pairOf(start, end)) ?? -1);
      firstSides.set(pairOf(start, end), side);
      // From the lower vertex, so that the faces on an edge round alike, and no ray slips between them.
      read(p, positions, Math.min(start, end));
      vec3.cross(normal, p, vec3.subtract(q, read(q, positions, Math.max(start, end)), p));
      const sign = start < end === height > 0 ? 1 : -1;
      this.inwards.push(normal[0] * sign, normal[1] * sign, normal[2] * sign);
    }
    return metres;
  }

  #addVertex(point: Vec3): number {
    const vertex = this.#points.add(point);
    for (let i = this.positions.length; i < vertex * 3 + 3; i++) {
      // A hash of a counter, since a linear generator's triples would lie in planes themselves.
      let bits = Math.imul(++this.#random, 0x9e3779b1);
      for (let round = 0; round < 2; round++) bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
      const jitter = (bits / 2 ** 31) * JITTER_SHARE * vec3.length(point);
      this.positions.push(this.#points.coordinates[i] + jitter);
    }
    return vertex;
  }
}
