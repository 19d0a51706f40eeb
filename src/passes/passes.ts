import { allOf, type Bindings } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { DeformPass } from './deform.ts';
import { EffectsPass } from './effects.ts';
import { LightQueryPass } from './light-query.ts';
import { MapPass } from './maps.ts';
import { MaskPass } from './mask.ts';
import { PolarPass } from './polar.ts';
import { ShadePass } from './shade.ts';
import { SilhouettePass } from './silhouettes.ts';

export interface Passes {
  deform: DeformPass;
  silhouettes: SilhouettePass;
  maps: MapPass;
  polar: PolarPass;
  mask: MaskPass;
  effects: EffectsPass;
  shade: ShadePass;
  lightQuery: LightQueryPass;
  /** All that the stores and the passes before shading provide. */
  bindings: Bindings;
}

/** A pass reads an earlier one's output by naming it in its shader, and being given that pass's bindings here. */
export async function createPasses(stores: Stores): Promise<Passes> {
  const shared = await allOf({
    deform: DeformPass.create(stores),
    silhouettes: SilhouettePass.create(stores),
    maps: MapPass.create(stores),
    polar: PolarPass.create(stores),
    lightQuery: LightQueryPass.create(stores),
  });
  const { silhouettes, maps, polar } = shared;
  const mask = await MaskPass.create(stores, silhouettes);
  const shadows = {
    ...stores.bindings,
    ...silhouettes.bindings,
    ...maps.bindings,
    ...polar.bindings,
    ...mask.bindings,
  };
  const effects = new EffectsPass(stores, shadows);
  const bindings = { ...shadows, ...effects.bindings };
  const shade = await ShadePass.create(stores, bindings, mask.bindings.sceneDepth);
  return { ...shared, mask, effects, shade, bindings };
}
