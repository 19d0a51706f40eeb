export type { Clip } from '../scene/animation-clip.ts';
export { Model, type PlayOptions } from '../scene/model.ts';
export { createShadowProxy, type ShadowProxyOptions } from '../scene/proxy.ts';
export type { LoadProgress } from './job.ts';
export { type LoadOptions, loadGltf } from './load.ts';
export type { GltfSource } from './source.ts';
