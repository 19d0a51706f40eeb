// What a three.js material means for shadows. Only surfaces that take shadows are drawn into the mask: three.js's
// own depth test hides them where anything else is in front.
import type { Material as ThreeMaterial } from 'three';
import { type AnyMaterial, NORMAL_BLENDING } from '../three/look.ts';

type HostMaterial = AnyMaterial & {
  lights?: boolean;
  positionNode?: unknown;
  vertexNode?: unknown;
  opacityNode?: unknown;
};

const LIT_KINDS = ['MeshStandard', 'MeshLambert', 'MeshPhong', 'MeshToon', 'Shadow'].map(
  (kind) => `is${kind}Material`,
);
/** Materials whose own shader code has been seen to move vertices. */
export const displacing: WeakSet<ThreeMaterial> = new WeakSet();

export function isLit(material: HostMaterial): boolean {
  // A basic node material runs the light loop for its light map alone.
  if (material.lights) return !('isMeshBasicNodeMaterial' in material);
  return LIT_KINDS.some((kind) => kind in material);
}

/** Whether the mask can hold its surfaces: they lie where their geometry says, and hide what is behind them. */
export function fitsMask(material: HostMaterial): boolean {
  const { positionNode, vertexNode, displacementMap } = material;
  if (positionNode || vertexNode || displacementMap || displacing.has(material)) return false;
  if (!material.colorWrite || material.wireframe) return false;
  // A shadow catcher is see-through, but its shadow is all that it is for.
  return 'isShadowMaterial' in material || 'isShadowNodeMaterial' in material || !isSeeThrough(material);
}

/** Much is marked `transparent` that has no alpha to show. */
function isSeeThrough(material: HostMaterial): boolean {
  if (material.transmission || (material.transparent && material.blending > NORMAL_BLENDING)) return true;
  if (!material.transparent && !material.alphaHash) return false;
  if (material.opacity < 1 || material.opacityNode || 'isShaderMaterial' in material) return true;
  return material.alphaTest === 0 && Boolean(material.map || material.alphaMap || material.vertexColors);
}
