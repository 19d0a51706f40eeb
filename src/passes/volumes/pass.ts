// Volumes' part in a frame: silhouettes for all eyes, then for each target the mask, if the frame has one.
// A frame without one counts them within the picture's own pass, through `stencil`.
import type { Plan } from '../../frame/plan.ts';
import type { FrameStats } from '../../frame/stats.ts';
import type { Commands } from '../../gpu/commands.ts';
import type { Bindings } from '../../gpu/program.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import type { PassKind } from '../attachments.ts';
import type { TargetBatches } from '../batches.ts';
import type { DepthDraws } from '../depth.ts';
import type { TechniquePass } from '../technique.ts';
import { MaskPass } from './mask.ts';
import { SilhouettePass } from './silhouettes.ts';
import { StencilDraws } from './stencil.ts';

export class VolumePass implements TechniquePass {
  readonly bindings: Bindings;
  readonly silhouettes: SilhouettePass;
  readonly stencil: StencilDraws;
  readonly mask: MaskPass;

  private constructor(silhouettes: SilhouettePass, stencil: StencilDraws, mask: MaskPass) {
    this.bindings = { ...silhouettes.bindings, ...mask.bindings };
    this.silhouettes = silhouettes;
    this.stencil = stencil;
    this.mask = mask;
  }

  static async create(stores: Stores, depth: DepthDraws, kinds: readonly PassKind[]): Promise<VolumePass> {
    const silhouettes = await SilhouettePass.create(stores);
    const stencil = await StencilDraws.create(
      stores,
      silhouettes,
      kinds.filter((kind) => kind !== 'effectsDepth'),
    );
    return new VolumePass(silhouettes, stencil, new MaskPass(stores.gpu, depth, stencil));
  }

  prepare(plan: Plan, width: number, height: number): void {
    this.silhouettes.prepare(plan);
    this.mask.prepare(plan, width, height);
  }

  encode(commands: Commands): void {
    this.silhouettes.encode(commands);
  }

  encodeTarget(commands: Commands, plan: Plan, target: TargetBatches): void {
    this.mask.encode(commands, plan, target);
  }

  collect(stats: FrameStats): void {
    this.silhouettes.collect(stats);
  }
}
