import { UNLIMITED_METRES } from '../../frame/emitter.ts';
import { cookieLayerOf } from '../../frame/inventory.ts';
import { LIGHT_GRID_WORDS } from '../../frame/light-grid.ts';
import type { Plan } from '../../frame/plan.ts';
import { LIGHT_TECHNIQUES, type PlannedLight } from '../../frame/planned-light.ts';
import {
  FEW_LIGHTS,
  LIGHT_GRID_SLICES,
  LIGHT_SLOTS,
  LightLayout,
  LightsLayout,
  SUN,
} from '../../generated/layouts.ts';
import type { Vec3 } from '../../math.ts';
import { GpuBuffer, StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';
import type { Bindable } from '../program.ts';

/** The most that any device asks of a dynamic offset. */
const ALIGNMENT_WORDS = 64;

/**
 * The `lights` of lib/lights.wgsl, and their grid. The buffer starts with all of the frame's lights. After them come
 * the plan's other blocks, each laid out alike, so that a draw picks its own by a dynamic offset.
 */
export class LightStore {
  readonly bindings: { lights: Bindable; lightGrid: GpuBuffer };
  /** A technique fills in its own fields of each light, between `write` and `upload`. */
  readonly buffer: StagedBuffer;
  /** Of each of the plan's blocks. */
  readonly byteOffsets: number[] = [];
  readonly #gpu: Gpu;
  readonly #window: { binding: GPUBufferBinding };

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
    this.buffer = new StagedBuffer(
      gpu,
      'lights',
      GPUBufferUsage.UNIFORM,
      2 ** Math.ceil(Math.log2(LightsLayout.WORDS)),
    );
    this.#window = { binding: { buffer: this.buffer.buffer, size: LightsLayout.WORDS * 4 } };
    this.bindings = {
      lights: this.#window,
      lightGrid: new GpuBuffer(gpu, 'light grid', GPUBufferUsage.STORAGE, LIGHT_GRID_WORDS * 4),
    };
  }

  write(plan: Plan): void {
    const { buffer } = this;
    const { lightGrid } = this.bindings;
    const { origin } = plan.viewer;
    for (const planned of plan.lights)
      writeLight(
        buffer,
        lightWord(planned),
        planned,
        origin,
        cookieLayerOf(planned.light, plan.inventory.cookies),
      );
    if (plan.lights.length <= FEW_LIGHTS) return;

    const { slices, extent } = plan.lightGrid;
    buffer.setPoint(LightsLayout.gridLower, extent, origin);
    for (let i = 0; i < 3; i++)
      buffer.f32[LightsLayout.gridScale + i] = LIGHT_GRID_SLICES / (extent[i + 3] - extent[i]);
    lightGrid.write(0, slices);
  }

  /** Copies the lights into their blocks. */
  upload({ draws, sceneLights }: Plan): void {
    const { buffer, byteOffsets } = this;
    const blocks = draws.lightBlocks;
    let start = 0;
    let end = 0;
    for (let i = 0; i < blocks.length; i++) {
      const { lights, stencilShadows } = blocks[i];
      start = Math.ceil(end / ALIGNMENT_WORDS) * ALIGNMENT_WORDS;
      end = start + LightsLayout.list + lights.length * LightLayout.WORDS;
      // A shader's view of any block is as long as the longest could be.
      buffer.reserveWords(start + LightsLayout.WORDS);
      const { u32 } = buffer;
      u32.copyWithin(start, 0, LightsLayout.list);
      for (let place = 0; i > 0 && place < lights.length; place++) {
        const word = lightWord(lights[place]);
        u32.copyWithin(start + LightsLayout.list + place * LightLayout.WORDS, word, word + LightLayout.WORDS);
      }
      const first = lights.indexOf(sceneLights[0]);
      u32[start + LightsLayout.first] = first < 0 ? LIGHT_SLOTS : first;
      u32[start + LightsLayout.count] = lights.length;
      u32[start + LightsLayout.stencilShadows] = stencilShadows;
      for (let place = 0; place < FEW_LIGHTS; place++)
        u32[start + LightsLayout.fewVolumeBits + place] = lights[place]?.volumeBit ?? 0;
      byteOffsets[i] = start * 4;
    }
    if (this.#gpu.trimming) buffer.fitWords(start + LightsLayout.WORDS);
    buffer.upload(end);
    if (this.#window.binding.buffer !== buffer.buffer)
      this.#window.binding = { ...this.#window.binding, buffer: buffer.buffer };
  }
}

/** Where a light starts among all of the frame's. */
export function lightWord({ index }: PlannedLight): number {
  return LightsLayout.list + index * LightLayout.WORDS;
}

function writeLight(
  buffer: StagedBuffer,
  word: number,
  planned: PlannedLight,
  origin: Vec3,
  cookieLayer: number,
): void {
  const { f32 } = buffer;
  const { light, emitter, shares } = planned;
  const { position, axis, right, up, range, coneScale } = emitter;
  buffer.setPoint(word + LightLayout.sphere, position, origin, position[3]);
  const inverseRangeSquared = range < UNLIMITED_METRES ? 1 / (range * range) : 0;
  f32[word + LightLayout.sphere + 3] = emitter.isSun ? SUN : inverseRangeSquared;
  f32[word + LightLayout.radius] = light.size;
  for (let i = 0; i < 3; i++) {
    f32[word + LightLayout.intensity + i] = light.color[i] * light.candela * planned.presence;
    f32[word + LightLayout.cone + i] = axis[i] * coneScale;
  }
  f32[word + LightLayout.cone + 3] = emitter.isSpot ? -emitter.coneCosine * coneScale : 1;
  f32[word + LightLayout.volumeShare] = shares.volume;
  f32[word + LightLayout.mapShare] = shares.map;
  f32[word + LightLayout.totalShare] = 0;
  for (const technique of LIGHT_TECHNIQUES) f32[word + LightLayout.totalShare] += shares[technique];
  buffer.u32[word + LightLayout.volumeBit] = planned.volumeBit;
  buffer.u32[word + LightLayout.index] = planned.index;

  f32[word + LightLayout.cookieLayer] = cookieLayer;
  f32[word + LightLayout.cookieScale] = emitter.cookieScale;
  for (let i = 0; i < 3; i++) {
    f32[word + LightLayout.lightFromWorld + i] = right[i];
    f32[word + LightLayout.lightFromWorld + 4 + i] = -up[i];
    f32[word + LightLayout.lightFromWorld + 8 + i] = axis[i];
  }
}
