import type { Inventory } from '../frame/inventory.ts';
import type { Planner } from '../frame/planner.ts';
import type { FrameSettings } from '../frame/settings.ts';
import { Linker } from '../gpu/linker.ts';
import type { Scene } from '../scene/scene.ts';
import type { Backend } from './backend.ts';
import type { TechniqueEntry, TechniqueModule } from './technique.ts';

/** Brings techniques into a planner and its back end, and links them into the picture's shaders. */
export class TechniqueLoader {
  readonly installed: { module: TechniqueModule; bit: number }[] = [];
  readonly #backend: Backend;
  readonly #planner: Planner<Scene>;
  #unloaded: readonly TechniqueEntry[];
  #loading: Promise<unknown> | undefined;

  constructor(backend: Backend, planner: Planner<Scene>, onNeed: readonly TechniqueEntry[]) {
    backend.linker = new Linker(backend.stores.gpu, backend.stores.bindings);
    this.#backend = backend;
    this.#planner = planner;
    this.#unloaded = onNeed;
  }

  /**
   * Fetches the techniques that a scene wants. Frames go on without each until it is ready, and it returns a promise
   * only while some are not. One that fails is reported once, and not tried again.
   */
  load(scene: Scene, settings: FrameSettings, inventory: Inventory): Promise<unknown> | undefined {
    for (const entry of this.#unloaded)
      if (entry.isWanted(scene, settings, inventory)) return this.#fetch(scene, settings, inventory);
    return this.#loading;
  }

  /** Planners hear of them last, once any draw can be given their WGSL. */
  async install(modules: readonly TechniqueModule[]): Promise<void> {
    const backend = this.#backend;
    const { linker } = backend;
    const passes = await Promise.all(modules.map((module) => module.createPass(backend)));
    const added = modules.map((module, i) => ({ module, bit: linker.add(module.wgsl, passes[i].bindings) }));
    await linker.catchUp().catch((error) => {
      for (const { bit } of added) linker.drop(bit);
      throw error;
    });
    backend.techniques.push(...passes);
    this.installed.push(...added);
    for (const { module, bit } of added) this.#planner.add(module.Planner, bit);
  }

  /** All that are wanted come together, since each arrival compiles the general shaders again. */
  #fetch(scene: Scene, settings: FrameSettings, inventory: Inventory): Promise<unknown> {
    const wanted = this.#unloaded.filter((entry) => entry.isWanted(scene, settings, inventory));
    const names = wanted.map(({ name }) => name).join(' and ');
    this.#unloaded = this.#unloaded.filter((entry) => !wanted.includes(entry));
    const loading = Promise.all([Promise.all(wanted.map((entry) => entry.load())), this.#loading])
      .then(([modules]) => this.install(modules))
      .catch((cause) =>
        this.#backend.stores.fail(`The code for ${names} failed to load`, cause, 'Reload the page.'),
      )
      .finally(() => {
        if (this.#loading === loading) this.#loading = undefined;
      });
    this.#loading = loading;
    return loading;
  }
}
