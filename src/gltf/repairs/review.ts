// Looks at how a file is lit, and mends what would spoil its first picture. It builds a model of its own to cast
// rays at, and writes what it decides into the description, so all of the work stays in the worker.
import type { Item } from '../../frame/item.ts';
import { addBox, boxCentre, boxRadius, createBox, isEmptyBox } from '../../geometry/box.ts';
import { exposureFor } from '../../lighting/exposure.ts';
import { type LightSource, sourcesBelow } from '../../lighting/meter.ts';
import { nameNodes } from '../../lighting/names.ts';
import { along, RayCaster } from '../../lighting/rays.ts';
import { MAX_ITEMS } from '../../limits.ts';
import type { Color, Vec3 } from '../../math.ts';
import { Camera } from '../../scene/camera.ts';
import type { Mesh } from '../../scene/mesh.ts';
import type { Model } from '../../scene/model.ts';
import type { SceneNode } from '../../scene/node.ts';
import { buildModel } from '../build.ts';
import type { ModelDescription, NodeDescription } from '../description.ts';
import type { Job } from '../job.ts';
import { remember } from '../json.ts';
import { findBulb, shines } from './bulbs.ts';
import { isInsideOut, isOutline } from './outlines.ts';
import { findSky, isNamedSky } from './sky.ts';

/** Where a file with no camera is measured from, in radii from its centre. */
const OVERLOOK: Vec3 = [0.9, 0.8, 1.6];
/** After exposure, a glow below this looks switched off. */
const FAINTEST_GLOW = 0.05;
const MOST_SKY_LAYERS = 4;

/** Without `repair` it only measures the exposure. */
export async function reviewLighting(
  description: ModelDescription,
  repair: boolean,
  job: Job,
): Promise<void> {
  const { nodes, geometries, materials } = description;
  const insideOut = new Set(repair ? geometries.map(({ prepared }) => prepared).filter(isInsideOut) : []);
  const hasLights = nodes.some(
    ({ content }) => content && content.kind !== 'mesh' && content.kind !== 'camera',
  );
  const mayHaveSky =
    materials.some(({ options: { unlit = false, emissive = [0, 0, 0] } }) => shines({ unlit, emissive })) ||
    [...nodes, ...geometries, ...materials.map(({ options }) => options)].some(({ name = '' }) =>
      isNamedSky(name),
    );
  if (!(hasLights || insideOut.size > 0 || (repair && mayHaveSky))) return;
  // No renderer would take so many.
  if (nodes.filter(({ content }) => content?.kind === 'mesh').length > MAX_ITEMS) return;

  const review = new Review(description, await buildModel(description, job), job);
  if (repair) {
    await review.mendOutlines(({ prepared, material }) => insideOut.has(prepared) && !material.doubleSided);
    review.mendSky();
    await review.mendBulbs();
  }
  review.measureExposure(repair);
}

class Review {
  readonly #description: ModelDescription;
  readonly #model: Model;
  readonly #indices: Map<SceneNode, number>;
  readonly #rays: RayCaster;
  readonly #sources: LightSource[];
  readonly #job: Job;

  constructor(
    description: ModelDescription,
    { model, nodes }: { model: Model; nodes: SceneNode[] },
    job: Job,
  ) {
    this.#description = description;
    this.#model = model;
    this.#indices = new Map(nodes.map((node, i) => [node, i]));
    this.#rays = RayCaster.of(model);
    this.#sources = sourcesBelow(model);
    this.#job = job;
  }

  async mendOutlines(isHull: (item: Item) => boolean): Promise<void> {
    // One copy speaks for all that share its geometry.
    const verdicts = new Map<unknown, boolean>();
    const outlines: Mesh[] = [];
    for (const hull of this.#rays.items.filter(isHull)) {
      if (remember(verdicts, hull.prepared, () => isOutline(this.#rays, hull, isHull)))
        outlines.push(hull.node);
      await this.#job.breathe();
    }
    this.#stopCasting(outlines, 'an inside-out outline');
  }

  mendSky(): void {
    for (let layer = 0; layer < MOST_SKY_LAYERS; layer++)
      if (!this.#stopCasting(findSky(this.#rays, layer > 0), 'a sky')) return;
  }

  async mendBulbs(): Promise<void> {
    const eyes = this.#model.cameras.map((camera) => camera.getWorldPosition());
    for (const source of this.#sources) {
      const { light, emitter } = source;
      const stated = this.#describedAs(light);
      if (emitter.isSun || light.shadows === 'off' || stated.holder !== undefined) continue;
      const bulb = findBulb(this.#rays, source, eyes).filter((mesh) => this.#isUndecided(mesh));
      const name = nameNodes('light', [light]);
      // A holder still casts from other lights. But there is only one, and all that is below it goes with it.
      if (bulb.length === 1 && bulb[0].children.every((child) => child === light)) {
        light.holder = bulb[0];
        stated.holder = this.#indices.get(bulb[0]);
        this.#job.warn(`To let ${name} out of its bulb, ${nameNodes('mesh', bulb)} was made its holder.`);
      } else this.#stopCasting(bulb, `the bulb of ${name}`);
      await this.#job.breathe();
    }
  }

  measureExposure(repair: boolean): void {
    const [camera] = this.#model.cameras;
    const exposure = exposureFor(this.#rays, this.#sources, camera ?? this.#overlook(), 1, !camera);
    if (exposure === 1) return;
    this.#description.exposure = exposure;
    this.#job.warn(
      `The lights are too ${exposure < 1 ? 'bright' : 'dim'} for an exposure of 1. ` +
        `Set scene.exposure to model.exposure, which is ${exposure}, or call fitExposure(scene).`,
    );
    // Blender converts its lights' watts to candela, hundreds of times as many, and leaves emission as it is.
    for (const { options } of repair && exposure < 1 ? this.#description.materials : []) {
      const glow = Math.max(...(options.emissive ?? [0]));
      if (glow === 0 || glow * exposure >= FAINTEST_GLOW) continue;
      options.emissive = options.emissive?.map((value) => value / exposure) as Color;
      this.#job.warn('Emissive materials were brightened, so that they still glow at that exposure.');
    }
  }

  #overlook(): Camera {
    const bounds = createBox();
    for (const { mesh, box } of this.#rays.items) if (mesh.castShadow) addBox(bounds, box);
    if (isEmptyBox(bounds)) return new Camera();
    const centre = boxCentre(bounds);
    const position = along(centre, OVERLOOK, boxRadius(bounds));
    return new Camera({ position }).lookAt(centre);
  }

  #describedAs(node: SceneNode): NodeDescription {
    return this.#description.nodes[this.#indices.get(node) as number];
  }

  /** What `extras` say outright stays so. */
  #isUndecided(mesh: Mesh): boolean {
    return this.#describedAs(mesh).castShadow === undefined;
  }

  /** Returns false if nothing changed. */
  #stopCasting(found: readonly Mesh[], takenFor: string): boolean {
    const meshes = found.filter((mesh) => this.#isUndecided(mesh));
    if (meshes.length === 0) return false;
    for (const mesh of meshes) mesh.castShadow = this.#describedAs(mesh).castShadow = false;
    this.#job.warn(`castShadow was turned off for ${nameNodes('mesh', meshes)}, taken for ${takenFor}.`);
    return true;
  }
}
