// Blocks out the corners that a headset's lenses never show, at the start of the mask pass.
// It draws a ring around the visible area, under the same depth test as every surface. Drawing the area itself
// would need the stencil or another test, and either can cost a tile GPU its coarse depth culling.
import type { View } from '../frame/view.ts';
import { MAX_VIEWS } from '../generated/layouts.ts';
import shader from '../generated/visible-area.ts';
import { StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { Program } from '../gpu/program.ts';
import type { Vec2 } from '../math.ts';
import { setScissor, type TargetPlan } from './surfaces.ts';
import type { FrameTarget } from './target.ts';

/** The ring's two edges, as multiples of the outline. The inner one leaves a margin for resampling. */
const RING_SCALES = [1.01, 16];

export class VisibleAreaDraws {
  /** By the format of the mask that shares the pass. */
  readonly #pipelines: GPURenderPipeline[];
  /** By view. */
  readonly #rings: StagedBuffer[];
  readonly #pointCounts: number[] = [];

  private constructor(gpu: Gpu, pipelines: GPURenderPipeline[]) {
    this.#pipelines = pipelines;
    this.#rings = Array.from(
      { length: MAX_VIEWS },
      () => new StagedBuffer(gpu, 'hidden area', GPUBufferUsage.VERTEX),
    );
  }

  static async create(gpu: Gpu, maskFormats: readonly GPUTextureFormat[]): Promise<VisibleAreaDraws> {
    const program = new Program(gpu, shader);
    const pipelines = maskFormats.map((format) =>
      program.renderPipeline({
        label: 'hidden area',
        vertex: {
          buffers: [{ arrayStride: 8, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x2' }] }],
        },
        fragment: { targets: [{ format, writeMask: 0 }] },
        primitive: { topology: 'triangle-strip' },
        depthStencil: { format: gpu.depthFormat, depthWriteEnabled: true, depthCompare: 'greater' },
        samples: gpu.samples,
      }),
    );
    return new VisibleAreaDraws(gpu, await Promise.all(pipelines));
  }

  prepare({ target, firstView }: TargetPlan): void {
    for (let i = 0; i < target.views.length; i++) {
      const outline = target.visibleAreas?.get(target.views[i]);
      this.#pointCounts[firstView + i] = outline
        ? writeRing(this.#rings[firstView + i], outline, target.views[i], target)
        : 0;
    }
  }

  encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    { target, firstView }: TargetPlan,
    maskFormat: number,
  ): void {
    for (let i = 0; i < target.views.length; i++) {
      const count = this.#pointCounts[firstView + i];
      if (count === 0) continue;
      setScissor(pass, target.views[i].viewport);
      pass.setPipeline(this.#pipelines[maskFormat]);
      pass.setVertexBuffer(0, this.#rings[firstView + i].buffer);
      commands.draw(count);
    }
  }
}

/** A triangle strip in the target's device coordinates. Returns its number of points. */
function writeRing(
  ring: StagedBuffer,
  outline: readonly Vec2[],
  { clipFromView: p, viewport }: View,
  target: FrameTarget,
): number {
  let centreX = 0;
  let centreY = 0;
  for (const point of outline) {
    centreX += point[0] / outline.length;
    centreY += point[1] / outline.length;
  }
  ring.reserveWords((outline.length + 1) * 4);
  const { f32 } = ring;
  let word = 0;
  for (let i = 0; i <= outline.length; i++) {
    const point = outline[i % outline.length];
    for (const scale of RING_SCALES) {
      const x = centreX + (point[0] - centreX) * scale;
      const y = centreY + (point[1] - centreY) * scale;
      const w = p[15] - p[11];
      const u = (1 + (p[0] * x + p[4] * y - p[8] + p[12]) / w) / 2;
      const v = (1 - (p[1] * x + p[5] * y - p[9] + p[13]) / w) / 2;
      f32[word++] = (2 * (viewport.x + u * viewport.width)) / target.width - 1;
      f32[word++] = 1 - (2 * (viewport.y + v * viewport.height)) / target.height;
    }
  }
  ring.uploadChanges(word);
  return word / 2;
}
