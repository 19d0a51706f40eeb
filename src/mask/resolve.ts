// The output of a frame that is drawn for another engine: the planes of shaders/mask/format.wgsl.

import type { LightInput } from '../frame/inputs.ts';
import type { Plan } from '../frame/plan.ts';
import {
  KEY_CHANNELS,
  KEYED_CHANNELS,
  LIGHT_SLOTS,
  MAX_VIEWS,
  MaskChannelsLayout,
  PACKED_LIGHTS,
  PLAIN_CHANNELS,
} from '../generated/layouts.ts';
import shader from '../generated/mask/resolve.ts';
import { StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import { type BindGroup, Program, type ShaderSource } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { Backend, Output } from '../passes/backend.ts';
import type { TargetBatches } from '../passes/batches.ts';

export type MaskFormat = 'plain' | 'keyed';
/** A keyed mask is packed in the frames that allow it. */
export type MaskLayout = MaskFormat | 'packed';

interface Resolver {
  readonly group: BindGroup;
  readonly pipeline: GPURenderPipeline;
}

const LAYOUTS = {
  plain: { first: 0, channels: PLAIN_CHANNELS },
  keyed: { first: KEY_CHANNELS, channels: KEYED_CHANNELS },
  packed: { first: 0, channels: PACKED_LIGHTS },
};

export function countPlanes(layout: MaskLayout, lights: number): number {
  const { first, channels } = LAYOUTS[layout];
  return Math.max(Math.ceil((first + lights) / channels), 1);
}

export class ResolvePass implements Output {
  /** By channel. */
  lights: readonly (LightInput | null)[] = [];
  layout: MaskLayout = 'plain';
  readonly #channels: StagedBuffer;
  /** For frames in which some light has maps, once those have loaded. */
  mapped: Resolver | null = null;
  readonly #lean: Resolver;

  private constructor(channels: StagedBuffer, lean: Resolver) {
    this.#channels = channels;
    this.#lean = lean;
  }

  static async create({ stores, volumes }: Backend, format: MaskFormat): Promise<ResolvePass> {
    const channels = new StagedBuffer(
      stores.gpu,
      'mask channels',
      GPUBufferUsage.UNIFORM,
      MaskChannelsLayout.WORDS,
    );
    stores.provide({ maskChannels: channels, storedDepth: volumes.mask.shareDepth() });
    return new ResolvePass(channels, await createResolver(stores, format, shader));
  }

  prepare(plan: Plan): void {
    const { first, channels } = LAYOUTS[this.layout];
    const { u32 } = this.#channels;
    u32.fill(LIGHT_SLOTS);
    u32[MaskChannelsLayout.isPacked] = Number(this.layout === 'packed');
    for (const { light, index } of plan.lights) {
      const place = first + this.lights.indexOf(light);
      if (place >= first) u32[Math.floor(place / channels) * 4 + (place % channels)] = index;
    }
    this.#channels.uploadChanges(MaskChannelsLayout.WORDS);
  }

  encode(commands: Commands, plan: Plan, { target }: TargetBatches): void {
    const { color, views, width, height } = target;
    const planes = countPlanes(this.layout, this.lights.length);
    const { pipeline, group } = this.mapped && plan.lights.some(needsTechnique) ? this.mapped : this.#lean;
    const pass = commands.renderPass(
      { label: 'resolve', colorAttachments: [{ view: color, loadOp: 'clear', storeOp: 'store' }] },
      0,
      width * height * planes * 4,
    );
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group.current);
    for (let plane = 0; plane < planes; plane++) {
      pass.setViewport(0, plane * height, width, height, 0, 1);
      for (let view = 0; view < views.length; view++) {
        const { viewport } = views[view];
        pass.setScissorRect(viewport.x, viewport.y + plane * height, viewport.width, viewport.height);
        commands.draw(3, 1, 0, plane * MAX_VIEWS + view);
      }
    }
    pass.end();
  }
}

export async function createResolver(
  { gpu, bindings }: Stores,
  format: MaskFormat,
  source: ShaderSource,
): Promise<Resolver> {
  const program = new Program(gpu, source);
  const constants = { SAMPLES: gpu.samples, KEYED: Number(format === 'keyed') };
  const fragment = { constants, targets: [{ format: gpu.colorFormat }] };
  const pipeline = await program.renderPipeline({ label: 'resolve mask', vertex: {}, fragment });
  return { pipeline, group: program.bindGroup(0, bindings) };
}

function needsTechnique({ techniques }: Plan['lights'][number]): boolean {
  return techniques !== 0;
}
