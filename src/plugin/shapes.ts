import type { BufferGeometry } from 'three';
import { GloamError } from '../errors.ts';
import type { GeometryInput } from '../frame/inputs.ts';
import { prepareShape } from '../geometry/shape.ts';
import type { Context } from '../three/context.ts';
import { GeometryMirror, gatherCorners, INSIDE_OUT, readVertices } from '../three/geometries.ts';

export type MirrorClass = new (source: BufferGeometry, context: Context) => GeometryMirror<GeometryInput>;

/** One mirror of a kind for each geometry. It lasts for as long as the app keeps that geometry. */
export class Shapes {
  readonly #Kind: MirrorClass;
  readonly #context: Context;
  readonly #mirrors = new WeakMap<BufferGeometry, GeometryMirror<GeometryInput>>();

  constructor(Kind: MirrorClass, context: Context) {
    this.#Kind = Kind;
    this.#context = context;
  }

  /** Its mirror, up to date. */
  of(source: BufferGeometry): GeometryMirror<GeometryInput> {
    let mirror = this.#mirrors.get(source);
    if (!mirror) {
      mirror = new this.#Kind(source, this.#context);
      this.#mirrors.set(source, mirror);
    }
    mirror.follow();
    return mirror;
  }
}

/** Follows positions alone, which is all that a rigid, solid mesh needs. */
export class BareMirror extends GeometryMirror<GeometryInput> {
  protected build(start: number, end: number, style: number): GeometryInput | null {
    if (end - start < 3) return null;
    const { indices, vertices } = gatherCorners(this.source, start, end, (style & INSIDE_OUT) !== 0);
    const positions = readVertices(this.source.attributes.position, vertices, 3, 1);
    const broken = positions.findIndex((value) => !Number.isFinite(value));
    if (broken >= 0) {
      const problem = `Its positions hold ${positions[broken]} at vertex ${vertices[Math.floor(broken / 3)]}.`;
      throw new GloamError('invalid-argument', problem);
    }
    const { shape } = prepareShape({ positions, indices });
    return { vertexCount: vertices.length, triangleCount: indices.length / 3, prepare: () => shape };
  }
}
