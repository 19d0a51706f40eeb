// The back end of a frame: it uploads and draws what a plan says, and decides nothing.
//
//   plan ─► deform ─► silhouettes ─► maps, polar ... ─► (mask) ─► (effects) ─► output
//           └─────────── once for all eyes ─────────┘   └────────  per target  ───────┘
import type { GloamError } from '../errors.ts';
import type { Plan } from '../frame/plan.ts';
import type { FrameStats } from '../frame/stats.ts';
import { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Linker } from '../gpu/linker.ts';
import { Stores } from '../gpu/stores/stores.ts';
import type { PassKind } from './attachments.ts';
import { Batches, type TargetBatches } from './batches.ts';
import type { DeformPass } from './deform.ts';
import { DepthDraws } from './depth.ts';
import type { FrameTarget } from './target.ts';
import type { PassContext, TechniquePass } from './technique.ts';
import { VolumePass } from './volumes/pass.ts';

/** What a frame's shadows are for: the picture, or a mask for another engine. */
export interface Output {
  prepare(plan: Plan, width: number, height: number): void;
  encode(commands: Commands, plan: Plan, target: TargetBatches): void;
}

export class Backend implements PassContext {
  readonly stores: Stores;
  /** A `TechniqueLoader` sets it. A mask has none, and needs none. */
  linker!: Linker;
  readonly depth: DepthDraws;
  /** Its owner sets it, before any mesh has a pose. */
  deform: DeformPass | null = null;
  readonly volumes: VolumePass;
  /** Volumes first, and then the others as they arrive. */
  readonly techniques: TechniquePass[];
  readonly commands: Commands;
  readonly batches: Batches;
  readonly #stats: FrameStats;

  private constructor(stores: Stores, depth: DepthDraws, volumes: VolumePass, stats: FrameStats) {
    this.stores = stores;
    stores.provide(volumes.bindings);
    this.depth = depth;
    this.volumes = volumes;
    this.techniques = [volumes];
    this.commands = new Commands(stores.gpu, stats);
    this.batches = new Batches(stores);
    this.#stats = stats;
  }

  /** Compiles for these kinds of pass alone, and for rigid, solid meshes. */
  static async create(
    gpu: Gpu,
    kinds: readonly PassKind[],
    stats: FrameStats,
    report: (error: GloamError) => void,
  ): Promise<Backend> {
    const stores = new Stores(gpu, report);
    const depth = await DepthDraws.create(stores, kinds);
    return new Backend(stores, depth, await VolumePass.create(stores, depth, kinds), stats);
  }

  draw(plan: Plan, targets: readonly FrameTarget[], output: Output): void {
    const { commands, stores, batches, deform, techniques } = this;
    const { width, height } = targets[0];

    // Every buffer and texture is sized and filled here. None changes once encoding has begun.
    stores.gpu.software.follow(plan.settings.optimisations);
    stores.syncScene(plan.inventory);
    stores.writePlan(plan, width, height);
    stores.drawLists.clear();
    deform?.prepare(plan.inventory);
    for (const technique of techniques) technique.prepare(plan, width, height);
    batches.prepare(plan, targets);
    for (const { target, firstView } of batches.targets) target.hiddenAreas?.prepare(target, firstView);
    output.prepare(plan, width, height);
    stores.upload();

    commands.begin();
    deform?.encode(commands);
    for (const technique of techniques) technique.encode?.(commands, plan);
    for (const target of batches.targets) {
      for (const technique of techniques) technique.encodeTarget?.(commands, plan, target);
      output.encode(commands, plan, target);
      target.target.finish?.(commands, target.target, target.firstView);
    }
    commands.submit();

    this.#stats.mapBytes = 0;
    for (const technique of techniques) technique.collect?.(this.#stats, plan);
    this.#stats.gpuBytes = stores.gpu.bytes;
  }
}
