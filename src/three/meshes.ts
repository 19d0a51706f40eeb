import type { InstancedMesh, SkinnedMesh, Material as ThreeMaterial, Mesh as ThreeMesh } from 'three';
import { GloamError } from '../errors.ts';
import type { Mat4 } from '../math.ts';
import type { Geometry } from '../scene/geometry.ts';
import { Mesh } from '../scene/mesh.ts';
import type { SceneNode } from '../scene/node.ts';
import { sources } from './anchors.ts';
import type { Assets } from './assets.ts';
import type { Mirror } from './context.ts';
import { ALL_CORNERS, type GeometryMirror } from './geometries.ts';
import { Instances } from './instances.ts';
import type { Look } from './look.ts';
import type { ObjectOptions } from './options.ts';
import { Joints } from './skin.ts';

/** The triangles that have one material. Where there are instances, it is their model and is not itself drawn. */
class Part extends Mesh {
  look: Look;
  options: ObjectOptions | null = null;
  instances: Instances | null = null;

  constructor(name: string, geometry: Geometry, look: Look) {
    super({ name, geometry, material: look.material });
    this.look = look;
  }

  /** Copies a world matrix while it is still in the cache, which is most of the cost of following. */
  place(worldFromLocal: Mat4): void {
    const kept = this.worldFromLocal;
    let same = 0;
    while (same < 16 && kept[same] === worldFromLocal[same]) same++;
    if (same === 16 && this.worldRevision > 0) return;
    let sum = 0;
    for (let i = same; i < 16; i++) sum += worldFromLocal[i];
    if (!Number.isFinite(sum)) throw new GloamError('invalid-argument', 'Its transform is not finite.');
    for (let i = same; i < 16; i++) kept[i] = worldFromLocal[i];
    this.worldRevision++;
  }

  show(shown: boolean): void {
    this.visible = this.shown = shown;
    if (this.instances) this.instances.visible = shown;
  }

  override get isPlacedByOwner(): boolean {
    return true;
  }

  override refresh(): boolean {
    return true;
  }
}

export class MeshMirror implements Mirror {
  readonly #source: ThreeMesh;
  readonly #root: SceneNode;
  readonly #assets: Assets;
  readonly #joints: Joints | null = null;
  /** By group. */
  readonly #parts: (Part | undefined)[] = [];
  /** The first of them. Most meshes have no other, and the array would cost each two more cache misses. */
  #first: Part | undefined;
  #partCount = 0;
  #geometry: GeometryMirror;

  constructor(source: ThreeMesh, root: SceneNode, assets: Assets) {
    this.#source = source;
    this.#root = root;
    this.#assets = assets;
    this.#geometry = assets.geometry(source.geometry);
    if ('isSkinnedMesh' in source) {
      this.#joints = new Joints();
      root.add(this.#joints);
    }
  }

  follow(options: ObjectOptions): void {
    const { geometry, material } = this.#source;
    if (geometry !== this.#geometry.source) this.#geometry = this.#assets.geometry(geometry);
    this.#geometry.follow();
    this.#joints?.follow(this.#source as SkinnedMesh);
    if (Array.isArray(material)) {
      const { groups } = geometry;
      for (let i = 0; i < groups.length; i++) {
        const { start, count, materialIndex } = groups[i];
        this.#followPart(i, material[materialIndex ?? 0], start, count, options);
      }
      this.#keepParts(groups.length);
    } else {
      this.#followPart(0, material, 0, ALL_CORNERS, options);
      this.#keepParts(1);
    }
  }

  hide(): void {
    for (let i = 0; i < this.#parts.length; i++) this.#hidePart(i);
  }

  dispose(): void {
    this.#keepParts(0);
    this.#joints?.dispose();
  }

  #followPart(
    index: number,
    material: ThreeMaterial | undefined,
    start: number,
    count: number,
    options: ObjectOptions,
  ): void {
    if (!material?.visible) {
      this.#hidePart(index);
      return;
    }
    const source = this.#source;
    const { hasTangents } = this.#geometry;
    let part = index === 0 ? this.#first : this.#parts[index];
    const look =
      part?.look.source === material && part.look.hasTangents === hasTangents
        ? part.look
        : this.#assets.material(material, hasTangents);
    look.follow();
    const role = look.roleOf(source, options);
    const geometry = role !== 'absent' && this.#geometry.get(start, count, look.style);
    if (!geometry) {
      this.#hidePart(index);
      return;
    }

    part ??= this.#addPart(index, new Part(source.name, geometry, look));
    if (part.look !== look || part.geometry !== geometry) {
      part.look = look;
      part.material = look.material;
      part.geometry = geometry;
      part.morphWeights.length = geometry.data.morphTargets?.length ?? 0;
    }
    if (part.options !== options) {
      part.options = options;
      part.shadowTechnique = options.shadowTechnique ?? 'auto';
      part.wall = options.wall ?? false;
    }
    part.place(source.matrixWorld.elements);
    part.show(true);
    part.castShadow = source.castShadow;
    part.receiveShadow = source.receiveShadow;
    part.shadowOnly = role === 'shadowOnly';
    look.order?.(part, source);
    if (this.#joints) part.skin = this.#joints.skin;
    for (let i = 0; geometry.data.morphTargets && i < part.morphWeights.length; i++)
      part.morphWeights[i] = source.morphTargetInfluences?.[i] ?? 0;
    part.instances?.follow(source as InstancedMesh, part);
  }

  #addPart(index: number, part: Part): Part {
    if ('isInstancedMesh' in this.#source) part.instances = new Instances();
    sources.set(part, this.#source);
    this.#root.add(part.instances ?? part);
    this.#parts[index] = part;
    this.#first = this.#parts[0];
    this.#partCount = this.#parts.length;
    return part;
  }

  #hidePart(index: number): void {
    this.#parts[index]?.show(false);
  }

  #keepParts(count: number): void {
    for (; this.#partCount > count; this.#partCount--) {
      const part = this.#parts.pop();
      this.#first = this.#parts[0];
      (part?.instances ?? part)?.dispose();
    }
  }
}
