// A small modelling kit. Every solid is closed and wound outwards, which is what volumes are cheapest for.
import { mat4, quat, vec3 } from 'gl-matrix';
import { type Color, Geometry, type GeometryOptions, type Vec2, type Vec3 } from 'gloam';

export type Tint = Color | ((position: Vec3) => Color);

export interface Placement {
  at?: Vec3;
  /** Degrees about X, Y and Z. */
  turn?: Vec3;
  scale?: number | Vec3;
}

const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const cross = (a: Vec3, b: Vec3): Vec3 => vec3.cross([0, 0, 0], a, b) as Vec3;
const unit = (a: Vec3): Vec3 => vec3.normalize([0, 0, 0], a) as Vec3;

/** `count` values, made from shares that run evenly from 0 to 1. */
export function series<T>(count: number, make: (share: number, index: number) => T): T[] {
  return Array.from({ length: count }, (_, i) => make(i / Math.max(count - 1, 1), i));
}

/** Points round a circle, without the last, which would repeat the first. */
export function circle(count: number, radius = 1): Vec2[] {
  return series(count, (_, i) => {
    const angle = (2 * Math.PI * (i + 0.5)) / count;
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
}

/** Solids gathered into one geometry, and so into one draw. UVs are in metres, projected along the axes. */
export class Shape {
  readonly data = {
    positions: [] as number[],
    normals: [] as number[],
    uvs: [] as number[],
    colors: [] as number[],
    indices: [] as number[],
  };
  #tint: Tint = [1, 1, 1];
  #shapeFromPart = mat4.create();

  /** Colours the solids that follow. */
  paint(tint: Tint): this {
    this.#tint = tint;
    return this;
  }

  /** Moves whatever `build` adds. */
  place({ at = [0, 0, 0], turn = [0, 0, 0], scale = 1 }: Placement, build: (shape: this) => void): this {
    const outer = this.#shapeFromPart;
    const tint = this.#tint;
    const scales: Vec3 = typeof scale === 'number' ? [scale, scale, scale] : scale;
    const local = mat4.fromRotationTranslationScale(
      mat4.create(),
      quat.fromEuler(quat.create(), ...turn),
      at,
      scales,
    );
    this.#shapeFromPart = mat4.multiply(local, outer, local);
    build(this);
    this.#shapeFromPart = outer;
    return this.paint(tint);
  }

  box([x0, y0, z0]: Vec3, [x1, y1, z1]: Vec3): this {
    return this.loft(
      [y0, y1].map((y) => [
        [x0, y, z0],
        [x1, y, z0],
        [x1, y, z1],
        [x0, y, z1],
      ]),
    );
  }

  /** Turns a profile of radii and heights about Y. */
  lathe(profile: Vec2[], sides = 10, smooth = sides > 8): this {
    return this.loft(
      profile.map(([radius, y]) => circle(sides, radius).map(([x, z]) => [x, y, z])),
      smooth,
    );
  }

  ball(at: Vec3, scale: number | Vec3, sides = 10): this {
    const profile = series(sides / 2 + 2, (t): Vec2 => [Math.sin(Math.PI * t), Math.cos(Math.PI * t)]);
    profile[profile.length - 1][0] = 0;
    return this.place({ at, scale }, () => this.lathe(profile, sides, true));
  }

  /** A rod along a path, with one radius or one for each point. */
  tube(path: Vec3[], radius: number | number[], sides = 6): this {
    let across: Vec3 = [0.48, 0.6, 0.64];
    const rings = path.map((centre, i) => {
      const along = minus(path[Math.min(i + 1, path.length - 1)], path[Math.max(i - 1, 0)]);
      // Each ring's frame comes from the last one's, so that the rod does not twist.
      const up = unit(cross(along, across));
      across = unit(cross(up, along));
      return circle(sides, typeof radius === 'number' ? radius : radius[i]).map(
        ([x, y]) => centre.map((value, axis) => value + x * across[axis] + y * up[axis]) as Vec3,
      );
    });
    return this.loft(rings, true);
  }

  /** A hoop about Z, or a share of one that starts on +X. */
  hoop(radius: number, thickness: number, share = 1, segments = 16): this {
    const angles = series(segments + 1, (t) => 2 * Math.PI * t * share);
    return this.tube(
      angles.map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle), 0]),
      thickness,
      4,
    );
  }

  /** A convex outline in X and Y, given depth on both sides of Z = 0. */
  plate(outline: Vec2[], depth: number): this {
    return this.loft([-depth / 2, depth / 2].map((z) => outline.map(([x, y]) => [x, y, z])));
  }

  /** Skins a row of convex rings, all with the same number of points, and closes both ends. */
  loft(localRings: Vec3[][], smooth = false): this {
    const rings = localRings.map((ring) =>
      ring.map((point) => vec3.transformMat4([0, 0, 0], point, this.#shapeFromPart) as Vec3),
    );
    if (signedVolume(facesOf(rings)) < 0) rings.reverse();
    const normals = smooth ? smoothNormals(rings) : null;
    const faces = facesOf(rings);
    for (const [i, face] of faces.entries()) this.#addFace(face, i < faces.length - 2 ? normals : null);
    return this;
  }

  toGeometry(name: string, more: Partial<GeometryOptions> = {}): Geometry {
    return new Geometry({ name, ...this.data, ...more });
  }

  #addFace(face: Vec3[], smoothed: Map<Vec3, Vec3> | null): void {
    const { positions, normals, uvs, colors, indices } = this.data;
    const first = positions.length / 3;
    const normal = unit(areaOf(face));
    const [x, y, z] = normal.map(Math.abs);
    for (const point of face) {
      positions.push(...point);
      normals.push(...(smoothed?.get(point) ?? normal));
      colors.push(...(typeof this.#tint === 'function' ? this.#tint(point) : this.#tint), 1);
      if (y > x && y > z) uvs.push(point[0], point[2]);
      else uvs.push(point[x > z ? 2 : 0], -point[1]);
    }
    for (let i = 2; i < face.length; i++) {
      // A ring that has shrunk to a point leaves triangles with no area.
      if (vec3.length(areaOf([face[0], face[i - 1], face[i]])) > 1e-10) {
        indices.push(first, first + i - 1, first + i);
      }
    }
  }
}

/** The quads between the rings, then the two ends. */
function facesOf(rings: Vec3[][]): Vec3[][] {
  const sides = rings.slice(1).flatMap((upper, row) =>
    upper.map((_, i) => {
      const next = (i + 1) % upper.length;
      return [rings[row][i], rings[row][next], upper[next], upper[i]];
    }),
  );
  return [...sides, [...rings[0]].reverse(), rings[rings.length - 1]];
}

/** Along the face's normal, and twice its area long. */
function areaOf(face: Vec3[]): Vec3 {
  const sum: Vec3 = [0, 0, 0];
  for (let i = 2; i < face.length; i++) {
    vec3.add(sum, sum, cross(minus(face[i - 1], face[0]), minus(face[i], face[0])));
  }
  return sum;
}

function signedVolume(faces: Vec3[][]): number {
  return faces.reduce((sum, face) => sum + vec3.dot(minus(face[0], faces[0][0]), areaOf(face)), 0);
}

function smoothNormals(rings: Vec3[][]): Map<Vec3, Vec3> {
  const normals = new Map(rings.flat().map((point): [Vec3, Vec3] => [point, [0, 0, 0]]));
  for (const face of facesOf(rings).slice(0, -2)) {
    const normal = unit(areaOf(face));
    for (const point of face) vec3.add(normals.get(point) as Vec3, normals.get(point) as Vec3, normal);
  }
  for (const normal of normals.values()) vec3.normalize(normal, normal);
  return normals;
}
