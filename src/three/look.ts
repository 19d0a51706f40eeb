import type {
  MeshPhongMaterial,
  MeshPhysicalMaterial,
  Object3D,
  Material as ThreeMaterial,
  Mesh as ThreeMesh,
} from 'three';
import type { Material } from '../scene/material.ts';
import type { Mesh } from '../scene/mesh.ts';
import type { Context } from './context.ts';
import type { ObjectOptions } from './options.ts';
import type { Textures } from './textures.ts';

/** Each kind of material has some of these fields, under the same names. */
export type AnyMaterial = ThreeMaterial &
  Partial<Omit<MeshPhysicalMaterial, keyof ThreeMaterial> & Pick<MeshPhongMaterial, 'shininess'>>;

// The values of three.js's constants.
export const BACK_SIDE = 1;
export const DOUBLE_SIDE = 2;
export const NO_BLENDING = 0;
export const NORMAL_BLENDING = 1;
export const ADDITIVE_BLENDING = 2;

export type Role = 'drawn' | 'shadowOnly' | 'absent';

/** All that Gloam can draw of a three.js material. */
export interface Look {
  readonly source: ThreeMaterial;
  /** Whether the geometry has tangents, which decides the way up of a normal map. */
  readonly hasTangents: boolean;
  readonly material: Material;
  /** The bits of the geometry that this material needs. */
  readonly style: number;
  /** Called at least once in each pass, before the rest is read. */
  follow(): void;
  roleOf(mesh: ThreeMesh, options: ObjectOptions): Role;
  /** Gives a mesh in this material its object's place in the order of drawing. */
  order?(mesh: Mesh, object: Object3D): void;
}

export type LookClass = new (
  source: ThreeMaterial,
  hasTangents: boolean,
  context: Context,
  textures: Textures,
) => Look;
