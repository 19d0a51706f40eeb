import { allOf, type Bindings } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { DeformPass } from './deform.ts';
import { DepthDraws } from './depth.ts';
import { EffectsPass } from './effects.ts';
import { LightQueryPass } from './light-query.ts';
import { MapPass } from './maps.ts';
import { MaskPass } from './mask.ts';
import { PicturePass } from './picture.ts';
import { PolarPass } from './polar.ts';
import { ShadeDraws } from './shade.ts';
import { SilhouettePass } from './silhouettes.ts';
import { SkyDraws } from './sky.ts';
import { StencilDraws } from './stencil.ts';

export interface Passes {
  deform: DeformPass;
  silhouettes: SilhouettePass;
  maps: MapPass;
  polar: PolarPass;
  mask: MaskPass;
  effects: EffectsPass;
  shade: ShadeDraws;
  picture: PicturePass;
  lightQuery: LightQueryPass;
  /** All that the stores and the passes before the picture provide. */
  bindings: Bindings;
}

/** A pass reads an earlier one's output by naming it in its shader, and being given that pass's bindings here. */
export async function createPasses(stores: Stores): Promise<Passes> {
  const { depth, ...shared } = await allOf({
    deform: DeformPass.create(stores),
    silhouettes: SilhouettePass.create(stores),
    maps: MapPass.create(stores),
    polar: PolarPass.create(stores),
    lightQuery: LightQueryPass.create(stores),
    depth: DepthDraws.create(stores),
  });
  const { silhouettes, maps, polar } = shared;
  const stencil = await StencilDraws.create(stores, silhouettes);
  const mask = new MaskPass(stores.gpu, depth, stencil);
  const shadows = {
    ...stores.bindings,
    ...silhouettes.bindings,
    ...maps.bindings,
    ...polar.bindings,
    ...mask.bindings,
  };
  const effects = new EffectsPass(stores, shadows, depth);
  const bindings = { ...shadows, ...effects.bindings };
  const [shade, sky] = await Promise.all([
    ShadeDraws.create(stores, bindings),
    SkyDraws.create(stores.gpu, bindings),
  ]);
  const picture = new PicturePass(stores.gpu, { depth, stencil, shade, sky, storedDepth: mask.depth });
  return { ...shared, mask, effects, shade, picture, bindings };
}
