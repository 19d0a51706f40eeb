import type { Plan } from '../../frame/plan.ts';
import type { Viewer } from '../../frame/viewer.ts';
import type { VolumeCaster } from '../../frame/volumes/plan.ts';
import {
  BoxLayout,
  CASTER_MIRRORED,
  FrustaLayout,
  CasterLayout as Layout,
  MAX_VOLUME_LIGHTS,
  VolumeLightLayout,
} from '../../generated/layouts.ts';
import type { Box } from '../../geometry/box.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { GeometryStore } from '../../gpu/stores/geometry-store.ts';
import type { Vec3 } from '../../math.ts';

/** The volume plan, as the `volumeLights` and `casters` of volumes/cluster.wgsl. */
export class CasterStore {
  readonly bindings: { volumeLights: StagedBuffer; casters: StagedBuffer; frusta: StagedBuffer };
  /** One for each meshlet of each caster. */
  clusterCount = 0;
  readonly #geometry: GeometryStore;
  #unitCount = 0;

  constructor(gpu: Gpu, geometry: GeometryStore) {
    this.#geometry = geometry;
    this.bindings = {
      volumeLights: new StagedBuffer(
        gpu,
        'volume lights',
        GPUBufferUsage.UNIFORM,
        MAX_VOLUME_LIGHTS * VolumeLightLayout.WORDS,
      ),
      casters: new StagedBuffer(gpu, 'casters', GPUBufferUsage.STORAGE),
      frusta: new StagedBuffer(gpu, 'frusta', GPUBufferUsage.UNIFORM, FrustaLayout.WORDS),
    };
  }

  /** Returns true if anything differs from the last frame. */
  write({ volumes, viewer, inventory }: Plan): boolean {
    const { volumeLights, casters } = this.bindings;
    casters.reserveWords(volumes.casterCount * Layout.WORDS);
    this.clusterCount = 0;
    let moved = inventory.restructured;
    let next = 0;

    for (const { planned: light, arena, bounds } of volumes.lights) {
      const firstCluster = this.clusterCount;
      this.#unitCount = 0;
      for (; next < volumes.casterCount && volumes.casters[next].light === light; next++) {
        this.#writeCaster(next * Layout.WORDS, volumes.casters[next], viewer);
        moved ||= volumes.casters[next].item.changedFrame === inventory.frame;
      }
      const { position, axis, range, coneSine, coneCosine } = light.emitter;
      const word = light.index * VolumeLightLayout.WORDS;
      volumeLights.setPoint(word + VolumeLightLayout.position, position, viewer.origin, position[3]);
      volumeLights.f32[word + VolumeLightLayout.position + 3] = position[3];
      volumeLights.setFloats(word + VolumeLightLayout.axis, axis);
      volumeLights.f32[word + VolumeLightLayout.range] = range;
      volumeLights.f32[word + VolumeLightLayout.coneSine] = coneSine;
      volumeLights.f32[word + VolumeLightLayout.coneCosine] = coneCosine;
      writeBox(volumeLights, word + VolumeLightLayout.receivers, light.receivers, viewer.origin);
      writeBox(volumeLights, word + VolumeLightLayout.arena, arena, viewer.origin);
      writeBox(volumeLights, word + VolumeLightLayout.bounds, bounds, viewer.origin);
      volumeLights.u32[word + VolumeLightLayout.firstCluster] = firstCluster;
      volumeLights.u32[word + VolumeLightLayout.clusterCount] = this.clusterCount - firstCluster;
    }
    const relit = volumeLights.uploadChanges(volumes.lights.length * VolumeLightLayout.WORDS);
    return casters.uploadChanges(volumes.casterCount * Layout.WORDS) || relit || moved;
  }

  /** Returns true if any eye sees otherwise than at the last call. */
  writeFrusta({ eyes, origin }: Viewer): boolean {
    const { frusta } = this.bindings;
    let word = 0;
    for (const { frustum } of eyes) {
      for (let i = 0; i < frustum.length; i += 4, word += 4) {
        for (let k = 0; k < 3; k++) frusta.f32[word + k] = frustum[i + k];
        frusta.f32[word + 3] =
          frustum[i + 3] + frustum[i] * origin[0] + frustum[i + 1] * origin[1] + frustum[i + 2] * origin[2];
      }
    }
    return frusta.uploadChanges(word);
  }

  #writeCaster(word: number, { item, light, flags }: VolumeCaster, { sphere, origin }: Viewer): void {
    const { casters } = this.bindings;
    const { f32, u32 } = casters;
    const placement = this.#geometry.placements[item.slot];
    const local = item.localSpace;
    local.writeLight(f32, word + Layout.localLight, light.emitter.position);
    local.writeSphere(f32, word + Layout.localViewer, sphere);
    if (item.isDeformed) writeBox(casters, word + Layout.box, item.box, origin);
    f32[word + Layout.stretch] = local.stretch;
    u32[word + Layout.instance] = item.slot;
    u32[word + Layout.light] = light.index;
    u32[word + Layout.flags] = flags | (local.mirrored ? CASTER_MIRRORED : 0);
    u32[word + Layout.firstCluster] = this.clusterCount;
    u32[word + Layout.firstMeshlet] = placement.firstMeshlet;
    u32[word + Layout.firstPart] = placement.firstPart;
    u32[word + Layout.firstTriangle] = placement.firstTriangle;
    u32[word + Layout.baseVertex] = placement.baseVertex;
    u32[word + Layout.firstUnit] = this.#unitCount;
    this.clusterCount += item.prepared.meshletCount;
    this.#unitCount += item.prepared.unitCount;
  }
}

function writeBox({ f32 }: StagedBuffer, word: number, box: Box, origin: Vec3): void {
  for (let i = 0; i < 3; i++) {
    f32[word + BoxLayout.lower + i] = box[i] - origin[i];
    f32[word + BoxLayout.upper + i] = box[i + 3] - origin[i];
  }
}
