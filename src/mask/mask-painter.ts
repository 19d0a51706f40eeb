// The painter of shadows alone. It has no shading, and fetches maps only for a scene that volumes cannot serve.
import { GloamError } from '../errors.ts';
import type { Plan } from '../frame/plan.ts';
import { type FrameSettings, FULL_QUALITY, OPTIMISATIONS } from '../frame/settings.ts';
import type { FrameStats } from '../frame/stats.ts';
import type { TechniquePlanner } from '../frame/technique.ts';
import { MASK_LIGHTS, PACKED_LIGHTS } from '../generated/layouts.ts';
import { Gpu, type OutputFormat } from '../gpu/gpu.ts';
import { Painter } from '../painter.ts';
import { Backend } from '../passes/backend.ts';
import type { FrameTarget } from '../passes/target.ts';
import type { TechniqueEntry } from '../passes/technique.ts';
import type { Light } from '../scene/lights.ts';
import type { Scene } from '../scene/scene.ts';
import { type MaskFormat, type MaskLayout, ResolvePass } from './resolve.ts';

const MAPS: TechniqueEntry = {
  name: 'shadow maps',
  isWanted: ({ lights }, _, { contents }) => contents.mapped || contents.tinting || lights.some(wantsMap),
  load: () => import('../passes/maps/module.ts'),
};

/** Nothing fades: the host may draw only when something has changed. */
const SETTINGS: FrameSettings = {
  deltaSeconds: Infinity,
  view: 'lit',
  shadows: 'auto',
  quality: { ...FULL_QUALITY, volumeLights: MASK_LIGHTS },
  optimisations: { ...OPTIMISATIONS, onePass: false },
};

function wantsMap({ shadows, size }: Light): boolean {
  return shadows === 'auto' ? size > 0 : shadows !== 'volume' && shadows !== 'off';
}

/** The mask is made from the stored depth, so that is drawn even in a frame with no volumes. */
class StoredDepthPlanner implements TechniquePlanner {
  readonly #plan: Plan;

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  update(): void {
    checkLightCount(this.#plan.volumes.lights.length);
    this.#plan.volumes.isMasked = true;
  }

  possibleFeatures(): number {
    return 0;
  }
}

export function checkLightCount(count: number): void {
  if (count <= MASK_LIGHTS) return;
  const message = `${count} lights cast shadows, and a mask holds ${MASK_LIGHTS}. Turn off the shadows of some.`;
  throw new GloamError('limit-exceeded', message);
}

export interface MaskSpec extends OutputFormat {
  format: MaskFormat;
}

export class MaskPainter extends Painter {
  #resolve!: ResolvePass;
  #format!: MaskFormat;

  /** The device stays the caller's. */
  static async create(
    device: GPUDevice,
    spec: MaskSpec,
    stats: FrameStats,
    report: (error: GloamError) => void,
  ): Promise<MaskPainter> {
    const usable = ['depth32float-stencil8', 'timestamp-query'] as const;
    const features = new Set(usable.filter((name) => device.features.has(name)));
    const info: Partial<GPUAdapterInfo> = device.adapterInfo ?? {};
    const isSoftware = info.isFallbackAdapter || info.architecture === 'swiftshader';
    const gpu = new Gpu({ device, features, isSoftware }, spec);
    try {
      const painter = new MaskPainter(await Backend.create(gpu, ['mask'], stats, report), [MAPS], stats);
      painter.planner.add(StoredDepthPlanner, 0);
      painter.#format = spec.format;
      painter.#resolve = await ResolvePass.create(painter.backend, spec.format);
      return painter;
    } catch (error) {
      release(gpu);
      throw error;
    }
  }

  /** Uploads a scene, and waits for all that it needs. */
  async prepare(scene: Scene): Promise<void> {
    this.upload(scene);
    await this.load(scene, SETTINGS, this.plan.inventory);
  }

  /** How the next mask will hold that many lights. */
  layoutFor(lightCount: number): MaskLayout {
    const isBinary = this.gpu.samples === 1 && this.backend.linker.all === 0;
    return this.#format === 'keyed' && isBinary && lightCount <= PACKED_LIGHTS ? 'packed' : this.#format;
  }

  /** The one target's colour is as many times its height as the lights need planes. */
  render(scene: Scene, targets: readonly [FrameTarget], lights: readonly (Light | null)[]): void {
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
