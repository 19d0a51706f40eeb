import { failure, type GloamError } from '../../errors.ts';
import type { Inventory } from '../../frame/inventory.ts';
import type { Plan } from '../../frame/plan.ts';
import type { Vec3 } from '../../math.ts';
import type { Gpu } from '../gpu.ts';
import { OnDemand } from '../on-demand.ts';
import type { Bindable, Bindings } from '../program.ts';
import { DrawLists } from './draw-lists.ts';
import { FrameStore } from './frame-store.ts';
import { GeometryStore } from './geometry-store.ts';
import { InstanceStore } from './instance-store.ts';
import { LightStore } from './light-store.ts';
import type { MaterialStore } from './material-store.ts';

/** The scene and the plan as the GPU holds them: what passes read, and none of them owns. */
export class Stores {
  readonly gpu: Gpu;
  readonly report: (error: GloamError) => void;
  readonly geometry: GeometryStore;
  /** `addMaterials` sets it, before any pass that reads materials is made. */
  materials!: MaterialStore;
  readonly frame: FrameStore;
  readonly lights: LightStore;
  readonly drawLists: DrawLists;
  readonly bindings: Record<string, Bindable>;
  readonly #instances: InstanceStore;

  constructor(gpu: Gpu, report: (error: GloamError) => void) {
    this.gpu = gpu;
    this.report = report;
    this.geometry = new GeometryStore(gpu);
    this.frame = new FrameStore(gpu);
    this.drawLists = new DrawLists(gpu, this.geometry);
    this.#instances = new InstanceStore(gpu);
    this.lights = new LightStore(gpu);
    this.bindings = {
      ...this.geometry.bindings,
      ...this.frame.bindings,
      ...this.#instances.bindings,
      ...this.lights.bindings,
    };
  }

  /** Lets any shader that is made from now on name these. */
  provide(bindings: Bindings): void {
    Object.assign(this.bindings, bindings);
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
    this.geometry.sync(inventory);
    if (inventory.palette) this.materials.sync(inventory.palette, inventory);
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

  /** Call once every pass has added its own fields and draws. */
  upload(): void {
    this.frame.bindings.frame.upload();
    this.lights.upload();
    this.drawLists.upload();
  }
}
