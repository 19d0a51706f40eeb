// The techniques and effects besides volumes, which are always there. Each is fetched when a scene first wants it.
import { wantsArea } from '../frame/area/wanted.ts';
import { wantsBaked } from '../frame/baked/wanted.ts';
import { wantsCapsules } from '../frame/capsules/wanted.ts';
import { wantsEffects } from '../frame/effects/wanted.ts';
import { wantsFar } from '../frame/far/wanted.ts';
import { wantsOverlays } from '../frame/overlays/wanted.ts';
import { wantsPolar } from '../frame/polar/wanted.ts';
import * as maps from './maps/module.ts';
import type { TechniqueEntry, TechniqueModule } from './technique.ts';

/** Maps stand in for the others while those load, so they come with the renderer. */
export const RESIDENT: readonly TechniqueModule[] = [maps];

export const ON_NEED: readonly TechniqueEntry[] = [
  { name: 'polar shadows', isWanted: wantsPolar, load: () => import('./polar/module.ts') },
  { name: 'capsule shadows', isWanted: wantsCapsules, load: () => import('./capsules/module.ts') },
  { name: 'area lights', isWanted: wantsArea, load: () => import('./area/module.ts') },
  {
    name: 'inset shadows',
    isWanted: (_, __, { contents }) => contents.insets,
    load: () => import('./insets/module.ts'),
  },
  { name: 'far shadows', isWanted: wantsFar, load: () => import('./far/module.ts') },
  { name: 'effects', isWanted: wantsEffects, load: () => import('./effects/module.ts') },
  { name: 'overlays', isWanted: wantsOverlays, load: () => import('./overlays/module.ts') },
  { name: 'baked light', isWanted: wantsBaked, load: () => import('./baked/module.ts') },
  {
    name: 'environment light',
    isWanted: ({ environment }) => environment !== null,
    load: () => import('./environment/module.ts'),
  },
];
