import { vec3 } from 'gl-matrix';
import type { Inventory } from '../../frame/inventory.ts';
import type { Item } from '../../frame/item.ts';
import {
  INSTANCE_CUTOUT,
  INSTANCE_LINES,
  INSTANCE_MIRRORED,
  INSTANCE_RECEIVES_SHADOW,
  INSTANCE_SKINNED,
  InstanceLayout as Layout,
} from '../../generated/layouts.ts';
import type { Vec3 } from '../../math.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';

/** Each item's transform, at its slot. Only the span of those that changed is uploaded. */
export class InstanceStore {
  readonly bindings: { instances: StagedBuffer };
  readonly #origin: Vec3 = [Number.NaN, 0, 0];

  constructor(gpu: Gpu) {
    this.bindings = { instances: new StagedBuffer(gpu, 'instances', GPUBufferUsage.STORAGE) };
  }

  sync(inventory: Inventory, origin: Vec3): void {
    const { instances } = this.bindings;
    const { items, changed, sprites, restructured } = inventory;
    const isAll = restructured || !vec3.exactEquals(origin, this.#origin);
    vec3.copy(this.#origin, origin);
    if (restructured) instances.fitWords(items.length * Layout.WORDS);
    this.#write(isAll ? items : changed);
    // They turn as the viewer moves, which is no change to the scene.
    if (!isAll) this.#write(sprites);
  }

  #write(items: readonly Item[]): void {
    const { instances } = this.bindings;
    let first = instances.u32.length;
    let end = 0;
    for (let i = 0; i < items.length; i++) {
      const { slot, worldFromLocal, mirrored, receives, pose, alphaMode, materialIndex, geometry } = items[i];
      const word = slot * Layout.WORDS;
      instances.setRows(word + Layout.worldFromLocal, worldFromLocal, this.#origin);
      instances.u32[word + Layout.material] = materialIndex;
      instances.u32[word + Layout.flags] =
        (mirrored ? INSTANCE_MIRRORED : 0) |
        (receives ? INSTANCE_RECEIVES_SHADOW : 0) |
        (alphaMode === 'mask' ? INSTANCE_CUTOUT : 0) |
        (geometry.isLines ? INSTANCE_LINES : 0) |
        (pose?.skinned ? INSTANCE_SKINNED : 0);
      first = Math.min(first, word);
      end = Math.max(end, word + Layout.WORDS);
    }
    instances.upload(end, first);
  }
}
