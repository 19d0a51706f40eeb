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
import type { Followed, Linked } from '../gpu/linker.ts';
import type { Backend, Output } from '../passes/backend.ts';
import type { TargetBatches } from '../passes/batches.ts';

export type MaskFormat = 'plain' | 'keyed';
/** A keyed mask is packed in the frames that allow it. */
export type MaskLayout = MaskFormat | 'packed';

interface Resolver extends Linked {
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
  /** For frames with volumes alone, and with every technique that has loaded. */
  readonly #lean: Resolver;
  readonly #general: Followed<Resolver>;

  private constructor(channels: StagedBuffer, general: Followed<Resolver>) {
    this.#channels = channels;
    this.#lean = general.current;
    this.#general = general;
  }

  /** Call before any technique is installed. */
  static async create({ stores, linker, volumes }: Backend, format: MaskFormat): Promise<ResolvePass> {
    const { gpu } = stores;
    const channels = new StagedBuffer(gpu, 'mask channels', GPUBufferUsage.UNIFORM, MaskChannelsLayout.WORDS);
    Object.assign(linker.bindings, { maskChannels: channels, storedDepth: volumes.mask.shareDepth() });
    const general = await linker.follow(shader, async (linked) => {
      const constants = {
        SAMPLES: gpu.samples,
        KEYED: Number(format === 'keyed'),
        READS_MAPS: Number(linker.all !== 0),
      };
      const fragment = { constants, targets: [{ format: gpu.colorFormat }] };
      const pipeline = await linked.program.renderPipeline({ label: 'resolve mask', vertex: {}, fragment });
      return { ...linked, pipeline };
    });
    return new ResolvePass(channels, general);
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
    const { pipeline, group } = plan.lights.some(needsTechnique) ? this.#general.current : this.#lean;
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

function needsTechnique({ techniques }: Plan['lights'][number]): boolean {
  return techniques !== 0;
}
