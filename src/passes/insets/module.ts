import { mat4 } from 'gl-matrix';
import { borderTexelsOf, filterOf } from '../../frame/maps/filter.ts';
import type { Plan } from '../../frame/plan.ts';
import { countTriangles } from '../../frame/report.ts';
import type { FrameStats } from '../../frame/stats.ts';
import { InsetLayout, InsetsLayout, MAX_INSETS, TileLayout } from '../../generated/layouts.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { Commands } from '../../gpu/commands.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { BatchRun } from '../../gpu/stores/draw-lists.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import { createMat4 } from '../../math.ts';
import { CasterDraws, DEPTH_FORMAT } from '../maps/caster-draws.ts';
import type { PassContext, TechniquePass } from '../technique.ts';

export { InsetPlanner as Planner } from '../../frame/insets/planner.ts';
export { part as wgsl } from '../../generated/insets/shadow.ts';

export async function createPass({ stores }: PassContext): Promise<TechniquePass> {
  const tiles = new StagedBuffer(
    stores.gpu,
    'inset tiles',
    GPUBufferUsage.STORAGE,
    MAX_INSETS * TileLayout.WORDS,
  );
  return new InsetPass(stores.gpu, tiles, await CasterDraws.create(stores, tiles));
}

const clipFromWorld = createMat4();

/** Draws each stale inset in a pass of its own, and fills the `insets` of insets/shadow.wgsl. */
class InsetPass implements TechniquePass {
  readonly bindings: { insets: StagedBuffer; insetMaps: GpuTexture };
  readonly #tiles: StagedBuffer;
  readonly #casters: CasterDraws;
  readonly #runs = Array.from({ length: MAX_INSETS }, (): BatchRun => ({ first: 0, end: 0 }));

  constructor(gpu: Gpu, tiles: StagedBuffer, casters: CasterDraws) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.bindings = {
      insets: new StagedBuffer(gpu, 'insets', GPUBufferUsage.UNIFORM, InsetsLayout.WORDS),
      insetMaps: new GpuTexture(gpu, {
        label: 'insets',
        format: DEPTH_FORMAT,
        usage,
        viewDimension: '2d-array',
      }),
    };
    this.#tiles = tiles;
    this.#casters = casters;
  }

  prepare({ insets: { active, size, layers }, lights, viewer }: Plan): void {
    const { insets, insetMaps } = this.bindings;
    insetMaps.resize(layers ? size : 1, layers ? size : 1, layers || 1);
    const end = InsetsLayout.runs + lights.length * 4;
    insets.u32.fill(0, InsetsLayout.runs, end);
    insets.f32[InsetsLayout.size] = size;
    for (let i = 0; i < active.length; i++) {
      const { planned, layer, isStale, casters, onlyFronts } = active[i];
      const word = InsetsLayout.list + i * InsetLayout.WORDS;
      mat4.translate(clipFromWorld, active[i].clipFromWorld, viewer.origin);
      insets.setFloats(word + InsetLayout.clipFromWorld, clipFromWorld);
      const run = InsetsLayout.runs + planned.index * 4;
      if (planned !== active[i - 1]?.planned) insets.u32[run] = i;
      insets.u32[run + 1] = i + 1;
      insets.u32[word + InsetLayout.layer] = layer;
      insets.u32[word + InsetLayout.filtering] = filterOf(planned.light);
      insets.f32[word + InsetLayout.borderTexels] = borderTexelsOf(planned.light, size);
      this.#tiles.setFloats(i * TileLayout.WORDS + TileLayout.clipFromWorld, clipFromWorld);
      if (isStale) this.#casters.list(this.#runs[i], i, casters, onlyFronts);
    }
    insets.uploadChanges(end);
    this.#tiles.uploadChanges(active.length * TileLayout.WORDS);
  }

  encode(commands: Commands, { insets: { active, size } }: Plan): void {
    for (let i = 0; i < active.length; i++) {
      if (!active[i].isStale) continue;
      const view = this.bindings.insetMaps.layerView(active[i].layer);
      const pass = commands.renderPass(
        {
          label: 'insets',
          colorAttachments: [],
          depthStencilAttachment: { view, depthLoadOp: 'clear', depthClearValue: 0, depthStoreOp: 'store' },
        },
        0,
        size * size * 4,
      );
      this.#casters.bind(pass);
      this.#casters.encode(commands, pass, this.#runs[i]);
      pass.end();
    }
  }

  collect(stats: FrameStats, { insets: { active, layers } }: Plan): void {
    if (layers > 0) stats.mapBytes += this.bindings.insetMaps.bytes;
    for (const { isStale, casters } of active) if (isStale) stats.mapTriangles += countTriangles(casters);
  }
}
