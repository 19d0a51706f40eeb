export { type ErrorCode, GloamError } from './errors.ts';
export * from './gltf/index.ts';
export type { Color, Mat4, Quat, Vec2, Vec3 } from './math.ts';
export * from './runtime/index.ts';
export * from './scene/index.ts';
