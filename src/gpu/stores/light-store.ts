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
import type { CookieStore } from './cookie-store.ts';

/** A polar edge is as soft as the light's radius would make it behind a wall two metres away. */
const POLAR_TEXELS_PER_METRE = POLAR_TEXELS / (2 * Math.PI) / 2;
const MAX_POLAR_SOFT_TEXELS = 16;

/** One over the square of a range that reaches nothing. */
const UNREACHING = 1e6;

const extent = createBox();

/** The lights and the light grid of lib/lights.wgsl. */
export class LightStore {
  readonly bindings: { lights: StagedBuffer; lightGrid: StagedBuffer };

  constructor(gpu: Gpu) {
    this.bindings = {
      lights: new StagedBuffer(gpu, 'lights', GPUBufferUsage.STORAGE, LightsLayout.WORDS),
      lightGrid: new StagedBuffer(gpu, 'light grid', GPUBufferUsage.STORAGE, LIGHT_GRID_WORDS),
    };
  }

  write(plan: Plan, cookies: CookieStore): void {
    const { lights, lightGrid } = this.bindings;
    const { origin } = plan.viewer;
    for (const planned of plan.lights)
      writeLight(
        lights,
        LightsLayout.list + planned.index * LightLayout.WORDS,
        planned,
        origin,
        cookies.layerOf(planned.light),
      );

    buildLightGrid(lightGrid.u32, extent, plan.lights, plan.settings.optimisations.lightCulling);
    lights.setPoint(LightsLayout.gridLower, extent, origin);
    for (let i = 0; i < 3; i++)
      lights.f32[LightsLayout.gridScale + i] = LIGHT_GRID_SLICES / (extent[i + 3] - extent[i]);
    lights.u32[LightsLayout.count] = plan.lights.length;
    const first = plan.sceneLights[0]?.index ?? -1;
    lights.u32[LightsLayout.first] = first < 0 ? LIGHT_SLOTS : first;
    // Shaders for few lights test every slot, so those of culled lights must reach nothing.
    const end = LightsLayout.list + Math.max(plan.lights.length, FEW_LIGHTS) * LightLayout.WORDS;
    lights.u32.fill(0, LightsLayout.list + plan.lights.length * LightLayout.WORDS, end);
    for (let slot = plan.lights.length; slot < FEW_LIGHTS; slot++)
      lights.f32[LightsLayout.list + slot * LightLayout.WORDS + LightLayout.sphere + 3] = UNREACHING;
    lights.upload(end);
    lightGrid.upload();
  }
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

  const polar = word + LightLayout.polar;
  f32[polar + PolarRowLayout.v] = planned.polarV;
  f32[polar + PolarRowLayout.softTexels] = Math.min(
    light.radius * POLAR_TEXELS_PER_METRE,
    MAX_POLAR_SOFT_TEXELS,
  );
  f32[polar + PolarRowLayout.bottom] = storey[0] - position[1];
  f32[polar + PolarRowLayout.top] = storey[1] - position[1];

  f32[word + LightLayout.cookieLayer] = cookieLayer;
  for (let i = 0; cookieLayer >= 0 && i < 3; i++) {
    const column = word + LightLayout.cookieFromWorld + i;
    f32[column] = axis[i] / 2 + right[i] * emitter.cookieScale;
    f32[column + 4] = axis[i] / 2 - up[i] * emitter.cookieScale;
    f32[column + 8] = axis[i];
  }
}
