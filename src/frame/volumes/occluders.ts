// A caster that lies wholly in another's shadow adds nothing to it. An occluder is a caster that looks large from the
// light and has a core (src/geometry/core.ts), such as a pillar or a wall. The core's shadow is convex, so it holds
// any box whose eight corners it holds.
import { mat4, vec3, vec4 } from 'gl-matrix';
import { KERNELS_PER_LIGHT } from '../../generated/layouts.ts';
import { type Box, boxCentre, boxesOverlap, distanceToBox } from '../../geometry/box.ts';
import type { Core } from '../../geometry/core.ts';
import { createMat4, type Vec4 } from '../../math.ts';
import type { Item } from '../item.ts';
import { mayShadow } from './culling.ts';
import type { Occluder, VolumeLight } from './plan.ts';

/** Every caster is tested against each occluder, so where there are many casters there are fewer occluders. */
const MOST_TESTS = 8192;
/** Of an occluder's box. A sun has no place, and is taken to be as far off as a lamp might be. */
const LEAST_STERADIANS = 0.02;
const SUN_METRES = 10;

/** Spheres with no radius. */
const centre: Vec4 = [0, 0, 0, 0];
const corner: Vec4 = [0, 0, 0, 0];

export class Occluders {
  /** Largest first. Only the first `count` are this frame's. */
  readonly all: Occluder[] = [];
  count = 0;
  readonly #items: Item[] = [];
  readonly #steradians: number[] = [];
  #light: Vec4 = [0, 0, 0, 1];

  /** Picks those of one light, for `hide` to ask. */
  choose({ planned: { casters, emitter }, arena }: VolumeLight): void {
    const { position, isSun } = emitter;
    const { all } = this;
    const items = this.#items;
    const sizes = this.#steradians;
    const most = Math.min(KERNELS_PER_LIGHT, Math.floor(MOST_TESTS / casters.length));
    let count = 0;
    let least = LEAST_STERADIANS;
    for (let i = 0; i < casters.length; i++) {
      const item = casters[i];
      const { box } = item;
      if (!item.prepared.core || item.casting !== 'solid') continue;
      const x = box[3] - box[0];
      const y = box[4] - box[1];
      const z = box[5] - box[2];
      // Written out, since a vector that is filled for every caster would box its numbers.
      let metresSquared = 0;
      for (let k = 0; k < 3; k++) metresSquared += ((box[k] + box[k + 3]) / 2 - position[k]) ** 2;
      const steradians = (x * y + y * z + z * x) / (isSun ? SUN_METRES ** 2 : metresSquared);
      if (steradians < least || item.isDeformed || !emitter.isOutside(box)) continue;
      // One that is mostly outside the arena, as a floor tile is, has nothing behind it.
      if (distanceToBox(arena, boxCentre(box, centre)) > 0) continue;
      let place = count;
      for (; place > 0 && sizes[place - 1] < steradians; place--) {
        items[place] = items[place - 1];
        sizes[place] = sizes[place - 1];
      }
      items[place] = item;
      sizes[place] = steradians;
      count = Math.min(count + 1, most);
      if (count === most) least = sizes[count - 1] ?? Infinity;
    }
    for (let i = 0; i < count; i++) {
      const item = items[i];
      const core = item.prepared.core as Core;
      all[i] ??= { item, core, localFromWorld: createMat4(), localLight: [0, 0, 0, 0], blocks: false };
      all[i].item = item;
      all[i].core = core;
      const { localFromWorld, localLight } = all[i];
      // Nothing passes through the core of a flattened mesh.
      if (!mat4.invert(localFromWorld, item.worldFromLocal)) localFromWorld.fill(Number.NaN);
      vec4.transformMat4(localLight, position, localFromWorld);
    }
    this.count = count;
    this.#light = position;
    for (let i = 0; i < count; i++)
      all[i].blocks = vec4.dot(all[i].core.lid, all[i].localLight) < 0 && !this.hide(items[i].box);
  }

  /** True only if one of them shadows all of a box. */
  hide(box: Box): boolean {
    if (this.count === 0) return false;
    boxCentre(box, centre);
    for (let i = 0; i < this.count; i++) {
      const { item } = this.all[i];
      // What lies inside an occluder may be lit through its hole.
      if (!mayShadow(item.box, this.#light, centre) || boxesOverlap(item.box, box)) continue;
      if (shadowsCorners(this.all[i], box)) return true;
    }
    return false;
  }
}

function shadowsCorners({ core, localFromWorld, localLight }: Occluder, box: Box): boolean {
  for (let k = 0; k < 8; k++) {
    vec3.set(corner, box[k & 1 ? 3 : 0], box[k & 2 ? 4 : 1], box[k & 4 ? 5 : 2]);
    vec3.transformMat4(corner, corner, localFromWorld);
    if (!mayShadow(core.box, localLight, corner)) return false;
  }
  return true;
}
