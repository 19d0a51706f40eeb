// Small lit scenes as glTF files, made of three.js's shapes.
import * as THREE from 'three';
import { type GltfBuilder, gltf } from './gltf-builder.ts';

export const MATTE = { pbrMetallicRoughness: { baseColorFactor: [0.8, 0.8, 0.8, 1], metallicFactor: 0 } };
export const GLOWING = { ...MATTE, emissiveFactor: [1, 0.9, 0.7] };
export const UNLIT = { ...MATTE, extensions: { KHR_materials_unlit: {} } };
export const GLASS = { ...MATTE, extensions: { KHR_materials_transmission: { transmissionFactor: 1 } } };
export const FROSTED = { pbrMetallicRoughness: { baseColorFactor: [1, 1, 1, 0.8] }, alphaMode: 'BLEND' };

export const ball = (radius: number) => new THREE.SphereGeometry(radius, 16, 8);
export const dome = (radius: number) =>
  new THREE.SphereGeometry(radius, 16, 6, 0, 2 * Math.PI, 0, Math.PI / 2);
export const box = (x: number, y = x, z = x) => new THREE.BoxGeometry(x, y, z);
export const ground = (side: number) => new THREE.PlaneGeometry(side, side).rotateX(-Math.PI / 2);

export function insideOut(geometry: THREE.BufferGeometry) {
  geometry.index.array.reverse();
  return geometry;
}

/** A cube's faces, facing out: the four sides, the top and the bottom. */
export function panels(side: number) {
  const panel = () => new THREE.PlaneGeometry(side, side).translate(0, 0, side / 2);
  const sides = [0, 1, 2, 3].map((i) => panel().rotateY((i * Math.PI) / 2));
  return [...sides, panel().rotateX(-Math.PI / 2), panel().rotateX(Math.PI / 2)];
}

export class SceneWriter {
  readonly file: GltfBuilder;

  constructor(file: GltfBuilder) {
    this.file = file;
  }

  mesh(name: string, geometry: THREE.BufferGeometry, material: object = MATTE, at = [0, 0, 0], fields = {}) {
    const { file } = this;
    const primitive = {
      attributes: {
        POSITION: file.accessor('VEC3', geometry.attributes.position.array),
        TEXCOORD_0: file.accessor('VEC2', geometry.attributes.uv.array),
      },
      indices: file.accessor('SCALAR', geometry.index.array),
      material: file.add('materials', material),
    };
    return file.show(primitive, { name, translation: at, ...fields });
  }

  /** It points straight down. */
  light(light: object, at = [0, 2, 0], fields = {}) {
    const { json } = this.file;
    json.extensions ??= { KHR_lights_punctual: { lights: [] } };
    const index =
      json.extensions.KHR_lights_punctual.lights.push({ type: 'point', intensity: 10, ...light }) - 1;
    const extensions = { KHR_lights_punctual: { light: index } };
    const rotation = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];
    return this.file.node({ name: 'light', translation: at, rotation, extensions, ...fields });
  }

  /** It looks along −Z, and a little down. */
  camera(at = [0, 1.6, 2.5]) {
    const camera = this.file.add('cameras', { type: 'perspective', perspective: { yfov: 1, znear: 0.1 } });
    this.file.node({ camera, translation: at, rotation: [-0.15, 0, 0, 0.989] });
  }

  /** A floor with a crate on it. */
  yard(material: object = MATTE, side = 8) {
    this.mesh('floor', ground(side), material);
    this.mesh('crate', box(0.6), material, [1, 0.3, 0]);
  }
}

export const sceneFile = (write: (scene: SceneWriter) => unknown) =>
  gltf((file) => write(new SceneWriter(file)));
