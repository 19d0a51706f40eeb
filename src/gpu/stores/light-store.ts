import { UNLIMITED_METRES } from '../../frame/emitter.ts';
import { buildLightGrid, LIGHT_GRID_WORDS } from '../../frame/light-grid.ts';
import type { Plan } from '../../frame/plan.ts';
import type { PlannedLight } from '../../frame/planned-light.ts';
import { LIGHT_GRID_SLICES, LIGHT_SLOTS, LightLayout, LightsLayout } from '../../generated/layouts.ts';
import { createBox } from '../../geometry/box.ts';
import type { Vec3 } from '../../math.ts';
import { SpotLight } from '../../scene/lights.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';

/** The narrowest band, in cosines, over which a cone's edge fades. */
const MIN_CONE_BAND = 1e-4;

const extent = createBox();

/** The lights and the light grid of lib/lights.wgsl. */
export class LightStore {
  readonly bindings: { lights: StagedBuffer; lightGrid: StagedBuffer };

  constructor(gpu: Gpu) {
    this.bindings = {
      lights: new StagedBuffer(gpu, 'lights', GPUBufferUsage.UNIFORM, LightsLayout.WORDS),
      lightGrid: new StagedBuffer(gpu, 'light grid', GPUBufferUsage.STORAGE, LIGHT_GRID_WORDS),
    };
  }

  write(plan: Plan): void {
    const { lights, lightGrid } = this.bindings;
    const { origin } = plan.viewer;
    for (const planned of plan.lights)
      writeLight(lights, LightsLayout.list + planned.index * LightLayout.WORDS, planned, origin);

    buildLightGrid(lightGrid.u32, extent, plan.lights, plan.settings.optimisations.lightCulling);
    lights.setPoint(LightsLayout.gridLower, extent, origin);
    for (let i = 0; i < 3; i++)
      lights.f32[LightsLayout.gridScale + i] = LIGHT_GRID_SLICES / (extent[i + 3] - extent[i]);
    lights.u32[LightsLayout.count] = plan.lights.length;
    const first = plan.sceneLights[0]?.index ?? -1;
    lights.u32[LightsLayout.first] = first < 0 ? LIGHT_SLOTS : first;
    lights.upload(LightsLayout.list + plan.lights.length * LightLayout.WORDS);
    lightGrid.upload();
  }
}

/** Writes a `Light` of lib/lights.wgsl. */
export function writeLight(buffer: StagedBuffer, word: number, planned: PlannedLight, origin: Vec3): void {
  const { f32 } = buffer;
  const { light, emitter } = planned;
  buffer.setPoint(word + LightLayout.position, emitter.position, origin, emitter.position[3]);
  f32[word + LightLayout.position + 3] = emitter.position[3];
  f32[word + LightLayout.inverseRangeSquared] = emitter.range < UNLIMITED_METRES ? emitter.range ** -2 : 0;

  const spot = light instanceof SpotLight;
  const coneScale = spot
    ? 1 / Math.max(Math.cos(light.innerConeAngle) - emitter.coneCosine, MIN_CONE_BAND)
    : 0;
  for (let i = 0; i < 3; i++) {
    f32[word + LightLayout.intensity + i] = light.color[i] * light.intensity * planned.presence;
    f32[word + LightLayout.cone + i] = emitter.axis[i] * coneScale;
  }
  f32[word + LightLayout.cone + 3] = spot ? -emitter.coneCosine * coneScale : 1;
  f32[word + LightLayout.shares] = planned.volumeShare;
  f32[word + LightLayout.shares + 1] = planned.mapShare;
  f32[word + LightLayout.shares + 2] = planned.polarShare;
}
