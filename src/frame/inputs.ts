// All that shadows need to know of a scene. Gloam's own classes have these fields, and say what each means. The
// three.js plug-in fills in plain records instead, and so loads none of those classes.

import type { GloamError } from '../errors.ts';
import type { Geometry } from '../scene/geometry.ts';
import type { DirectionalLight, Light, SpotLight } from '../scene/lights.ts';
import type { Mesh } from '../scene/mesh.ts';
import type { SceneNode } from '../scene/node.ts';
import type { SkinInput } from '../scene/pose.ts';
import type { RectLight } from '../scene/rect-light.ts';
import type { Scene } from '../scene/scene.ts';

export interface SceneInput extends Pick<Scene, 'treeRevision'> {
  readonly meshes: readonly MeshInput[];
  readonly lights: readonly LightInput[];
  /** Brings all the rest up to date. */
  update?(report?: (error: GloamError) => void): void;
}

export type GeometryInput = Pick<Geometry, 'vertexCount' | 'triangleCount' | 'prepare'> &
  Partial<Pick<Geometry, 'isLines' | 'createPose'>>;

export interface MeshInput
  extends Pick<
      Mesh,
      | 'name'
      | 'shown'
      | 'worldFromLocal'
      | 'worldRevision'
      | 'material'
      | 'castShadow'
      | 'receiveShadow'
      | 'shadowOnly'
      | 'shadowTechnique'
      | 'morphWeights'
    >,
    Partial<Pick<Mesh, 'wall' | 'isSprite' | 'renderOrder'>> {
  geometry: GeometryInput;
  skin: SkinInput | null;
  shadowProxy?: GeometryInput | null;
}

/** Its fields tell its kind: all but a sun have a `range`, a spot has cone angles, and a rectangle a `width`. */
export interface LightInput
  extends Pick<
      Light,
      | 'name'
      | 'shown'
      | 'worldFromLocal'
      | 'color'
      | 'candela'
      | 'size'
      | 'radius'
      | 'shadows'
      | 'shadowFilter'
      | 'shadowMapSize'
      | 'priority'
    >,
    Partial<Pick<SpotLight, 'range' | 'innerConeAngle' | 'outerConeAngle' | 'texture'>>,
    Partial<Pick<DirectionalLight, 'cascades' | 'shadowDistance'>>,
    Partial<Pick<RectLight, 'width'>> {
  holder: { contains(mesh: MeshInput | SceneNode | null): boolean } | null;
}
