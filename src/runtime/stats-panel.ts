import { Geometry } from '../scene/geometry.ts';
import { Material } from '../scene/material.ts';
import { Mesh } from '../scene/mesh.ts';
import type { NodeOptions } from '../scene/node.ts';
import { Texture } from '../scene/texture.ts';
import type { RendererStats } from './stats.ts';

const WIDTH_PIXELS = 512;
const HEIGHT_PIXELS = 256;
/** At half a metre a letter is then about 2° tall, which any headset resolves. */
const WIDTH_METRES = 0.28;
/** Each repaint is an upload, and numbers that change faster cannot be read. */
const REPAINT_MS = 500;

/**
 * A renderer's stats on a card, 28 cm wide and facing +Z, that can be read inside a headset.
 * Add it to the camera, the rig or a hand. It repaints itself while the scene plays.
 */
export class StatsPanel extends Mesh {
  readonly #renderer: { readonly stats: Readonly<RendererStats> };
  readonly #context: OffscreenCanvasRenderingContext2D;
  #paintedMs = -Infinity;

  constructor(renderer: { readonly stats: Readonly<RendererStats> }, options: NodeOptions = {}) {
    const image = new OffscreenCanvas(WIDTH_PIXELS, HEIGHT_PIXELS);
    const x = WIDTH_METRES / 2;
    const y = (x * HEIGHT_PIXELS) / WIDTH_PIXELS;
    const colorTexture = new Texture({ image, wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge' });
    super({
      name: 'stats panel',
      ...options,
      geometry: new Geometry({
        positions: [-x, -y, 0, x, -y, 0, x, y, 0, -x, y, 0],
        uvs: [0, 1, 1, 1, 1, 0, 0, 0],
        indices: [0, 1, 2, 0, 2, 3],
      }),
      material: new Material({ unlit: true, colorTexture }),
      castShadow: false,
      receiveShadow: false,
    });
    this.#renderer = renderer;
    this.#context = image.getContext('2d') as OffscreenCanvasRenderingContext2D;
    this.#paint();
  }

  /** @internal */
  override advance(): void {
    const nowMs = performance.now();
    if (!this.visible || !this.shown || nowMs - this.#paintedMs < REPAINT_MS) return;
    this.#paintedMs = nowMs;
    this.#paint();
  }

  /** @internal */
  protected override copy(): StatsPanel {
    return new StatsPanel(this.#renderer);
  }

  #paint(): void {
    const { stats } = this.#renderer;
    const ms = (value: number): string => value.toFixed(value < 100 ? 1 : 0);
    const count = (technique: string): number =>
      stats.lights.filter((light) => light.technique === technique).length;
    const lines = [
      `p50 ${ms(stats.p50Ms)} of ${ms(stats.budgetMs)} ms`,
      `p95 ${ms(stats.p95Ms)}  p99 ${ms(stats.p99Ms)}`,
      `missed ${stats.missedFrames}, drew ${stats.frames}`,
      `rung ${stats.rung}`,
      `${count('volume')} volume, ${count('map')} mapped`,
      `${stats.presenter}, ${stats.drawCalls} draws`,
    ];
    const context = this.#context;
    context.fillStyle = '#111418';
    context.fillRect(0, 0, WIDTH_PIXELS, HEIGHT_PIXELS);
    context.font = 'bold 32px monospace';
    lines.forEach((line, row) => {
      const timing = stats.p95Ms > stats.budgetMs ? '#ff8a70' : '#8fe39a';
      context.fillStyle = row < 2 ? timing : '#e6e6e6';
      context.fillText(line, 16, 40 + row * 40, WIDTH_PIXELS - 32);
    });
    this.material.colorTexture?.update();
  }
}
