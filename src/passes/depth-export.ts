import type { Viewport } from '../frame/view.ts';
import source from '../generated/depth-export.ts';
import { DepthSourceLayout } from '../generated/layouts.ts';
import { StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { type Bindable, type BindGroup, Program } from '../gpu/program.ts';
import type { LayerRegion } from './copy.ts';

export const LAYER_DEPTH_FORMAT = 'depth24plus';

/** A compositor's depth is this times one minus the renderer's. */
export function depthScale({ depthNear, depthFar }: XRRenderState): number {
  return depthFar / (depthFar - depthNear);
}

/** Resolves the scene's depth for a compositor: into a depth texture, or 'packed' into a colour one. */
export class DepthExportPass {
  readonly #packed: boolean;
  readonly #pipeline: GPURenderPipeline;
  readonly #sources: StagedBuffer;
  readonly #group: BindGroup;

  static async create(gpu: Gpu, sceneDepth: Bindable, output: 'depth' | 'packed'): Promise<DepthExportPass> {
    const program = new Program(gpu, source);
    const packed = output === 'packed';
    const pipeline = await program.renderPipeline({
      label: 'depth export',
      vertex: {},
      fragment: {
        entryPoint: `${output}Fragment`,
        targets: packed ? [{ format: gpu.colorFormat }] : [],
        constants: { SAMPLES: gpu.samples },
      },
      depthStencil: packed
        ? undefined
        : { format: LAYER_DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: 'always' },
    });
    const depthSources = new StagedBuffer(gpu, 'depth sources', GPUBufferUsage.STORAGE);
    return new DepthExportPass(
      packed,
      pipeline,
      depthSources,
      program.bindGroup(0, { sceneDepth, depthSources }),
    );
  }

  private constructor(packed: boolean, pipeline: GPURenderPipeline, sources: StagedBuffer, group: BindGroup) {
    this.#packed = packed;
    this.#pipeline = pipeline;
    this.#sources = sources;
    this.#group = group;
  }

  /** Exports the frame's view number `index`, which lies at `from` and was drawn with `depthNear` as its near plane. */
  encode(commands: Commands, index: number, from: Viewport, to: LayerRegion, range: XRRenderState): void {
    const { f32 } = this.#sources;
    const word = index * DepthSourceLayout.WORDS;
    const at = word + DepthSourceLayout.viewport;
    f32[at] = from.x;
    f32[at + 1] = from.y;
    f32[at + 2] = from.width;
    f32[at + 3] = from.height;
    f32[word + DepthSourceLayout.scale] = depthScale(range);
    this.#sources.upload(word + DepthSourceLayout.WORDS, word);

    const { view, viewport, keep, pixels } = to;
    const loadOp = keep ? 'load' : 'clear';
    const label = 'depth export';
    const pass = commands.renderPass(
      this.#packed
        ? { label, colorAttachments: [{ view, loadOp, storeOp: 'store' }] }
        : {
            label,
            colorAttachments: [],
            depthStencilAttachment: { view, depthLoadOp: loadOp, depthClearValue: 1, depthStoreOp: 'store' },
          },
      keep ? pixels * 4 : 0,
      pixels * 4,
    );
    pass.setViewport(viewport.x, viewport.y, viewport.width, viewport.height, 0, 1);
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(0, this.#group.current);
    commands.draw(3, 1, 0, index);
    pass.end();
  }

  destroy(): void {
    this.#sources.destroy();
  }
}
