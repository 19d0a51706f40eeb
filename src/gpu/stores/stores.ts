import { failure, type GloamError } from '../../errors.ts';
import type { Inventory } from '../../frame/inventory.ts';
import type { Plan } from '../../frame/plan.ts';
import type { Vec3 } from '../../math.ts';
import type { Gpu } from '../gpu.ts';
import { OnDemand } from '../on-demand.ts';
import type { Bindings } from '../program.ts';
import type { Resampler } from '../resampler.ts';
import { CookieStore } from './cookie-store.ts';
import { DrawLists } from './draw-lists.ts';
import { FrameStore } from './frame-store.ts';
import { GeometryStore } from './geometry-store.ts';
import { InstanceStore } from './instance-store.ts';
import { LightStore } from './light-store.ts';
import { MaterialStore } from './material-store.ts';
import { TextureStore } from './texture-store.ts';

/** The scene and the plan as the GPU holds them: what passes read, and none of them owns. */
export class Stores {
  readonly gpu: Gpu;
  readonly resampler: Resampler;
  readonly report: (error: GloamError) => void;
  readonly geometry: GeometryStore;
  readonly materials: MaterialStore;
  readonly frame: FrameStore;
  readonly lights: LightStore;
  readonly drawLists: DrawLists;
  readonly cookies: CookieStore;
  readonly bindings: Bindings;
  readonly #instances: InstanceStore;

  constructor(gpu: Gpu, resampler: Resampler, report: (error: GloamError) => void) {
    this.gpu = gpu;
    this.resampler = resampler;
    this.report = report;
    this.geometry = new GeometryStore(gpu);
    this.materials = new MaterialStore(gpu, new TextureStore(gpu, resampler, report));
    this.frame = new FrameStore(gpu);
    this.drawLists = new DrawLists(gpu, this.geometry, this.materials);
    this.#instances = new InstanceStore(gpu);
    this.lights = new LightStore(gpu);
    this.cookies = new CookieStore(gpu, resampler, new TextureStore(gpu, resampler, report));
    this.bindings = {
      ...this.cookies.bindings,
      ...this.geometry.bindings,
      ...this.materials.bindings,
      ...this.frame.bindings,
      ...this.#instances.bindings,
      ...this.lights.bindings,
      depthSampler: {
        binding: gpu.device.createSampler({
          label: 'shadow maps',
          compare: 'greater-equal',
          addressModeU: 'repeat',
          minFilter: 'linear',
          magFilter: 'linear',
        }),
      },
      linearSampler: { binding: resampler.sampler },
    };
  }

  /** `what` starts the sentence that reports a failure. */
  onDemand<T>(what: string, create: () => Promise<T>): OnDemand<T> {
    return new OnDemand(create, (cause) => this.fail(`${what} failed to load`, cause, 'Reload the page.'));
  }

  /** Reports background work that has failed. */
  fail(what: string, cause: unknown, cure: string): void {
    this.report(failure('gpu-error', what, cause, cure));
  }

  /** Uploads what has come into the scene or changed, and frees what has left it. */
  syncScene(inventory: Inventory): void {
    this.gpu.trimming = inventory.shrunk;
    this.cookies.sync(inventory.cookies);
    this.geometry.sync(inventory);
    this.materials.sync(inventory);
  }

  /** `origin` is the point of the world that is the GPU's zero. */
  placeInstances(inventory: Inventory, origin: Vec3): void {
    this.#instances.sync(inventory, origin);
  }

  writePlan(plan: Plan, width: number, height: number): void {
    this.placeInstances(plan.inventory, plan.viewer.origin);
    this.frame.write(plan, width, height);
    this.lights.write(plan);
  }
}
