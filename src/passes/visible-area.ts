// Blocks out the corners that a headset's lenses never show, at the start of each pass that writes depth.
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
import { byPassKind, PASS_KINDS, type PassKind } from './attachments.ts';
import { setScissor } from './batches.ts';
import { type FrameTarget, type HiddenAreas, RING_BUFFERS } from './target.ts';

/** The ring's two edges, as multiples of the outline. The inner one leaves a margin for resampling. */
const RING_SCALES = [1.01, 16];

/** For views of which a lens shows only part: a convex outline around that part, on the view's plane z = −1. */
export type Outlines = ReadonlyMap<View, readonly Vec2[] | null>;

export class VisibleAreaDraws implements HiddenAreas {
  readonly #outlines: Outlines;
  readonly #pipelines: Record<PassKind, GPURenderPipeline>;
  /** By view. */
  readonly #rings: StagedBuffer[];
  readonly #pointCounts: number[] = [];

  private constructor(gpu: Gpu, outlines: Outlines, pipelines: Record<PassKind, GPURenderPipeline>) {
    this.#outlines = outlines;
    this.#pipelines = pipelines;
    this.#rings = Array.from(
      { length: MAX_VIEWS },
      () => new StagedBuffer(gpu, 'hidden area', GPUBufferUsage.VERTEX),
    );
  }

  static async create(gpu: Gpu, outlines: Outlines): Promise<VisibleAreaDraws> {
    const program = new Program(gpu, shader);
    const pipelines = await byPassKind(gpu, PASS_KINDS, ({ targets, depthFormat, samples }) =>
      program.renderPipeline({
        label: 'hidden area',
        vertex: { buffers: RING_BUFFERS },
        fragment: { targets },
        primitive: { topology: 'triangle-strip' },
        depthStencil: { format: depthFormat, depthWriteEnabled: true, depthCompare: 'greater' },
        samples,
      }),
    );
    return new VisibleAreaDraws(gpu, outlines, pipelines);
  }

  prepare(target: FrameTarget, firstView: number): void {
    for (let i = 0; i < target.views.length; i++) {
      const outline = this.#outlines.get(target.views[i]);
      this.#pointCounts[firstView + i] = outline
        ? writeRing(this.#rings[firstView + i], outline, target.views[i], target)
        : 0;
    }
  }

  encode(
    commands: Commands,
    pass: GPURenderPassEncoder,
    target: FrameTarget,
    firstView: number,
    kind: PassKind,
  ): void {
    for (let i = 0; i < target.views.length; i++) {
      if (this.#pointCounts[firstView + i] === 0) continue;
      setScissor(pass, target.views[i].viewport);
      pass.setPipeline(this.#pipelines[kind]);
      this.drawRing(commands, pass, firstView + i);
    }
  }

  drawRing(commands: Commands, pass: GPURenderPassEncoder, view: number): void {
    if (this.#pointCounts[view] === 0) return;
    pass.setVertexBuffer(0, this.#rings[view].buffer);
    commands.draw(this.#pointCounts[view], 1, 0, view);
  }

  dispose(): void {
    for (const ring of this.#rings) ring.destroy();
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
