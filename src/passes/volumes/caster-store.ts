import type { Plan } from '../../frame/plan.ts';
import type { Viewer } from '../../frame/viewer.ts';
import type { VolumeCaster, VolumeLight } from '../../frame/volumes/plan.ts';
import {
  BoxLayout,
  CASTER_MIRRORED,
  FrustaLayout,
  KernelLayout,
  CasterLayout as Layout,
  MAX_KERNELS,
  MAX_RECEIVER_BOXES,
  MAX_VOLUME_LIGHTS,
  VolumeLightLayout,
} from '../../generated/layouts.ts';
import { type Box, createBox, intersectBoxes, isEmptyBox } from '../../geometry/box.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { GeometryStore } from '../../gpu/stores/geometry-store.ts';

const clipped = createBox();

/** The volume plan, as the `volumeLights` and `casters` of volumes/cluster.wgsl, and the lists of volumes/reach.wgsl. */
export class CasterStore {
  readonly bindings: Record<
    'volumeLights' | 'casters' | 'frusta' | 'receiverBoxes' | 'kernels',
    StagedBuffer
  >;
  /** One for each meshlet of each caster. */
  clusterCount = 0;
  readonly #geometry: GeometryStore;
  #unitCount = 0;
  #boxCount = 0;
  #kernelCount = 0;

  constructor(gpu: Gpu, geometry: GeometryStore) {
    this.#geometry = geometry;
    const uniform = (label: string, words: number): StagedBuffer =>
      new StagedBuffer(gpu, label, GPUBufferUsage.UNIFORM, words);
    this.bindings = {
      volumeLights: uniform('volume lights', MAX_VOLUME_LIGHTS * VolumeLightLayout.WORDS),
      casters: new StagedBuffer(gpu, 'casters', GPUBufferUsage.STORAGE),
      frusta: uniform('frusta', FrustaLayout.WORDS),
      receiverBoxes: uniform('receiver boxes', MAX_RECEIVER_BOXES * BoxLayout.WORDS),
      kernels: uniform('kernels', MAX_KERNELS * KernelLayout.WORDS),
    };
  }

  /** Returns true if anything differs from the last frame. */
  write({ volumes, viewer, inventory }: Plan): boolean {
    const { volumeLights, casters, receiverBoxes, kernels } = this.bindings;
    casters.reserveWords(volumes.casterCount * Layout.WORDS);
    this.clusterCount = this.#boxCount = this.#kernelCount = 0;
    let moved = inventory.restructured;
    let next = 0;

    for (const volume of volumes.lights) {
      const { planned: light, arena, bounds, clearance } = volume;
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
      volumeLights.f32[word + VolumeLightLayout.clearance] = clearance;
      writeBox(volumeLights, word + VolumeLightLayout.receivers, light.receivers, viewer.origin);
      writeBox(volumeLights, word + VolumeLightLayout.arena, arena, viewer.origin);
      writeBox(volumeLights, word + VolumeLightLayout.bounds, bounds, viewer.origin);
      volumeLights.u32[word + VolumeLightLayout.firstCluster] = firstCluster;
      volumeLights.u32[word + VolumeLightLayout.clusterCount] = this.clusterCount - firstCluster;
      this.#writeEnds(word, volume);
    }
    moved = receiverBoxes.uploadChanges(this.#boxCount * BoxLayout.WORDS) || moved;
    moved = kernels.uploadChanges(this.#kernelCount * KernelLayout.WORDS) || moved;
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

  /** Adds to the lists, relative to the light, and notes the light's runs of them at `lightWord`. */
  #writeEnds(lightWord: number, { planned, litBoxes, occluders }: VolumeLight): void {
    const { volumeLights, receiverBoxes, kernels } = this.bindings;
    const { u32 } = volumeLights;
    u32[lightWord + VolumeLightLayout.firstReceiver] = this.#boxCount;
    for (let i = 0; i < litBoxes.length; i++) {
      intersectBoxes(clipped, litBoxes[i], planned.receivers);
      if (isEmptyBox(clipped)) continue;
      writeBox(receiverBoxes, this.#boxCount++ * BoxLayout.WORDS, clipped, planned.emitter.position);
    }
    u32[lightWord + VolumeLightLayout.endReceiver] = this.#boxCount;

    u32[lightWord + VolumeLightLayout.firstKernel] = this.#kernelCount;
    for (let i = 0; i < occluders.length; i++) {
      const { item, core, localFromWorld, localLight } = occluders[i];
      const word = this.#kernelCount++ * KernelLayout.WORDS;
      kernels.setRows(word + KernelLayout.localFromWorld, localFromWorld, localLight);
      writeBox(kernels, word + KernelLayout.box, core.kernel.box, localLight);
      kernels.setFloats(word + KernelLayout.roundness, core.kernel.roundness);
      kernels.u32[word + KernelLayout.instance] = item.slot;
      kernels.u32[word + KernelLayout.firstTriangle] = core.firstTriangle;
    }
    u32[lightWord + VolumeLightLayout.endKernel] = this.#kernelCount;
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

function writeBox({ f32 }: StagedBuffer, word: number, box: Box, origin: ArrayLike<number>): void {
  for (let i = 0; i < 3; i++) {
    f32[word + BoxLayout.lower + i] = box[i] - origin[i];
    f32[word + BoxLayout.upper + i] = box[i + 3] - origin[i];
  }
}
