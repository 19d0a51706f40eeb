// The painter of shadows alone. It starts out able to draw rigid, solid meshes, and its owner adds what else a scene
// needs. It fetches maps for a scene that volumes cannot serve.

import { GloamError } from '../errors.ts';
import type { LightInput, SceneInput } from '../frame/inputs.ts';
import { Planner } from '../frame/planner.ts';
import { type FrameSettings, FULL_QUALITY, OPTIMISATIONS } from '../frame/settings.ts';
import type { FrameStats } from '../frame/stats.ts';
import { MASK_LIGHTS, PACKED_LIGHTS } from '../generated/layouts.ts';
import { Gpu, type OutputFormat } from '../gpu/gpu.ts';
import type { OnDemand } from '../gpu/on-demand.ts';
import { Painter } from '../painter.ts';
import { Backend } from '../passes/backend.ts';
import type { FrameTarget } from '../passes/target.ts';
import { DepthPlanner } from './depth-planner.ts';
import { type MaskFormat, type MaskLayout, ResolvePass } from './resolve.ts';

/** The optional features that a mask has a use for. */
export const MASK_FEATURES = ['depth32float-stencil8', 'timestamp-query'] as const;

/** Nothing fades: the host may draw only when something has changed. */
const SETTINGS: FrameSettings = {
  deltaSeconds: Infinity,
  view: 'lit',
  shadows: 'auto',
  quality: { ...FULL_QUALITY, volumeLights: MASK_LIGHTS },
  optimisations: { ...OPTIMISATIONS, onePass: false },
};

function wantsMap({ shadows, size }: LightInput): boolean {
  return shadows === 'auto' ? size > 0 : shadows !== 'volume' && shadows !== 'off';
}

export interface MaskSpec extends OutputFormat {
  format: MaskFormat;
}

export class MaskPainter extends Painter<SceneInput> {
  #resolve!: ResolvePass;
  #format!: MaskFormat;
  #maps!: OnDemand<void>;

  /** The device stays the caller's. Maps need materials: an owner that adds those on need says how. */
  static async create(
    device: GPUDevice,
    spec: MaskSpec,
    stats: FrameStats,
    report: (error: GloamError) => void,
    loadMaterials?: () => Promise<void> | undefined,
  ): Promise<MaskPainter> {
    const features = new Set(MASK_FEATURES.filter((name) => device.features.has(name)));
    const info: Partial<GPUAdapterInfo> = device.adapterInfo ?? {};
    const isSoftware = info.isFallbackAdapter || info.architecture === 'swiftshader';
    const gpu = new Gpu({ device, features, isSoftware }, spec);
    try {
      const backend = await Backend.create(gpu, ['mask'], stats, report);
      const painter = new MaskPainter(backend, Planner, stats);
      painter.planner.add(DepthPlanner, 0);
      painter.#format = spec.format;
      painter.#resolve = await ResolvePass.create(backend, spec.format);
      painter.#maps = backend.stores.onDemand('The code for shadow maps', async () => {
        const [{ addMaps }] = await Promise.all([import('./maps.ts'), loadMaterials?.()]);
        await addMaps(painter, painter.#resolve, spec.format);
      });
      return painter;
    } catch (error) {
      release(gpu);
      throw error;
    }
  }

  /** Uploads a scene, and waits for all that it needs. */
  async prepare(scene: SceneInput): Promise<void> {
    this.upload(scene);
    await this.fetch(scene);
  }

  protected override fetch({ lights }: SceneInput): Promise<void> | undefined {
    const { mapped, tinting } = this.plan.inventory.contents;
    return mapped || tinting || lights.some(wantsMap) ? this.#maps.load() : undefined;
  }

  /** How the next mask will hold that many lights. */
  layoutFor(lightCount: number): MaskLayout {
    const isBinary = this.gpu.samples === 1 && !this.#resolve.mapped;
    return this.#format === 'keyed' && isBinary && lightCount <= PACKED_LIGHTS ? 'packed' : this.#format;
  }

  /** The one target's colour is as many times its height as the lights need planes. */
  render(scene: SceneInput, targets: readonly [FrameTarget], lights: readonly (LightInput | null)[]): void {
    this.#resolve.lights = lights;
    this.#resolve.layout = this.layoutFor(lights.length);
    this.paint(scene, targets, SETTINGS, this.#resolve);
  }

  /** Throws unless the device can hold a mask of this size, all planes counted. */
  checkSize(width: number, height: number): void {
    const most = this.gpu.device.limits.maxTextureDimension2D;
    if (width <= most && height <= most) return;
    const message = `The mask would be ${width}×${height} pixels, and this device's limit is ${most}. Use smaller views or fewer lights.`;
    throw new GloamError('limit-exceeded', message);
  }

  dispose(): void {
    release(this.gpu);
  }
}

function release({ resources }: Gpu): void {
  for (const resource of resources) resource.destroy();
}
