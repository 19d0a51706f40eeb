import { DEBUG_VIEWS, type DebugView } from '../frame/settings.ts';
import type { OnDemand } from '../gpu/on-demand.ts';
import type { Bindings } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { Override } from './picture.ts';
import type { SilhouettePass } from './silhouettes.ts';

/** Every view but the lit picture, which frames also show until the one asked for has loaded. */
export type DebugViews = Partial<Record<DebugView, OnDemand<Override>>>;

export function createDebugViews(stores: Stores, inputs: Bindings, silhouettes: SilhouettePass): DebugViews {
  const views: DebugViews = {};
  for (const view of DEBUG_VIEWS) {
    if (view === 'lit') continue;
    views[view] = stores.onDemand(`The ${view} view`, async () =>
      (await import('./debug.ts')).createDebugView(view, stores, inputs, silhouettes),
    );
  }
  return views;
}
