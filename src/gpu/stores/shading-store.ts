import { cookieScaleOf } from '../../frame/falloff.ts';
import { LIGHT_GRID_WORDS } from '../../frame/light-grid.ts';
import type { Plan } from '../../frame/plan.ts';
import { LIGHT_TECHNIQUES } from '../../frame/planned-light.ts';
import {
  FEATURE_CONTACT,
  FEW_LIGHTS,
  FrameLayout,
  LIGHT_GRID_SLICES,
  LIGHT_SLOTS,
  LightLayout,
  LightsLayout,
} from '../../generated/layouts.ts';
import { GpuBuffer } from '../buffer.ts';
import { lightWord } from './light-store.ts';
import type { Stores } from './stores.ts';

/** The most that any device asks of a dynamic offset. */
const ALIGNMENT_WORDS = 64;

/**
 * What the picture adds to the frame's uniforms and lights: the air, the lights' colours, and their grid. After the list
 * of all the lights it puts the plan's other blocks, each laid out alike, so that a draw picks its own by a dynamic offset.
 */
export class ShadingStore {
  readonly bindings: { lightGrid: GpuBuffer };
  /** Of each of the plan's blocks. */
  readonly byteOffsets: number[] = [];
  readonly #stores: Stores;

  constructor(stores: Stores) {
    this.#stores = stores;
    this.bindings = {
      lightGrid: new GpuBuffer(stores.gpu, 'light grid', GPUBufferUsage.STORAGE, LIGHT_GRID_WORDS * 4),
    };
  }

  /** Every technique must have filled in its fields of the lights, since the blocks are copies. */
  write(plan: Plan): void {
    this.#writeAir(plan);
    this.#writeColors(plan);
    if (plan.lights.length > FEW_LIGHTS) this.#writeGrid(plan);
    this.#writeBlocks(plan);
  }

  #writeAir({ scene, viewer, features }: Plan): void {
    const { frame } = this.#stores.frame.bindings;
    const { fog } = scene;
    frame.setFloats(FrameLayout.sky, scene.ambient.sky);
    frame.setFloats(FrameLayout.ground, scene.ambient.ground);
    frame.setFloats(FrameLayout.background, scene.background);
    frame.f32[FrameLayout.exposure] = scene.exposure;
    frame.u32[FrameLayout.hasContactShadows] = Number((features & FEATURE_CONTACT) !== 0);
    frame.f32[FrameLayout.fogDensity] = fog?.density ?? 0;
    if (!fog) return;
    frame.setFloats(FrameLayout.fogColor, fog.color);
    frame.f32[FrameLayout.fogHeight] = fog.baseHeight - viewer.origin[1];
    frame.f32[FrameLayout.fogFalloff] = fog.heightFalloff;
    frame.f32[FrameLayout.fogBeams] = fog.beams;
  }

  #writeColors({ lights, inventory }: Plan): void {
    const { f32 } = this.#stores.lights.buffer;
    for (const planned of lights) {
      const { light, emitter, shares, presence } = planned;
      const word = lightWord(planned);
      for (let i = 0; i < 3; i++)
        f32[word + LightLayout.intensity + i] = light.color[i] * light.candela * presence;
      f32[word + LightLayout.totalShare] = 0;
      for (const technique of LIGHT_TECHNIQUES) f32[word + LightLayout.totalShare] += shares[technique];
      f32[word + LightLayout.cookieLayer] = inventory.palette?.cookieLayerOf(light) ?? -1;
      f32[word + LightLayout.cookieScale] = cookieScaleOf(emitter);
    }
  }

  #writeGrid({ lightGrid: { slices, extent }, viewer }: Plan): void {
    const { buffer } = this.#stores.lights;
    buffer.setPoint(LightsLayout.gridLower, extent, viewer.origin);
    for (let i = 0; i < 3; i++)
      buffer.f32[LightsLayout.gridScale + i] = LIGHT_GRID_SLICES / (extent[i + 3] - extent[i]);
    this.bindings.lightGrid.write(0, slices);
  }

  #writeBlocks({ draws, sceneLights }: Plan): void {
    const { buffer } = this.#stores.lights;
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
      this.byteOffsets[i] = start * 4;
    }
    if (this.#stores.gpu.trimming) buffer.fitWords(start + LightsLayout.WORDS);
    this.#stores.lights.usedWords = end;
  }
}
