// Makes the cube of reflections, once for each image, in a submission of its own:
//
//   panorama ─► a sharp cube ─► its mipmaps ─► a level for each roughness
import shader from '../../generated/environment/prefilter.ts';
import { REFLECTION_LEVELS } from '../../generated/layouts.ts';
import { allOf, type Bindable, Program } from '../../gpu/program.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import type { GpuTexture } from '../../gpu/texture.ts';
import { clamp } from '../../math.ts';
import { CUBE_FORMAT, Cube } from './cube.ts';

/** The roughest level, which also gives diffuse light, needs this many texels along a face. */
const LAST_SIDE = 8;
/** A small image has no detail for the sharpest levels, and goes without up to two of them. */
const LEAST_LEVELS = REFLECTION_LEVELS - 2;

type Pipelines = Record<'project' | 'resample' | 'blur', GPURenderPipeline>;

export class Prefilter {
  /** It wraps round the horizon. */
  readonly panoramaSampler: GPUSampler;
  readonly #stores: Stores;
  readonly #program: Program;
  readonly #pipelines: Pipelines;

  private constructor(stores: Stores, program: Program, pipelines: Pipelines) {
    this.#stores = stores;
    this.#program = program;
    this.#pipelines = pipelines;
    this.panoramaSampler = stores.gpu.device.createSampler({
      label: 'panorama',
      addressModeU: 'repeat',
      minFilter: 'linear',
      magFilter: 'linear',
    });
  }

  static async create(stores: Stores): Promise<Prefilter> {
    const program = new Program(stores.gpu, shader);
    const compile = (step: keyof Pipelines): Promise<GPURenderPipeline> =>
      program.renderPipeline({
        label: `${step} environment`,
        vertex: {},
        fragment: { entryPoint: `${step}Fragment`, targets: [{ format: CUBE_FORMAT }] },
      });
    const pipelines = await allOf({
      project: compile('project'),
      resample: compile('resample'),
      blur: compile('blur'),
    });
    return new Prefilter(stores, program, pipelines);
  }

  run(panorama: GpuTexture, reflections: Cube): void {
    const { gpu, bindings } = this.#stores;
    const levels = clamp(
      1 + Math.ceil(Math.log2(panorama.texture.width / LAST_SIDE)),
      LEAST_LEVELS,
      REFLECTION_LEVELS,
    );
    const side = LAST_SIDE << (levels - 1);
    const sharp = new Cube(gpu, 'sharp environment', side, 1 + Math.log2(side));
    reflections.reset(side, levels);

    const encoder = gpu.device.createCommandEncoder({ label: 'prefilter' });
    const resources = { ...bindings, panorama, panoramaSampler: { binding: this.panoramaSampler } };
    /** The shader is told the face and the `detail` in its instance number. */
    const draw = (step: keyof Pipelines, source: Bindable, target: Cube, level: number, detail = 0): void => {
      const group = this.#program.bindGroup(0, { ...resources, sharpCube: source }).current;
      for (let face = 0; face < 6; face++) {
        const pass = encoder.beginRenderPass({
          label: `${step} environment`,
          colorAttachments: [{ view: target.face(level, face), loadOp: 'clear', storeOp: 'store' }],
        });
        pass.setPipeline(this.#pipelines[step]);
        pass.setBindGroup(0, group);
        pass.draw(3, 1, 0, detail * 6 + face);
        pass.end();
      }
    };
    // The first step reads no cube, but the layout that the steps share wants one bound.
    draw('project', reflections, sharp, 0, Math.ceil(panorama.texture.width / (4 * side)));
    for (let level = 1; level < sharp.levels; level++) draw('resample', sharp.level(level - 1), sharp, level);
    draw('resample', sharp.level(0), reflections, 0);
    for (let level = 1; level < levels; level++)
      draw('blur', sharp, reflections, level, level + REFLECTION_LEVELS - levels);
    gpu.device.queue.submit([encoder.finish()]);
    sharp.destroy();
  }
}
