import type { InstancedMesh } from 'three';
import { createMat4, type Mat4 } from '../math.ts';
import { Material } from '../scene/material.ts';
import { Mesh } from '../scene/mesh.ts';
import { SceneNode } from '../scene/node.ts';
import { sources } from './anchors.ts';

/** A mesh for each instance, so that each is culled and cached by itself. They still share a draw call. */
export class Instances extends SceneNode {
  /** One for each instance, where instances have colours. */
  readonly #tinted: Material[] = [];
  #placedBy: InstancedMesh['instanceMatrix'] | null = null;
  #placedVersion = -1;
  #placedCount = 0;

  /** `model` says what every instance looks like. It is not itself in the scene. */
  follow(source: InstancedMesh, model: Mesh): void {
    const { instanceMatrix, instanceColor, morphTexture } = source;
    this.matrix = model.worldFromLocal;
    const meshes = this.children as Mesh[];
    const count = Math.min(source.count, instanceMatrix.count);
    while (meshes.length < count) {
      const mesh = new Mesh({ name: source.name, geometry: model.geometry, material: model.material });
      mesh.matrix = createMat4();
      sources.set(mesh, source);
      this.add(mesh);
    }
    if (instanceMatrix !== this.#placedBy || instanceMatrix.version !== this.#placedVersion)
      this.#placedCount = 0;
    for (; this.#placedCount < count; this.#placedCount++) {
      const matrix = meshes[this.#placedCount].matrix as Mat4;
      for (let i = 0; i < 16; i++) matrix[i] = instanceMatrix.array[this.#placedCount * 16 + i];
    }
    this.#placedBy = instanceMatrix;
    this.#placedVersion = instanceMatrix.version;

    const weights = morphTexture?.image.data;
    const targets = model.morphWeights.length;
    for (let i = 0; i < meshes.length; i++) {
      const mesh = meshes[i];
      // Spare ones are kept, since `count` may change in every frame.
      mesh.visible = i < count;
      const material = instanceColor ? this.#tint(i, model.material, instanceColor.array) : model.material;
      // These three are checked as they are assigned.
      if (mesh.geometry !== model.geometry) mesh.geometry = model.geometry;
      if (mesh.material !== material) mesh.material = material;
      if (mesh.shadowTechnique !== model.shadowTechnique) mesh.shadowTechnique = model.shadowTechnique;
      mesh.castShadow = model.castShadow;
      mesh.receiveShadow = model.receiveShadow;
      mesh.shadowOnly = model.shadowOnly;
      mesh.wall = model.wall;
      mesh.renderOrder = model.renderOrder;
      // Each row of the texture starts with the weight of the base shape.
      for (let k = 0; k < targets; k++)
        mesh.morphWeights[k] = weights ? weights[i * (targets + 1) + 1 + k] : model.morphWeights[k];
    }
  }

  #tint(instance: number, base: Material, colors: ArrayLike<number>): Material {
    this.#tinted[instance] ??= new Material({ name: base.name });
    const material = this.#tinted[instance];
    for (let i = 0; i < 3; i++) material.color[i] = base.color[i] * (colors[instance * 3 + i] ?? 1);
    // Field by field, since `Object.assign` would box every number.
    material.opacity = base.opacity;
    material.metallic = base.metallic;
    material.roughness = base.roughness;
    material.emissive = base.emissive;
    material.colorTexture = base.colorTexture;
    material.metallicRoughnessTexture = base.metallicRoughnessTexture;
    material.normalTexture = base.normalTexture;
    material.normalScale = base.normalScale;
    material.occlusionTexture = base.occlusionTexture;
    material.occlusionStrength = base.occlusionStrength;
    material.emissiveTexture = base.emissiveTexture;
    material.lightMapTexture = base.lightMapTexture;
    material.lightMapIntensity = base.lightMapIntensity;
    material.alphaMode = base.alphaMode;
    material.alphaCutoff = base.alphaCutoff;
    material.transmission = base.transmission;
    material.additive = base.additive;
    material.depthTest = base.depthTest;
    material.polygonOffset = base.polygonOffset;
    material.doubleSided = base.doubleSided;
    material.unlit = base.unlit;
    material.shadowOpacity = base.shadowOpacity;
    return material;
  }
}
