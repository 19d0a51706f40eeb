export type { ObjectOptions } from './options.ts';
export { copyPose } from './rig.ts';
export { type FromThreeOptions, fromThree, type ThreeScene } from './scene.ts';
