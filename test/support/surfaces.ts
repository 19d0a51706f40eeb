// What the ray caster is given: either a generated Gloam scene, or a glTF file as three.js poses it.
import { Mesh, type Pixels, type SceneNode, type Texture } from 'gloam';
import * as THREE from 'three';
import { worldPositions } from '../../tools/shot/survey.ts';
import type { Surface } from './ray-caster.ts';

/** Composed afresh by three.js, so that a stale matrix in the scene shows as a wrong shadow. */
export function worldOf(node: SceneNode): THREE.Matrix4 {
  const local = node.matrix
    ? new THREE.Matrix4().fromArray(node.matrix)
    : new THREE.Matrix4().compose(
        new THREE.Vector3(...node.position),
        new THREE.Quaternion(...node.rotation),
        new THREE.Vector3(...node.scale),
      );
  return node.parent ? local.premultiply(worldOf(node.parent)) : local;
}

function pixelsOf(image: Texture['image']): Pixels {
  if ('data' in image) return image;
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
  context?.drawImage(image, 0, 0);
  return context?.getImageData(0, 0, image.width, image.height) as Pixels;
}

function wrap(texel: number, size: number, mode: Texture['wrapU']): number {
  if (mode === 'clamp-to-edge') return THREE.MathUtils.clamp(texel, 0, size - 1);
  const place = THREE.MathUtils.euclideanModulo(texel, mode === 'repeat' ? size : 2 * size);
  return place < size ? place : 2 * size - 1 - place;
}

/** Reads the full-size image, as a ray of no width would. */
function alphaSampler(texture: Texture): (u: number, v: number) => number {
  const { width, height, data } = pixelsOf(texture.image);
  const { offset, scale, rotation, wrapU, wrapV } = texture;
  const texel = (x: number, y: number) =>
    data[(wrap(y, height, wrapV) * width + wrap(x, width, wrapU)) * 4 + 3] / 255;
  const { lerp } = THREE.MathUtils;
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return (u, v) => {
    const x = (offset[0] + cos * u * scale[0] + sin * v * scale[1]) * width - 0.5;
    const y = (offset[1] - sin * u * scale[0] + cos * v * scale[1]) * height - 0.5;
    if (texture.magFilter === 'nearest') return texel(Math.round(x), Math.round(y));
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const row = (at: number) => lerp(texel(left, at), texel(left + 1, at), x - left);
    return lerp(row(top), row(top + 1), y - top);
  };
}

function holesOf({ material, geometry }: Mesh): Surface['isHole'] {
  if (material.alphaMode !== 'mask') return undefined;
  const { colorTexture, opacity, alphaCutoff } = material;
  const { colors } = geometry.data;
  const uvs = colorTexture?.uvSet ? geometry.data.uvs1 : geometry.data.uvs;
  const sample = colorTexture && alphaSampler(colorTexture);
  return (vertices, weights) => {
    const mix = (values: Float32Array, width: number, lane: number) =>
      vertices.reduce((sum, vertex, i) => sum + weights[i] * values[vertex * width + lane], 0);
    const textureAlpha = sample && uvs ? sample(mix(uvs, 2, 0), mix(uvs, 2, 1)) : 1;
    return opacity * textureAlpha * (colors ? mix(colors, 4, 3) : 1) < alphaCutoff;
  };
}

function isShown(node: SceneNode | null): boolean {
  return !node || (node.visible && isShown(node.parent));
}

function surfaceOf(mesh: Mesh, roles: Pick<Surface, 'drawn' | 'casts'>): Surface {
  return {
    ...roles,
    positions: worldPositions(mesh, (node) => worldOf(node).elements),
    indices: mesh.geometry.data.indices,
    mirrored: worldOf(mesh).determinant() < 0,
    doubleSided: mesh.material.doubleSided,
    receives: mesh.receiveShadow,
    isHole: holesOf(mesh),
  };
}

/** Blended meshes are left out: they tint light and hide nothing. */
export function surfacesOfScene(root: SceneNode, holder: SceneNode | null = null): Surface[] {
  const surfaces: Surface[] = [];
  root.traverse((mesh) => {
    if (!(mesh instanceof Mesh) || !isShown(mesh)) return;
    if (mesh.material.alphaMode === 'blend') return;
    const casts = mesh.castShadow && !holder?.contains(mesh);
    surfaces.push(surfaceOf(mesh, { drawn: !mesh.shadowOnly, casts: casts && !mesh.shadowProxy }));
    if (casts && mesh.shadowProxy) {
      const proxy = new Mesh({ ...mesh, geometry: mesh.shadowProxy, material: undefined });
      proxy.matrix = worldOf(mesh).elements;
      surfaces.push(surfaceOf(proxy, { drawn: false, casts }));
    }
  });
  return surfaces;
}

/** For opaque files. three.js does the skinning and the morphing. */
export function surfacesOfThree(root: THREE.Object3D): Surface[] {
  const surfaces: Surface[] = [];
  const vertex = new THREE.Vector3();
  root.updateMatrixWorld(true);
  root.traverseVisible((mesh) => {
    if (!(mesh instanceof THREE.Mesh)) return;
    const { count } = mesh.geometry.attributes.position;
    const positions = new Float64Array(count * 3);
    for (let i = 0; i < count; i++) {
      mesh
        .getVertexPosition(i, vertex)
        .applyMatrix4(mesh.matrixWorld)
        .toArray(positions, i * 3);
    }
    surfaces.push({
      positions,
      indices: mesh.geometry.index?.array ?? Array.from({ length: count }, (_, i) => i),
      mirrored: mesh.matrixWorld.determinant() < 0,
      doubleSided: mesh.material.side === THREE.DoubleSide,
      drawn: true,
      casts: true,
      receives: true,
    });
  });
  return surfaces;
}
