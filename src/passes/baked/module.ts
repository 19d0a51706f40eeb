import type { TechniquePass } from '../technique.ts';

export { BakedPlanner as Planner } from '../../frame/baked/planner.ts';
export { part as wgsl } from '../../generated/baked/light.ts';

/** A light map is bound with its material's other textures, so there is nothing to hold or to draw. */
export async function createPass(): Promise<TechniquePass> {
  return { bindings: {}, prepare: () => undefined };
}
