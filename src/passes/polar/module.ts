// Draws every polar light's row in one draw, and only when a light or a wall has moved.
import type { Plan } from '../../frame/plan.ts';
import type { FrameStats } from '../../frame/stats.ts';
import {
  LIGHT_SLOTS,
  MESHLET_TRIANGLES,
  MeshletLayout,
  POLAR_TEXELS,
  PolarLightLayout,
  SectionLayout,
} from '../../generated/layouts.ts';
import shader from '../../generated/polar/rows.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { Commands } from '../../gpu/commands.ts';
import { type BindGroup, Program } from '../../gpu/program.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import type { PassContext, TechniquePass } from '../technique.ts';

export { PolarPlanner as Planner } from '../../frame/polar/planner.ts';
export { part as wgsl } from '../../generated/polar/shadow.ts';

const FORMAT = 'depth32float';
/** An edge is as soft as the light's radius would make it behind a wall two metres away. */
const TEXELS_PER_METRE = POLAR_TEXELS / (2 * Math.PI) / 2;
const MAX_SOFT_TEXELS = 16;

export async function createPass({ stores }: PassContext): Promise<TechniquePass> {
  const program = new Program(stores.gpu, shader);
  const pipeline = await program.renderPipeline({
    label: 'polar rows',
    vertex: {},
    fragment: { targets: [] },
    depthStencil: { format: FORMAT, depthWriteEnabled: true, depthCompare: 'greater' },
  });
  return new PolarPass(stores, program, pipeline);
}

class PolarPass implements TechniquePass {
  readonly bindings: { polarRows: GpuTexture; polarLights: StagedBuffer };
  readonly #stores: Stores;
  readonly #pipeline: GPURenderPipeline;
  readonly #sections: StagedBuffer;
  readonly #group: BindGroup;
  #stale = false;

  constructor(stores: Stores, program: Program, pipeline: GPURenderPipeline) {
    const { gpu } = stores;
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.bindings = {
      polarRows: new GpuTexture(gpu, { label: 'polar maps', format: FORMAT, usage }),
      polarLights: new StagedBuffer(
        gpu,
        'polar lights',
        GPUBufferUsage.UNIFORM,
        LIGHT_SLOTS * PolarLightLayout.WORDS,
      ),
    };
    this.#stores = stores;
    this.#pipeline = pipeline;
    this.#sections = new StagedBuffer(gpu, 'wall sections', GPUBufferUsage.STORAGE);
    this.#group = program.bindGroup(0, { ...stores.bindings, sections: this.#sections });
  }

  prepare(plan: Plan): void {
    const { height, moved } = plan.polar;
    const resized = this.bindings.polarRows.resize(height > 0 ? POLAR_TEXELS : 1, height || 1);
    const changed = this.#writeSections(plan);
    this.#writeLights(plan);
    // It stays stale until a frame is submitted, in case this one is not.
    this.#stale ||= resized || changed || moved || !plan.settings.optimisations.mapCache;
    this.#stale &&= height > 0;
  }

  encode(commands: Commands, { polar }: Plan): void {
    if (!this.#stale) return;
    const { view, bytes } = this.bindings.polarRows;
    const depthStencilAttachment = {
      view,
      depthClearValue: 0,
      depthLoadOp: 'clear',
      depthStoreOp: 'store',
    } as const;
    const pass = commands.renderPass(
      { label: 'polar', colorAttachments: [], depthStencilAttachment },
      0,
      bytes,
    );
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(0, this.#group.current);
    if (polar.sectionCount > 0) commands.draw(polar.sectionCount * MESHLET_TRIANGLES * 3);
    pass.end();
  }

  collect(stats: FrameStats): void {
    const { texture, bytes } = this.bindings.polarRows;
    this.#stale = false;
    if (texture.width > 1) stats.mapBytes += bytes;
  }

  #writeLights({ polar: { rows, height }, lights }: Plan): void {
    const { polarLights } = this.bindings;
    const { f32 } = polarLights;
    f32.fill(0, 0, lights.length * PolarLightLayout.WORDS);
    for (let row = 0; row < rows.length; row++) {
      const { planned, storey } = rows[row];
      const word = planned.index * PolarLightLayout.WORDS;
      f32[word + PolarLightLayout.v] = (row + 0.5) / height;
      f32[word + PolarLightLayout.softTexels] = Math.min(
        planned.light.radius * TEXELS_PER_METRE,
        MAX_SOFT_TEXELS,
      );
      f32[word + PolarLightLayout.bottom] = storey[0] - planned.emitter.position[1];
      f32[word + PolarLightLayout.top] = storey[1] - planned.emitter.position[1];
      f32[word + PolarLightLayout.share] = planned.shares.polar;
    }
    polarLights.uploadChanges(lights.length * PolarLightLayout.WORDS);
  }

  /** Returns true if they differ from the last frame's. */
  #writeSections({ polar, viewer }: Plan): boolean {
    const sections = this.#sections;
    sections.reserveWords(polar.sectionCount * SectionLayout.WORDS);
    const { f32, u32 } = sections;
    for (let i = 0; i < polar.sectionCount; i++) {
      const { row, item, meshlet, turnsBack } = polar.sections[i];
      const { meshlets } = item.prepared;
      const { baseVertex, firstTriangle } = this.#stores.geometry.placements[item.slot];
      const word = i * SectionLayout.WORDS;
      sections.setPoint(word + SectionLayout.light, polar.rows[row].planned.emitter.position, viewer.origin);
      f32[word + SectionLayout.rowY] = 1 - (2 * row + 1) / polar.height;
      f32[word + SectionLayout.rowHalfHeight] = 1 / polar.height;
      f32[word + SectionLayout.columnsBack] = turnsBack * POLAR_TEXELS;
      u32[word + SectionLayout.instance] = item.slot;
      u32[word + SectionLayout.baseVertex] = baseVertex;
      u32[word + SectionLayout.firstTriangle] =
        firstTriangle + meshlets[meshlet + MeshletLayout.firstTriangle];
      u32[word + SectionLayout.triangleCount] = meshlets[meshlet + MeshletLayout.triangleCount];
    }
    return sections.uploadChanges(polar.sectionCount * SectionLayout.WORDS);
  }
}
