import { UNLIMITED_METRES } from '../../frame/emitter.ts';
import { buildLightGrid, LIGHT_GRID_WORDS } from '../../frame/light-grid.ts';
import type { Plan } from '../../frame/plan.ts';
import type { PlannedLight } from '../../frame/planned-light.ts';
import {
  FEW_LIGHTS,
  LIGHT_GRID_SLICES,
  LIGHT_SLOTS,
  LightLayout,
  LightsLayout,
  POLAR_TEXELS,
  PolarRowLayout,
  SUN,
} from '../../generated/layouts.ts';
import { createBox } from '../../geometry/box.ts';
import type { Vec3 } from '../../math.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';
import type { Bindable } from '../program.ts';
import type { CookieStore } from './cookie-store.ts';

/** A polar edge is as soft as the light's radius would make it behind a wall two metres away. */
const POLAR_TEXELS_PER_METRE = POLAR_TEXELS / (2 * Math.PI) / 2;
const MAX_POLAR_SOFT_TEXELS = 16;

/** The most that any device asks of a dynamic offset. */
const ALIGNMENT_WORDS = 64;

const extent = createBox();

/**
 * The `lights` of lib/lights.wgsl, and their grid. The buffer starts with all of the frame's lights. After them come
 * the plan's other blocks, each laid out alike, so that a draw picks its own by a dynamic offset.
 */
export class LightStore {
  readonly bindings: { lights: Bindable; lightGrid: StagedBuffer };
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
      lightGrid: new StagedBuffer(gpu, 'light grid', GPUBufferUsage.STORAGE, LIGHT_GRID_WORDS),
    };
  }

  write(plan: Plan, cookies: CookieStore): void {
    const { buffer } = this;
    const { lightGrid } = this.bindings;
    const { origin } = plan.viewer;
    for (const planned of plan.lights)
      writeLight(buffer, lightWord(planned), planned, origin, cookies.layerOf(planned.light));
    if (plan.lights.length <= FEW_LIGHTS) return;

    buildLightGrid(lightGrid.u32, extent, plan.lights, plan.settings.optimisations.lightCulling);
    buffer.setPoint(LightsLayout.gridLower, extent, origin);
    for (let i = 0; i < 3; i++)
      buffer.f32[LightsLayout.gridScale + i] = LIGHT_GRID_SLICES / (extent[i + 3] - extent[i]);
    lightGrid.upload();
  }

  /** Copies the lights into their blocks. */
  upload({ draws, sceneLights }: Plan): void {
    const { buffer, byteOffsets } = this;
    const { blocks } = draws.lightSets;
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
  const { light, emitter, storey } = planned;
  const { position, axis, right, up, range, coneScale } = emitter;
  buffer.setPoint(word + LightLayout.sphere, position, origin, position[3]);
  const inverseRangeSquared = range < UNLIMITED_METRES ? 1 / (range * range) : 0;
  f32[word + LightLayout.sphere + 3] = emitter.isSun ? SUN : inverseRangeSquared;
  f32[word + LightLayout.radius] = light.radius;
  for (let i = 0; i < 3; i++) {
    f32[word + LightLayout.intensity + i] = light.color[i] * light.intensity * planned.presence;
    f32[word + LightLayout.cone + i] = axis[i] * coneScale;
  }
  f32[word + LightLayout.cone + 3] = emitter.isSpot ? -emitter.coneCosine * coneScale : 1;
  f32[word + LightLayout.shares] = planned.volumeShare;
  f32[word + LightLayout.shares + 1] = planned.mapShare;
  f32[word + LightLayout.shares + 2] = planned.polarShare;
  buffer.u32[word + LightLayout.volumeBit] = planned.volumeBit;

  const polar = word + LightLayout.polar;
  f32[polar + PolarRowLayout.v] = planned.polarV;
  f32[polar + PolarRowLayout.softTexels] = Math.min(
    light.radius * POLAR_TEXELS_PER_METRE,
    MAX_POLAR_SOFT_TEXELS,
  );
  f32[polar + PolarRowLayout.bottom] = storey[0] - position[1];
  f32[polar + PolarRowLayout.top] = storey[1] - position[1];

  f32[word + LightLayout.cookieLayer] = cookieLayer;
  f32[word + LightLayout.cookieScale] = emitter.cookieScale;
  for (let i = 0; i < 3; i++) {
    f32[word + LightLayout.lightFromWorld + i] = right[i];
    f32[word + LightLayout.lightFromWorld + 4 + i] = -up[i];
    f32[word + LightLayout.lightFromWorld + 8 + i] = axis[i];
  }
}
