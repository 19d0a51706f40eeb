import { failure } from '../../errors.ts';
import type { Plan } from '../../frame/plan.ts';
import { SurroundingsLayout as Layout } from '../../generated/layouts.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import type { GpuTexture } from '../../gpu/texture.ts';
import type { Environment } from '../../scene/environment.ts';
import type { PassContext, TechniquePass } from '../technique.ts';
import { Cube } from './cube.ts';
import { createPanorama, uploadPanorama } from './panorama.ts';
import { Prefilter } from './prefilter.ts';

export { EnvironmentPlanner as Planner } from '../../frame/environment/planner.ts';
export { part as wgsl } from '../../generated/environment/light.ts';

export async function createPass({ stores }: PassContext): Promise<TechniquePass> {
  return new EnvironmentPass(stores, await Prefilter.create(stores));
}

/** Holds the scene's environment as environment/light.wgsl reads it. It draws only when the image is another. */
class EnvironmentPass implements TechniquePass {
  readonly bindings: {
    surroundings: StagedBuffer;
    panorama: GpuTexture;
    panoramaSampler: { binding: GPUSampler };
    reflections: Cube;
  };
  readonly #stores: Stores;
  readonly #prefilter: Prefilter;
  #image: Environment['image'] | undefined;

  constructor(stores: Stores, prefilter: Prefilter) {
    const { gpu } = stores;
    this.#stores = stores;
    this.#prefilter = prefilter;
    this.bindings = {
      surroundings: new StagedBuffer(gpu, 'surroundings', GPUBufferUsage.UNIFORM, Layout.WORDS),
      panorama: createPanorama(gpu),
      panoramaSampler: { binding: prefilter.panoramaSampler },
      reflections: new Cube(gpu, 'reflections'),
    };
  }

  prepare({ scene: { environment } }: Plan): void {
    const { surroundings, reflections } = this.bindings;
    if (environment?.image !== this.#image) this.#replace(environment?.image);
    const { f32 } = surroundings;
    f32.fill(0);
    if (environment) {
      f32[Layout.turn] = Math.cos(environment.rotation);
      f32[Layout.turn + 1] = Math.sin(environment.rotation);
      f32[Layout.intensity] = environment.intensity;
      f32[Layout.backgroundIntensity] = environment.backgroundIntensity;
      f32[Layout.backgroundBlur] = environment.backgroundBlur;
      f32[Layout.lastLevel] = reflections.levels - 1;
    }
    surroundings.uploadChanges(Layout.WORDS);
  }

  /** An image that cannot be uploaded is reported, and is black. */
  #replace(image: Environment['image'] | undefined): void {
    const { gpu, report } = this.#stores;
    const { panorama, reflections } = this.bindings;
    this.#image = image;
    try {
      if (image) {
        uploadPanorama(gpu, panorama, image);
        this.#prefilter.run(panorama, reflections);
        return;
      }
    } catch (cause) {
      report(failure('invalid-argument', 'The environment cannot be used', cause, 'Replace its image.'));
    }
    uploadPanorama(gpu, panorama, { width: 1, height: 1, data: new Uint8Array(4) });
    reflections.reset(1, 1);
  }
}
