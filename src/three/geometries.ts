import type { BufferAttribute, BufferGeometry, InterleavedBufferAttribute } from 'three';
import { GloamError } from '../errors.ts';
import type { Geometry } from '../scene/geometry.ts';
import type { Context } from './context.ts';

export type Attribute = BufferAttribute | InterleavedBufferAttribute;

/** What a three.js material decides, and Gloam keeps in the geometry. */
export const INSIDE_OUT = 1;
export const FLAT = 2;
export const COLORED = 4;

/** More than any geometry has. Unlike Infinity it is a small integer, which a call passes without boxing. */
export const ALL_CORNERS = 2 ** 30 - 1;

interface Variant<G> {
  start: number;
  end: number;
  style: number;
  geometry: G | null;
  pass: number;
}

/** Gloam's geometries never change, so an edited BufferGeometry gets new ones: one for each range and style. */
export abstract class GeometryMirror<G = Geometry> {
  readonly source: BufferGeometry;
  hasTangents = false;
  readonly #context: Context;
  readonly #attributes: (Attribute | null | undefined)[] = [];
  readonly #versions: number[] = [];
  #watched = 0;
  #variants: Variant<G>[] = [];
  /** The draw range, in corners. */
  #start = 0;
  #end = 0;
  #pass = -1;

  constructor(source: BufferGeometry, context: Context) {
    this.source = source;
    this.#context = context;
  }

  follow(): void {
    if (this.#pass === this.#context.pass) return;
    if (this.#pass < 0 && 'isInstancedBufferGeometry' in this.source)
      this.#context.warn(this.source, 'is drawn once. Use an InstancedMesh for its instances.');
    this.#pass = this.#context.pass;
    this.#dropIfEdited();
    const { drawRange, index, attributes } = this.source;
    const corners = attributes.position ? (index ?? attributes.position).count : 0;
    this.hasTangents = attributes.tangent !== undefined;
    this.#start = Math.min(drawRange.start, corners) | 0;
    this.#end = Math.min(drawRange.start + drawRange.count, corners) | 0;
  }

  /** The triangles of a group that lie in the draw range. Null if there are none, or they are unusable. */
  get(groupStart: number, groupCount: number, style: number): G | null {
    const pass = this.#pass;
    const start = Math.max(this.#start, groupStart);
    const end = Math.min(this.#end, groupStart + groupCount);
    const variants = this.#variants;
    for (let i = 0; i < variants.length; i++) {
      const variant = variants[i];
      if (variant.start !== start || variant.end !== end || variant.style !== style) continue;
      variant.pass = pass;
      return variant.geometry;
    }
    return this.#add(start, end, style);
  }

  protected abstract build(start: number, end: number, style: number): G | null;

  #add(start: number, end: number, style: number): G | null {
    const { pass } = this.#context;
    let geometry: G | null = null;
    try {
      geometry = this.build(start, end, style);
    } catch (error) {
      if (!(error instanceof GloamError)) throw error;
      this.#context.warn(this.source, `is left out. ${error.message}`);
    }
    // An animated draw range would otherwise keep every step.
    this.#variants = this.#variants.filter((variant) => variant.pass >= pass - 1);
    this.#variants.push({ start, end, style, geometry, pass });
    return geometry;
  }

  #dropIfEdited(): void {
    const { index, attributes, morphAttributes } = this.source;
    this.#watched = 0;
    this.#watch(index);
    this.#watch(attributes.position);
    this.#watch(attributes.normal);
    this.#watch(attributes.tangent);
    this.#watch(attributes.uv);
    this.#watch(attributes.uv1);
    this.#watch(attributes.color);
    this.#watch(attributes.skinIndex);
    this.#watch(attributes.skinWeight);
    this.#watchAll(morphAttributes.position);
    this.#watchAll(morphAttributes.normal);
  }

  #watchAll(attributes: Attribute[] | undefined): void {
    for (let i = 0; attributes && i < attributes.length; i++) this.#watch(attributes[i]);
    this.#watch(null);
  }

  #watch(attribute: Attribute | null | undefined): void {
    const slot = this.#watched++;
    const version = !attribute ? 0 : 'data' in attribute ? attribute.data.version : attribute.version;
    if (this.#attributes[slot] === attribute && this.#versions[slot] === version) return;
    this.#attributes[slot] = attribute;
    this.#versions[slot] = version;
    this.#variants.length = 0;
  }
}

/** `vertices` lists the source's vertices in the order in which `indices` numbers them. */
export function gatherCorners(
  { index, attributes }: BufferGeometry,
  start: number,
  end: number,
  reversed: boolean,
): { indices: Uint32Array; vertices: number[] } {
  const indices = new Uint32Array(end - start - ((end - start) % 3));
  const renumbered = new Int32Array(attributes.position.count).fill(-1);
  const vertices: number[] = [];
  for (let i = 0; i < indices.length; i++) {
    const corner = start + (reversed ? i + 2 - 2 * (i % 3) : i);
    const vertex = index ? index.getX(corner) : corner;
    if (!(vertex < renumbered.length)) {
      const problem = `Its index holds ${vertex}, but it has only ${renumbered.length} vertices.`;
      throw new GloamError('invalid-argument', problem);
    }
    if (renumbered[vertex] < 0) renumbered[vertex] = vertices.push(vertex) - 1;
    indices[i] = renumbered[vertex];
  }
  return { indices, vertices };
}

/** The getters undo interleaving, normalisation and half floats. `sign` multiplies x, y and z. */
export function readVertices(
  attribute: Attribute,
  vertices: number[],
  width: number,
  sign: number,
): Float32Array {
  const out = new Float32Array(vertices.length * width);
  for (let i = 0; i < vertices.length; i++) {
    const vertex = vertices[i];
    out[i * width] = sign * attribute.getX(vertex);
    out[i * width + 1] = sign * attribute.getY(vertex);
    if (width > 2) out[i * width + 2] = attribute.itemSize > 2 ? sign * attribute.getZ(vertex) : 0;
    if (width > 3) out[i * width + 3] = attribute.itemSize > 3 ? attribute.getW(vertex) : 1;
  }
  return out;
}
