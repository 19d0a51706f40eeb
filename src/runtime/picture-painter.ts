// The painter of Gloam's own renderer: every technique, the lit picture, and light queries.

import type { GloamError } from '../errors.ts';
import { Inventory } from '../frame/inventory.ts';
import { gatherSamples, type LightQueryOptions, type LightSample, planRays } from '../frame/light-query.ts';
import { Stillness } from '../frame/merged/stillness.ts';
import { Palette } from '../frame/palette.ts';
import { PicturePlanner } from '../frame/picture-planner.ts';
import type { FrameSettings } from '../frame/settings.ts';
import { createFrameStats, type FrameStats } from '../frame/stats.ts';
import type { View } from '../frame/view.ts';
import { distanceToBox } from '../geometry/box.ts';
import { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { OnDemand } from '../gpu/on-demand.ts';
import { decodeFor } from '../gpu/stores/texture-store.ts';
import { createTimer } from '../gpu/timer.ts';
import type { EnclosureWatch } from '../lighting/enclosures.ts';
import { createMat4, type Vec3 } from '../math.ts';
import { Painter } from '../painter.ts';
import { PASS_KINDS } from '../passes/attachments.ts';
import { Backend } from '../passes/backend.ts';
import { DeformPass } from '../passes/deform.ts';
import { LightQueryPass } from '../passes/light-query.ts';
import { addMaterials } from '../passes/materials.ts';
import { PicturePass } from '../passes/picture.ts';
import type { FrameTarget } from '../passes/target.ts';
import { TechniqueLoader } from '../passes/technique-loader.ts';
import { ON_NEED, RESIDENT } from '../passes/techniques.ts';
import { LocalLight } from '../scene/lights.ts';
import type { Scene } from '../scene/scene.ts';

/** A view for planning a scene that has none yet. */
const ANY_VIEW: View = {
  worldFromView: createMat4(),
  clipFromView: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0],
  nearMetres: 1,
  viewport: { x: 0, y: 0, width: 1, height: 1 },
};

const place: Vec3 = [0, 0, 0];

export class PicturePainter extends Painter<Scene> {
  picture!: PicturePass;
  readonly #loader = new TechniqueLoader(this.backend, this.planner, ON_NEED);
  #lightQuery!: LightQueryPass;
  /** For work between frames, which no frame's stats should count. */
  readonly #asideCommands = new Commands(this.gpu, createFrameStats());
  readonly #enclosures: OnDemand<EnclosureWatch> = this.backend.stores.onDemand(
    'The search for enclosed lights',
    async () => new (await import('../lighting/enclosures.ts')).EnclosureWatch(this.plan.inventory),
  );
  readonly #stillness = new Stillness();
  readonly #merging: OnDemand<void> = this.backend.stores.onDemand('The merging of volumes', async () =>
    (await import('../passes/merged/module.ts')).addMergedVolumes(this, this.#stillness),
  );
  #notices!: string[];

  /** Compiles every pipeline that a frame cannot do without. */
  static async create(
    gpu: Gpu,
    stats: FrameStats,
    report: (error: GloamError) => void,
  ): Promise<PicturePainter> {
    const backend = await Backend.create(gpu, PASS_KINDS, stats, report);
    const painter = new PicturePainter(backend, PicturePlanner, stats);
    painter.#notices = stats.notices;
    backend.commands.timer = createTimer(gpu, stats.passMs);
    [backend.deform] = await Promise.all([
      DeformPass.create(backend.stores),
      addMaterials(backend, painter.plan.inventory),
    ]);
    await painter.#loader.install(RESIDENT);
    [painter.picture, painter.#lightQuery] = await Promise.all([
      PicturePass.create(backend),
      LightQueryPass.create(backend.stores),
    ]);
    return painter;
  }

  render(scene: Scene, targets: readonly FrameTarget[], settings: FrameSettings): void {
    this.paint(scene, targets, settings, this.picture);
    if (settings.optimisations.mergedVolumes && this.#stillness.update(this.plan.lights))
      this.#merging.load();
    if (this.#mayEnclose(scene))
      this.#enclosures.get()?.report(this.#notices, scene.lights, this.plan.viewer.position);
  }

  protected override fetch(scene: Scene, settings: FrameSettings): void {
    this.#loader.load(scene, settings, this.plan.inventory);
  }

  /** Returns a promise only while a frame would be drawn without something that loads on need. */
  loadAll(scene: Scene, settings: FrameSettings): Promise<unknown> | undefined {
    this.plan.inventory.update(scene, this.backend.stores.report);
    const techniques = this.#loader.load(scene, settings, this.plan.inventory);
    const rest = (): Promise<unknown> | undefined =>
      whenDone([this.picture.loadView(settings.view), this.#catchUpTechniques(scene, settings)]);
    return whenDone([techniques?.then(rest) ?? rest(), ...this.#catchUp(scene)]);
  }

  /** Uploads the scene, and compiles the shaders that suit it. It draws nothing. */
  async prepare(scene: Scene, settings: FrameSettings, views?: readonly View[]): Promise<void> {
    this.upload(scene);
    await Promise.all([this.compileFor(scene, settings, views), ...this.#catchUp(scene)]);
    await this.#catchUpTechniques(scene, settings);
  }

  #catchUpTechniques(scene: Scene, settings: FrameSettings): Promise<unknown> | undefined {
    return whenDone(this.planner.techniques.map((technique) => technique.catchUp?.(scene, settings)));
  }

  /** A lamp that lies outside the bounds of all meshes is in the open, and needs no search. */
  #mayEnclose({ lights }: Scene): boolean {
    for (let i = 0; i < lights.length; i++) {
      for (let axis = 0; axis < 3; axis++) place[axis] = lights[i].worldFromLocal[12 + axis];
      if (lights[i] instanceof LocalLight && distanceToBox(this.plan.inventory.index.bounds, place) === 0)
        return true;
    }
    return false;
  }

  /** Does now what frames leave to the background. The inventory must be up to date. */
  #catchUp(scene: Scene): (Promise<unknown> | undefined)[] {
    const { materials = [], cookies = [] } = this.plan.inventory.palette ?? {};
    const textures = [...materials.flatMap((state) => state.textures), ...cookies];
    // The texture store reports one that fails.
    const work = textures.map((texture) =>
      texture ? decodeFor(this.gpu, texture)?.catch(() => {}) : undefined,
    );
    if (!this.#mayEnclose(scene)) return work;
    const check = (): undefined => void this.#enclosures.get()?.checkNow(scene.lights);
    return [...work, this.#enclosures.load()?.then(check) ?? check()];
  }

  /**
   * Only compiles, for a scene that need not be the one being drawn: shaders that serve it from anywhere, and the
   * leaner ones that a frame of these views would ask for.
   */
  async compileFor(scene: Scene, live: FrameSettings, views?: readonly View[]): Promise<void> {
    const settings = { ...live, quality: { ...live.quality }, deltaSeconds: Infinity };
    const inventory = new Inventory(this.gpu.maxBufferBytes).usePalette(new Palette());
    inventory.update(scene);
    const loading = this.#loader.load(scene, settings, inventory);
    if (loading) await loading.then(() => inventory.update(scene));

    const { shade } = this.picture;
    if (settings.optimisations.specialisedShaders && settings.view === 'lit') {
      // It has the same techniques, and no history.
      const planner = new PicturePlanner(inventory);
      for (const { module, bit } of this.#loader.installed) planner.add(module.Planner, bit);
      const { draws } = planner.update(scene, views ?? [ANY_VIEW], settings);
      if (views) shade.compileFor(draws);
      shade.compileStandIns(inventory.items, planner.possibleFeatures());
    }
    await Promise.all([shade.settled(), this.picture.loadView(settings.view)]);
  }

  /** Answers for the scene as it is at the call. */
  async queryLight(
    scene: Scene,
    points: readonly Vec3[],
    options: LightQueryOptions,
    settings: FrameSettings,
  ): Promise<LightSample[]> {
    const { stores, deform } = this.backend;
    const { inventory, viewer } = this.plan;
    this.upload(scene);
    stores.placeInstances(inventory, viewer.origin);
    deform?.prepare(inventory);
    this.#asideCommands.begin();
    deform?.encode(this.#asideCommands);
    this.#asideCommands.submit();

    const rays = planRays(points, scene.lights, this.planner, settings, options);
    await this.#lightQuery.cast(rays, viewer.origin);
    return gatherSamples(points.length, rays);
  }
}

/** Returns a promise only if there is something to wait for. */
function whenDone(work: (Promise<unknown> | undefined)[]): Promise<unknown> | undefined {
  return work.some(Boolean) ? Promise.all(work) : undefined;
}
