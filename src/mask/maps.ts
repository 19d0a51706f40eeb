// Loaded for a scene that volumes cannot serve alone: one with cut-outs or soft lights.
import { assignByRank } from '../frame/assign-by-rank.ts';
import { MapPlanner } from '../frame/maps/planner.ts';
import { part } from '../generated/mask/maps.ts';
import shader from '../generated/mask/resolve.ts';
import { link } from '../gpu/link.ts';
import type { Painter } from '../painter.ts';
import { MapPass } from '../passes/maps/pass.ts';
import { createResolver, type MaskFormat, type ResolvePass } from './resolve.ts';

/** The one technique besides volumes. */
const MAPS_BIT = 1;

/** The back end must have materials. Frames may go on meanwhile. */
export async function addMaps(
  { backend, planner }: Painter,
  resolve: ResolvePass,
  format: MaskFormat,
): Promise<void> {
  const { stores } = backend;
  const pass = await MapPass.create(stores);
  stores.provide(pass.bindings);
  resolve.mapped = await createResolver(stores, format, link(shader, [part]));
  backend.techniques.push(pass);
  planner.assign = assignByRank;
  planner.add(MapPlanner, MAPS_BIT);
}
