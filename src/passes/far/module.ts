import { mat4, vec3 } from 'gl-matrix';
import type { Field } from '../../frame/far/field.ts';
import type { FarPlan } from '../../frame/far/planner.ts';
import type { Plan } from '../../frame/plan.ts';
import type { FrameStats } from '../../frame/stats.ts';
import { FarCasterLayout, FarLayout, FIELD_CELLS, LIGHT_SLOTS } from '../../generated/layouts.ts';
import { GpuBuffer, StagedBuffer } from '../../gpu/buffer.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import { MAX_FIELDS } from '../../limits.ts';
import { createMat4, type Vec3 } from '../../math.ts';
import type { PassContext, TechniquePass } from '../technique.ts';

export { FarPlanner as Planner } from '../../frame/far/planner.ts';
export { part as wgsl } from '../../generated/far/shadow.ts';

export async function createPass({ stores }: PassContext): Promise<TechniquePass> {
  return new FarPass(stores.gpu);
}

/** Fields lie this many abreast, since a texture may be only 2,048 cells deep. */
const COLUMNS = 4;
const ZERO: Vec3 = [0, 0, 0];

const cellFromWorld = createMat4();
const corner: Vec3 = [0, 0, 0];

function cornerOf(slot: number): Vec3 {
  return vec3.set(
    corner,
    (slot % COLUMNS) * FIELD_CELLS,
    0,
    Math.floor(slot / COLUMNS) * FIELD_CELLS,
  ) as Vec3;
}

/** Keeps the far plan on the GPU, as far/shadow.wgsl reads it. It draws nothing. */
class FarPass implements TechniquePass {
  readonly bindings: { far: StagedBuffer; farCasters: StagedBuffer; farBins: GpuBuffer; fields: GpuTexture };
  readonly #gpu: Gpu;
  /** What the GPU holds. */
  #uploaded: Field[] = [];
  #revision = -1;
  readonly #origin: Vec3 = [0, 0, 0];

  constructor(gpu: Gpu) {
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    this.bindings = {
      far: new StagedBuffer(gpu, 'far shadows', GPUBufferUsage.UNIFORM, FarLayout.WORDS),
      farCasters: new StagedBuffer(gpu, 'far casters', GPUBufferUsage.STORAGE),
      farBins: new GpuBuffer(gpu, 'far bins', GPUBufferUsage.STORAGE),
      fields: new GpuTexture(gpu, {
        label: 'distance fields',
        format: 'r8unorm',
        usage,
        viewDimension: '3d',
      }),
    };
    this.#gpu = gpu;
  }

  prepare({ far: planned, viewer: { origin } }: Plan): void {
    const { far } = this.bindings;
    if (planned.revision !== this.#revision || !vec3.exactEquals(origin, this.#origin)) {
      this.#revision = planned.revision;
      vec3.copy(this.#origin, origin);
      this.#writeFields(planned);
      this.#writeCasters(planned, origin);
    }
    far.u32[FarLayout.light] = planned.sun?.index ?? LIGHT_SLOTS;
    far.uploadChanges(FarLayout.WORDS);
  }

  collect(stats: FrameStats, { far }: Plan): void {
    const { fields, farCasters, farBins } = this.bindings;
    if (far.fields.length > 0) stats.mapBytes += fields.bytes + farCasters.bytes + farBins.bytes;
  }

  #writeFields({ fields: planned }: FarPlan): void {
    const { fields, far } = this.bindings;
    const side = planned.length > 0 ? FIELD_CELLS : 1;
    // It grows in doublings, since each growth uploads every field again.
    const rows = Math.min(
      2 ** Math.ceil(Math.log2(Math.ceil(planned.length / COLUMNS))),
      MAX_FIELDS / COLUMNS,
    );
    if (fields.resize(side * COLUMNS, side, side * rows || 1)) this.#uploaded = [];
    const { texture } = fields;
    far.f32[FarLayout.cellSize] = 1 / texture.width;
    far.f32[FarLayout.cellSize + 1] = 1 / texture.height;
    far.f32[FarLayout.cellSize + 2] = 1 / texture.depthOrArrayLayers;
    for (let slot = 0; slot < planned.length; slot++) {
      const field = planned[slot];
      if (!field || field === this.#uploaded[slot]) continue;
      this.#gpu.device.queue.writeTexture(
        { texture, origin: cornerOf(slot) },
        field.bytes as Uint8Array<ArrayBuffer>,
        { bytesPerRow: side, rowsPerImage: side },
        [side, side, side],
      );
      this.#uploaded[slot] = field;
    }
  }

  #writeCasters({ casters, bins }: FarPlan, origin: Vec3): void {
    const { far, farCasters, farBins } = this.bindings;
    farCasters.reserveWords(casters.length * FarCasterLayout.WORDS);
    for (let i = 0; i < casters.length; i++) {
      const word = i * FarCasterLayout.WORDS;
      mat4.translate(cellFromWorld, casters[i].cellFromWorld, origin);
      farCasters.setRows(word + FarCasterLayout.cellFromWorld, cellFromWorld, ZERO);
      farCasters.setFloats(word + FarCasterLayout.corner, cornerOf(casters[i].slot));
    }
    farCasters.uploadChanges(casters.length * FarCasterLayout.WORDS);

    for (let axis = 0; axis < 2; axis++) {
      const plane = bins.planes[axis];
      far.setFloats(FarLayout.binFromWorld + axis * 4, plane);
      far.f32[FarLayout.binFromWorld + axis * 4 + 3] = plane[3] + vec3.dot(plane, origin);
    }
    const words = casters.length > 0 ? bins.length : 0;
    farBins.reserve(words * 4);
    farBins.write(0, bins.words, 0, words);
  }
}
