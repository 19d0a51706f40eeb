import { checkChoice, checkInstance, invalid } from '../check.ts';
import { failure, GloamError } from '../errors.ts';
import { assignByRank } from '../frame/assign-by-rank.ts';
import { createFrameStats, type FrameStats } from '../frame/stats.ts';
import type { View } from '../frame/view.ts';
import { GpuTexture } from '../gpu/texture.ts';
import { createTimer } from '../gpu/timer.ts';
import { DeformPass } from '../passes/deform.ts';
import { addMaterials } from '../passes/materials.ts';
import type { FrameTarget } from '../passes/target.ts';
import { Light } from '../scene/lights.ts';
import { Scene } from '../scene/scene.ts';
import { checkLightCount } from './limits.ts';
import { MaskPainter } from './mask-painter.ts';
import { countPlanes } from './resolve.ts';

const FORMAT = 'rgba8unorm';

export interface ShadowMaskOptions {
  /** With 4, shadow edges are anti-aliased. The default is 1. */
  samples?: 1 | 4;
  /** Hears of what goes wrong without stopping a frame, such as a broken mesh. The default is `console.error`. */
  onError?: (error: GloamError) => void;
}

/** Makes shadows for another WebGPU engine, on that engine's own device. */
export async function createShadowMask(
  device: GPUDevice,
  options: ShadowMaskOptions = {},
): Promise<ShadowMask> {
  const { samples = 1, onError = console.error } = options;
  if (typeof device?.createTexture !== 'function') throw invalid('device', 'a GPUDevice', device);
  if (typeof onError !== 'function') throw invalid('onError', 'a function', onError);
  checkChoice('samples', samples, [1, 4]);
  const stats = createFrameStats();
  const spec = { format: 'plain', colorFormat: FORMAT, samples } as const;
  const painter = await MaskPainter.create(device, spec, stats, onError)
    .then((bare) => equip(bare, stats))
    .catch((cause) => {
      throw failure('gpu-error', 'The device cannot draw shadow volumes', cause, 'Use a core WebGPU device.');
    });
  return new ShadowMask(painter, stats);
}

/** A plain mask cannot tell which surface it is about, so no mesh may wait for code: its pixels would be wrong. */
async function equip(painter: MaskPainter, { passMs }: FrameStats): Promise<MaskPainter> {
  const { backend, plan } = painter;
  painter.planner.assign = assignByRank;
  backend.commands.timer = createTimer(painter.gpu, passMs);
  try {
    [backend.deform] = await Promise.all([
      DeformPass.create(backend.stores),
      addMaterials(backend, plan.inventory),
    ]);
    return painter;
  } catch (error) {
    painter.dispose();
    throw error;
  }
}

/** The share of each light that reaches each pixel, as a texture. */
export class ShadowMask {
  /** Of the last `render`. */
  readonly stats: Readonly<FrameStats>;
  #painter: MaskPainter | null;
  readonly #mask: GpuTexture;
  readonly #targets: [FrameTarget];

  /** @internal */
  constructor(painter: MaskPainter, stats: FrameStats) {
    const { RENDER_ATTACHMENT, TEXTURE_BINDING, COPY_SRC } = GPUTextureUsage;
    const usage = RENDER_ATTACHMENT | TEXTURE_BINDING | COPY_SRC;
    this.stats = stats;
    this.#painter = painter;
    this.#mask = new GpuTexture(painter.gpu, { label: 'resolved shadow mask', format: FORMAT, usage });
    this.#targets = [{ views: [], width: 1, height: 1, color: this.#mask.view }];
  }

  /** Uploads a scene, and loads the shadow maps that any cut-outs or soft lights in it need. */
  async prepare(scene: Scene): Promise<void> {
    await this.#live().prepare(checkInstance('scene', scene, Scene, 'a Scene'));
  }

  /**
   * Submits the work, and returns an `rgba8unorm` texture that just holds the views' viewports. Red is the share of
   * `lights[0]` that arrives, green that of `lights[1]`, and so on. A fifth to an eighth light lie in a second image
   * below the first. The texture is the same one until its size changes.
   */
  render(scene: Scene, views: readonly View[], lights: readonly (Light | null)[]): GPUTexture {
    const painter = this.#live();
    checkInstance('scene', scene, Scene, 'a Scene');
    checkLights(lights);
    const [target] = this.#targets;
    fitViews(target, views);
    const height = target.height * countPlanes('plain', lights.length);
    painter.checkSize(target.width, height);
    this.#mask.resize(target.width, height);
    target.color = this.#mask.view;
    painter.render(scene, this.#targets, lights);
    return this.#mask.texture;
  }

  /** Frees all that it holds, the texture too. The device is left alone. */
  dispose(): void {
    this.#painter?.dispose();
    this.#painter = null;
  }

  #live(): MaskPainter {
    if (this.#painter) return this.#painter;
    throw new GloamError('invalid-argument', 'This mask has been disposed of. Create another.');
  }
}

function checkLights(lights: readonly (Light | null)[]): void {
  if (!Array.isArray(lights)) throw invalid('lights', 'an array', lights);
  checkLightCount(lights.length);
  for (let i = 0; i < lights.length; i++) {
    if (lights[i] === null) continue;
    checkInstance('Each of the lights', lights[i], Light, 'a Light or null');
    if (lights.indexOf(lights[i]) < i) throw invalid(`lights[${i}]`, 'listed once', lights[i].name);
  }
}

function fitViews(target: FrameTarget, views: readonly View[]): void {
  if (!Array.isArray(views) || views.length === 0) throw invalid('views', 'an array of views', views);
  target.views = views;
  target.width = target.height = 0;
  for (const view of views as readonly View[]) {
    const { x, y, width, height } = view?.viewport ?? {};
    if (!(isWhole(x, 0) && isWhole(y, 0) && isWhole(width, 1) && isWhole(height, 1)))
      throw invalid("A view's viewport", 'a rectangle of whole pixels', JSON.stringify(view?.viewport));
    target.width = Math.max(target.width, x + width);
    target.height = Math.max(target.height, y + height);
  }
}

function isWhole(value: number, least: number): boolean {
  return Number.isInteger(value) && value >= least;
}
