import type { PassContext, TechniquePass } from '../technique.ts';
import { MapPass } from './pass.ts';

export { MapPlanner as Planner } from '../../frame/maps/planner.ts';
export { part as wgsl } from '../../generated/maps/shadow.ts';

export function createPass({ stores }: PassContext): Promise<TechniquePass> {
  return MapPass.create(stores);
}
