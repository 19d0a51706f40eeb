import { UNLIMITED_METRES } from '../../frame/emitter.ts';
import type { Plan } from '../../frame/plan.ts';
import type { PlannedLight } from '../../frame/planned-light.ts';
import { LightLayout, LightsLayout, SUN } from '../../generated/layouts.ts';
import type { Vec3 } from '../../math.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';

/** The `lights` of lib/lights.wgsl: all of the frame's, with the fields that shape their shadows. */
export class LightStore {
  /** A shader sees one list's length of the buffer. */
  readonly bindings: { lights: { binding: GPUBufferBinding } };
  /** Passes fill in their own fields of each light, between `write` and `upload`. */
  readonly buffer: StagedBuffer;
  /** How much of the buffer the frame has filled. */
  usedWords = 0;

  constructor(gpu: Gpu) {
    const words = 2 ** Math.ceil(Math.log2(LightsLayout.WORDS));
    this.buffer = new StagedBuffer(gpu, 'lights', GPUBufferUsage.UNIFORM, words);
    this.bindings = { lights: { binding: { buffer: this.buffer.buffer, size: LightsLayout.WORDS * 4 } } };
  }

  write({ lights, viewer }: Plan): void {
    for (const planned of lights) writeLight(this.buffer, planned, viewer.origin);
    this.usedWords = LightsLayout.list + lights.length * LightLayout.WORDS;
  }

  upload(): void {
    const { buffer } = this.buffer;
    const { lights } = this.bindings;
    this.buffer.upload(this.usedWords);
    if (lights.binding.buffer !== buffer) lights.binding = { ...lights.binding, buffer };
  }
}

/** Where a light starts among all of the frame's. */
export function lightWord({ index }: PlannedLight): number {
  return LightsLayout.list + index * LightLayout.WORDS;
}

function writeLight(buffer: StagedBuffer, planned: PlannedLight, origin: Vec3): void {
  const { f32 } = buffer;
  const word = lightWord(planned);
  const { light, emitter, shares } = planned;
  const { position, axis, right, up, range, coneScale } = emitter;
  buffer.setPoint(word + LightLayout.sphere, position, origin, position[3]);
  const inverseRangeSquared = range < UNLIMITED_METRES ? 1 / (range * range) : 0;
  f32[word + LightLayout.sphere + 3] = emitter.isSun ? SUN : inverseRangeSquared;
  f32[word + LightLayout.radius] = light.size;
  f32[word + LightLayout.cone + 3] = emitter.isSpot ? -emitter.coneCosine * coneScale : 1;
  f32[word + LightLayout.volumeShare] = shares.volume;
  f32[word + LightLayout.mapShare] = shares.map;
  buffer.u32[word + LightLayout.volumeBit] = planned.volumeBit;
  buffer.u32[word + LightLayout.index] = planned.index;

  for (let i = 0; i < 3; i++) {
    f32[word + LightLayout.cone + i] = axis[i] * coneScale;
    f32[word + LightLayout.lightFromWorld + i] = right[i];
    f32[word + LightLayout.lightFromWorld + 4 + i] = -up[i];
    f32[word + LightLayout.lightFromWorld + 8 + i] = axis[i];
  }
}
