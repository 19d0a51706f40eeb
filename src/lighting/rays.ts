// Casts a few thousand rays on the CPU, to find out how a scene is lit. It builds nothing of its own: a ray goes
// through the boxes of the item index, then the spheres of an item's meshlets, and then their triangles.
import { mat4, vec3 } from 'gl-matrix';
import { Item } from '../frame/item.ts';
import { ItemIndex } from '../frame/item-index.ts';
import { MeshletLayout } from '../generated/layouts.ts';
import { type Box, boxCentre, boxRadius, createBox } from '../geometry/box.ts';
import { areaNormal, boxOfTriangles, type Triangles } from '../geometry/triangles.ts';
import { createMat4, type Mat4, type Vec3 } from '../math.ts';
import type { Light } from '../scene/lights.ts';
import type { Material } from '../scene/material.ts';
import { Mesh } from '../scene/mesh.ts';
import type { SceneNode } from '../scene/node.ts';
import { worldPositions } from './posed.ts';

export interface Hit {
  item: Item;
  metres: number;
  point: Vec3;
  /** Of unit length, on the side that the ray came from. */
  normal: Vec3;
  isFront: boolean;
}

export interface RayOptions {
  /** How far it goes. */
  metres?: number;
  /** Like an eye, it passes through the backs of one-sided materials. */
  seeing?: boolean;
}

/** An item's triangles and meshlet spheres, in any one space. */
export interface Shape extends Triangles {
  spheres: Float32Array;
  worldFromShape: Mat4;
  /** Null if a zero scale has flattened it. */
  shapeFromWorld: Mat4 | null;
  /** Its front faces are clockwise in this space. */
  mirrored: boolean;
}

/** Triangles are this much larger than they are, so that no ray slips between two. */
const OVERLAP = 1e-6;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Directions spread evenly from +Z down to where z is `leastCosine`: by default, over the whole sphere. */
export function spreadDirections(count: number, leastCosine = -1): Vec3[] {
  return Array.from({ length: count }, (_, i) => {
    const z = 1 - ((i + 0.5) / count) * (1 - leastCosine);
    const across = Math.sqrt(1 - z * z);
    return [across * Math.cos((i + 0.5) * GOLDEN_ANGLE), across * Math.sin((i + 0.5) * GOLDEN_ANGLE), z];
  });
}

export function along(from: Vec3, direction: Vec3, metres: number): Vec3 {
  return vec3.scaleAndAdd([0, 0, 0], from, direction, metres) as Vec3;
}

export function isSeeThrough({ alphaMode, transmission, additive }: Material): boolean {
  return alphaMode === 'blend' || transmission > 0 || additive;
}

export function castsFrom({ casting, node }: Item, light: Light): boolean {
  return casting !== 'none' && node.castShadow && !light.holder?.contains(node);
}

/** Cut-outs and glass let some light by. */
export function stopsLight(item: Item, light: Light): boolean {
  return item.material.alphaMode !== 'mask' && !isSeeThrough(item.material) && castsFrom(item, light);
}

/** It keeps what it has worked out of each item, so it holds only while they stay where they are. */
export class RayCaster {
  readonly index: ItemIndex;
  readonly #shapes = new Map<Item, Shape>();

  constructor(index: ItemIndex) {
    this.index = index;
  }

  /** For the visible meshes at or below a node, as they stand now. */
  static of(root: SceneNode): RayCaster {
    const items: Item[] = [];
    root.updateWorld();
    root.traverse((node) => node.refresh());
    root.traverse((node) => {
      if (!(node instanceof Mesh) || !node.shown) return;
      items.push(new Item(node, node.geometry, false, 0));
      if (node.shadowProxy) items.push(new Item(node, node.shadowProxy, true, 0));
    });
    items.forEach((item, slot) => {
      item.slot = slot;
      item.update(0);
    });
    const index = new ItemIndex();
    index.build(items);
    return new RayCaster(index);
  }

  get items(): Item[] {
    return this.index.chunks.flatMap(({ items }) => items);
  }

  /** The nearest hit on the items that `meets` picks. `direction` is of unit length. */
  cast(from: Vec3, direction: Vec3, meets: (item: Item) => boolean, options: RayOptions = {}): Hit | null {
    let { metres = Infinity } = options;
    let nearest: Hit | null = null;
    for (const { box, items } of this.index.chunks) {
      if (!crossesBox(box, from, direction, metres)) continue;
      for (const item of items) {
        if (!crossesBox(item.box, from, direction, metres) || !meets(item)) continue;
        const onlyFronts = options.seeing === true && !item.material.doubleSided;
        nearest = hitItem(item, this.shapeOf(item), from, direction, metres, onlyFronts) ?? nearest;
        metres = nearest?.metres ?? metres;
      }
    }
    return nearest;
  }

  shapeOf(item: Item): Shape {
    const shape = this.#shapes.get(item) ?? (item.pose && !item.isProxy ? posedShape : rigidShape)(item);
    this.#shapes.set(item, shape);
    return shape;
  }
}

function rigidShape({ prepared: { positions, indices, meshlets }, worldFromLocal }: Item): Shape {
  return {
    positions,
    indices,
    spheres: new Float32Array(meshlets.buffer, meshlets.byteOffset, meshlets.length),
    worldFromShape: worldFromLocal,
    shapeFromWorld: mat4.invert(createMat4(), worldFromLocal) as Mat4 | null,
    mirrored: false,
  };
}

function posedShape({ node, prepared: { indices, meshlets, meshletCount }, mirrored }: Item): Shape {
  const triangles = { positions: Float32Array.from(worldPositions(node)), indices };
  const spheres = new Float32Array(meshlets.length);
  for (let word = 0; word < meshletCount * MeshletLayout.WORDS; word += MeshletLayout.WORDS) {
    const first = meshlets[word + MeshletLayout.firstTriangle];
    const box = boxOfTriangles(createBox(), triangles, first, meshlets[word + MeshletLayout.triangleCount]);
    spheres.set([...boxCentre(box), boxRadius(box)], word + MeshletLayout.sphere);
  }
  return { ...triangles, spheres, worldFromShape: createMat4(), shapeFromWorld: createMat4(), mirrored };
}

function crossesBox(box: Box, from: Vec3, direction: Vec3, metres: number): boolean {
  let enters = 0;
  let leaves = metres;
  for (let i = 0; i < 3; i++) {
    const isBackwards = 1 / direction[i] < 0;
    const near = (box[isBackwards ? i + 3 : i] - from[i]) / direction[i];
    const far = (box[isBackwards ? i : i + 3] - from[i]) / direction[i];
    // A ray that runs in one of the box's faces gives NaN, which neither test heeds.
    if (near > enters) enters = near;
    if (far < leaves) leaves = far;
  }
  return enters <= leaves * (1 + OVERLAP);
}

function hitItem(
  item: Item,
  shape: Shape,
  from: Vec3,
  direction: Vec3,
  limitMetres: number,
  onlyFronts: boolean,
): Hit | null {
  const { spheres, shapeFromWorld: m, mirrored } = shape;
  if (!m) return null;
  // `step` is not normalised, so distances along it are still the world's metres.
  const start = vec3.transformMat4([0, 0, 0], from, m) as Vec3;
  const step = [0, 1, 2].map((i) => vec3.dot([m[i], m[i + 4], m[i + 8]], direction)) as Vec3;
  const stepSquared = vec3.squaredLength(step);
  const { meshlets, meshletCount } = item.prepared;
  const normal: Vec3 = [0, 0, 0];
  const isFront = (triangle: number): boolean => {
    areaNormal(normal, shape, triangle);
    return vec3.dot(normal, step) < 0 !== mirrored;
  };

  let metres = limitMetres;
  let found = -1;
  for (let word = 0; word < meshletCount * MeshletLayout.WORDS; word += MeshletLayout.WORDS) {
    const sphere = word + MeshletLayout.sphere;
    const x = spheres[sphere] - start[0];
    const y = spheres[sphere + 1] - start[1];
    const z = spheres[sphere + 2] - start[2];
    const t = Math.min(Math.max((x * step[0] + y * step[1] + z * step[2]) / stepSquared, 0), metres);
    const missSquared = (x - t * step[0]) ** 2 + (y - t * step[1]) ** 2 + (z - t * step[2]) ** 2;
    if (missSquared > spheres[sphere + 3] ** 2 * 1.001) continue;
    const first = meshlets[word + MeshletLayout.firstTriangle];
    for (let triangle = first; triangle < first + meshlets[word + MeshletLayout.triangleCount]; triangle++) {
      const distance = distanceToTriangle(shape, triangle, start, step);
      if (!(distance > 0 && distance < metres) || (onlyFronts && !isFront(triangle))) continue;
      metres = distance;
      found = triangle;
    }
  }
  if (found < 0) return null;

  const hit: Hit = { item, metres, point: along(from, direction, metres), isFront: isFront(found), normal };
  vec3.normalize(normal, normalToWorld(normal, m));
  if (vec3.dot(normal, direction) > 0) vec3.negate(normal, normal);
  return hit;
}

/** Normals go by the transpose of the inverse. The result is not of unit length. */
export function normalToWorld(normal: Vec3, shapeFromWorld: Mat4): Vec3 {
  return [0, 4, 8].map((column) => vec3.dot(shapeFromWorld.slice(column, column + 3), normal)) as Vec3;
}

const [edge1, edge2, offset, p, q] = Array.from({ length: 5 }, (): Vec3 => [0, 0, 0]);

/** In steps, or NaN for a miss (Möller and Trumbore 1997). */
function distanceToTriangle(
  { positions, indices }: Triangles,
  triangle: number,
  start: Vec3,
  step: Vec3,
): number {
  for (let i = 0; i < 3; i++) {
    const corner = positions[indices[triangle * 3] * 3 + i];
    edge1[i] = positions[indices[triangle * 3 + 1] * 3 + i] - corner;
    edge2[i] = positions[indices[triangle * 3 + 2] * 3 + i] - corner;
    offset[i] = start[i] - corner;
  }
  const scale = 1 / vec3.dot(edge1, vec3.cross(p, step, edge2));
  const u = vec3.dot(offset, p) * scale;
  const v = vec3.dot(step, vec3.cross(q, offset, edge1)) * scale;
  return u >= -OVERLAP && v >= -OVERLAP && u + v <= 1 + OVERLAP ? vec3.dot(edge2, q) * scale : Number.NaN;
}
