import type { InstancedMesh, SkinnedMesh, Material as ThreeMaterial, Mesh as ThreeMesh } from 'three';
import { Mesh } from '../scene/mesh.ts';
import type { SceneNode } from '../scene/node.ts';
import { sources } from './anchors.ts';
import type { Assets } from './assets.ts';
import type { Mirror } from './context.ts';
import type { GeometryMirror } from './geometries.ts';
import { Instances } from './instances.ts';
import type { MaterialMirror } from './materials.ts';
import type { ObjectOptions } from './options.ts';
import { Joints } from './skin.ts';

/** More than any geometry has. Unlike Infinity it is a small integer, which a call passes without boxing. */
const ALL_CORNERS = 2 ** 30 - 1;

/** The triangles that have one material. */
interface Part {
  material: MaterialMirror;
  mesh: Mesh;
  /** What is in the scene: the mesh itself, or its instances. */
  node: Mesh | Instances;
}

export class MeshMirror implements Mirror {
  readonly #source: ThreeMesh;
  readonly #root: SceneNode;
  readonly #assets: Assets;
  readonly #joints: Joints | null = null;
  /** By group. */
  readonly #parts: (Part | undefined)[] = [];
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
    look: ThreeMaterial | undefined,
    start: number,
    count: number,
    options: ObjectOptions,
  ): void {
    if (!look?.visible) {
      this.#hidePart(index);
      return;
    }
    const source = this.#source;
    const hasTangents = source.geometry.attributes.tangent !== undefined;
    let part = this.#parts[index];
    const material =
      part?.material.source === look && part.material.hasTangents === hasTangents
        ? part.material
        : this.#assets.material(look, hasTangents);
    material.follow();
    const geometry = this.#geometry.get(start, count, material.style);
    if (!geometry) {
      this.#hidePart(index);
      return;
    }

    part ??= this.#addPart(
      index,
      material,
      new Mesh({ name: source.name, geometry, material: material.material }),
    );
    const { mesh, node } = part;
    part.material = material;
    node.visible = true;
    node.matrix = source.matrixWorld.elements;
    mesh.geometry = geometry;
    mesh.material = material.material;
    mesh.castShadow = source.castShadow;
    mesh.receiveShadow = source.receiveShadow;
    mesh.shadowOnly = options.shadowOnly ?? !look.colorWrite;
    mesh.shadowTechnique = options.shadowTechnique ?? 'auto';
    mesh.wall = options.wall ?? false;
    mesh.skin = this.#joints?.skin ?? null;
    const targets = geometry.data.morphTargets?.length ?? 0;
    if (mesh.morphWeights.length !== targets) mesh.morphWeights.length = targets;
    for (let i = 0; i < targets; i++) mesh.morphWeights[i] = source.morphTargetInfluences?.[i] ?? 0;
    if (node !== mesh) (node as Instances).follow(source as InstancedMesh, mesh);
  }

  #addPart(index: number, material: MaterialMirror, mesh: Mesh): Part {
    const part = { material, mesh, node: 'isInstancedMesh' in this.#source ? new Instances() : mesh };
    sources.set(mesh, this.#source);
    this.#root.add(part.node);
    this.#parts[index] = part;
    return part;
  }

  #hidePart(index: number): void {
    const part = this.#parts[index];
    if (part) part.node.visible = false;
  }

  #keepParts(count: number): void {
    while (this.#parts.length > count) this.#parts.pop()?.node.dispose();
  }
}
