// A file once it is read, checked and prepared: plain data that crosses from the worker to the page.
// Numbers that refer to other parts are indices into the lists of `ModelDescription`.
import type { MeshData } from '../geometry/mesh-data.ts';
import type { PreparedGeometry } from '../geometry/prepare.ts';
import type { Mat4, Quat, Vec3 } from '../math.ts';
import type { Channel, Clip } from '../scene/animation-clip.ts';
import type { CameraOptions } from '../scene/camera.ts';
import type { SpotLightOptions } from '../scene/lights.ts';
import type { MaterialOptions } from '../scene/material.ts';
import type { Pixels, TextureOptions } from '../scene/texture.ts';

export interface ModelDescription {
  name: string;
  /** Parents come before their children. */
  nodes: NodeDescription[];
  geometries: GeometryDescription[];
  materials: MaterialDescription[];
  skins: SkinDescription[];
  channels: Channel[];
  clips: Clip[];
  warnings: string[];
  /** Only if the lights need another than 1. */
  exposure?: number;
  loadedBytes: number;
}

export interface Transform {
  position?: Vec3;
  rotation?: Quat;
  scale?: Vec3;
  /** Only where position, rotation and scale cannot say the same. */
  matrix?: Mat4;
}

export interface MeshContent {
  kind: 'mesh';
  geometry: number;
  material: number;
  skin?: number;
  morphWeights: number[];
}

export type NodeContent =
  | MeshContent
  | { kind: 'camera'; options: CameraOptions }
  | { kind: 'point' | 'spot' | 'directional'; options: SpotLightOptions };

export interface NodeDescription extends Transform {
  name: string;
  /** −1 for a child of the model. */
  parent: number;
  /** The index of the file's node that this one came from. */
  origin: number;
  visible?: boolean;
  /** Of a mesh. Undefined until `extras` or a repair decide. */
  castShadow?: boolean;
  receiveShadow?: boolean;
  /** Of a light, likewise. Null says that it has none. */
  holder?: number | null;
  content?: NodeContent;
}

export interface GeometryDescription {
  name: string;
  data: MeshData;
  prepared: PreparedGeometry;
}

export type DecodedImage = ImageBitmap | Pixels;
export type TextureSlot = Extract<keyof MaterialOptions, `${string}Texture`>;

export interface MaterialDescription {
  options: Omit<MaterialOptions, TextureSlot>;
  textures: Partial<Record<TextureSlot, TextureOptions>>;
  /** Its `extras` ask for BLEND, whatever its alpha. */
  keepsBlending?: boolean;
}

export interface SkinDescription {
  joints: number[];
  jointFromMesh: Mat4[];
}
