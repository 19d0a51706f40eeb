import type { BufferGeometry, Object3D, Material as ThreeMaterial } from 'three';
import { Anchor } from './anchors.ts';
import type { Context } from './context.ts';
import type { GeometryMirror } from './geometries.ts';
import type { Look, LookClass } from './look.ts';
import { Textures } from './textures.ts';
import { TriangleMirror } from './triangles.ts';

/** One mirror for each thing that objects share. It lasts for as long as the app keeps that thing. */
export class Assets {
  readonly textures: Textures;
  readonly anchors: WeakMap<Object3D, Anchor> = new WeakMap();
  readonly #context: Context;
  readonly #geometries = new WeakMap<BufferGeometry, GeometryMirror>();
  /** Without tangents, and with them. */
  readonly #materials = new WeakMap<ThreeMaterial, Look[]>();
  readonly #Look: LookClass;

  constructor(context: Context, Look: LookClass) {
    this.#Look = Look;
    this.#context = context;
    this.textures = new Textures(context);
  }

  anchor(object: Object3D): Anchor {
    const anchor = this.anchors.get(object) ?? new Anchor(object);
    this.anchors.set(object, anchor);
    return anchor;
  }

  geometry(source: BufferGeometry): GeometryMirror {
    const mirror = this.#geometries.get(source) ?? this.mirrorGeometry(source, this.#context);
    this.#geometries.set(source, mirror);
    return mirror;
  }

  material(source: ThreeMaterial, hasTangents: boolean): Look {
    const mirrors = this.#materials.get(source) ?? [];
    this.#materials.set(source, mirrors);
    mirrors[Number(hasTangents)] ??= new this.#Look(source, hasTangents, this.#context, this.textures);
    return mirrors[Number(hasTangents)];
  }

  protected mirrorGeometry(source: BufferGeometry, context: Context): GeometryMirror {
    return new TriangleMirror(source, context);
  }
}
