export { type ErrorCode, GloamError } from './errors.ts';
export { type Bounds, type GeometryReport, inspectGeometry, worldBoundsOf } from './frame/inspect.ts';
export type { LightQueryOptions, LightSample } from './frame/light-query.ts';
export * from './gltf/index.ts';
export { createDefaultLights, fitExposure } from './lighting/index.ts';
export type { Color, Mat4, Quat, Vec2, Vec3 } from './math.ts';
export * from './runtime/index.ts';
export * from './scene/index.ts';
