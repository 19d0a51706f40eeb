import { type Accessor, Document, type Mesh as GltfMesh, WebIO } from '@gltf-transform/core';
import type { Geometry, Mesh } from 'gloam';

/** Writes grey meshes as a .glb, so that every engine reads a generated scene with its own loader. */
export function toGlb(meshes: Mesh[]): Promise<Uint8Array<ArrayBuffer>> {
  const document = new Document();
  const buffer = document.createBuffer();
  const scene = document.createScene();
  const material = document.createMaterial().setBaseColorFactor([0.6, 0.6, 0.6, 1]);
  material.setMetallicFactor(0).setRoughnessFactor(0.7);
  const accessor = (type: 'VEC3' | 'SCALAR', array: Float32Array | Uint32Array): Accessor =>
    document.createAccessor('', buffer).setType(type).setArray(array.slice());

  const written = new Map<Geometry, GltfMesh>();
  for (const { name, geometry, position, rotation, scale } of meshes) {
    if (!written.has(geometry)) {
      const { positions, normals, indices } = geometry.data;
      const primitive = document
        .createPrimitive()
        .setMaterial(material)
        .setIndices(accessor('SCALAR', indices));
      primitive.setAttribute('POSITION', accessor('VEC3', positions));
      if (normals) primitive.setAttribute('NORMAL', accessor('VEC3', normals));
      written.set(geometry, document.createMesh().addPrimitive(primitive));
    }
    const node = document.createNode(name).setMesh(written.get(geometry) ?? null);
    scene.addChild(node.setTranslation(position).setRotation(rotation).setScale(scale));
  }
  document.getRoot().setDefaultScene(scene);
  return new WebIO().writeBinary(document);
}
