export { type Ambient, Fog, type FogOptions } from './atmosphere.ts';
export { Camera, type CameraOptions } from './camera.ts';
export { Environment, type EnvironmentOptions, loadHdr } from './environment.ts';
export { candleFlicker, type FlickerOptions, faultyBulbFlicker } from './flicker.ts';
export { Geometry, type GeometryOptions } from './geometry.ts';
export type { HdrPixels } from './hdr-pixels.ts';
export {
  DirectionalLight,
  type DirectionalLightOptions,
  Light,
  type LightOptions,
  type LocalLight,
  PointLight,
  type PointLightOptions,
  SpotLight,
  type SpotLightOptions,
} from './lights.ts';
export { LineGeometry, type LineGeometryOptions } from './lines.ts';
export { type AlphaMode, Material, type MaterialOptions } from './material.ts';
export { Mesh, type MeshOptions } from './mesh.ts';
export { type NodeOptions, SceneNode } from './node.ts';
export type { Skin } from './pose.ts';
export { RectLight, type RectLightOptions } from './rect-light.ts';
export { Scene } from './scene.ts';
export { SHADOW_MODES, type ShadowFilter, type ShadowMode, type ShadowTechnique } from './shadow-settings.ts';
export { Sprite, type SpriteOptions } from './sprite.ts';
export {
  type Pixels,
  Texture,
  type TextureFilter,
  type TextureImage,
  type TextureOptions,
  type TextureWrap,
} from './texture.ts';
