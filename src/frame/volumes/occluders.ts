// A caster that lies wholly in another's shadow adds nothing to it. An occluder is a caster that looks large from the
// light and has a core (src/geometry/core.ts), such as a pillar or a wall. The core's shadow is convex, so it holds
// any box whose eight corners it holds.
import { mat4, vec3, vec4 } from 'gl-matrix';
import { type Box, boxCentre, boxesOverlap } from '../../geometry/box.ts';
import { createMat4, type Mat4, type Vec4 } from '../../math.ts';
import type { Item } from '../item.ts';
import type { PlannedLight } from '../planned-light.ts';
import { mayShadow } from './culling.ts';

/** Every caster is tested against each occluder, so where there are many casters there are fewer of these. */
const MOST_OCCLUDERS = 32;
const MOST_TESTS = 8192;
/** Of an occluder's box. A sun has no place, and is taken to be as far off as a lamp might be. */
const LEAST_STERADIANS = 0.02;
const SUN_METRES = 10;

interface OccluderSpace {
  readonly localFromWorld: Mat4;
  readonly localLight: Vec4;
}

/** Spheres with no radius. */
const centre: Vec4 = [0, 0, 0, 0];
const corner: Vec4 = [0, 0, 0, 0];

export class Occluders {
  /** Largest first. */
  readonly #items: Item[] = [];
  readonly #steradians: number[] = [];
  readonly #spaces: OccluderSpace[] = [];
  #count = 0;
  #light: Vec4 = [0, 0, 0, 1];

  /** Picks those of one light, for `hide` to ask. */
  choose({ casters, emitter }: PlannedLight): void {
    const { position, isSun } = emitter;
    const items = this.#items;
    const sizes = this.#steradians;
    const most = Math.min(MOST_OCCLUDERS, Math.floor(MOST_TESTS / casters.length));
    let count = 0;
    for (let i = 0; i < casters.length; i++) {
      const item = casters[i];
      const { box } = item;
      if (!item.prepared.core || item.casting !== 'solid') continue;
      const x = box[3] - box[0];
      const y = box[4] - box[1];
      const z = box[5] - box[2];
      const metresSquared = isSun ? SUN_METRES ** 2 : vec3.squaredDistance(boxCentre(box, centre), position);
      const steradians = (x * y + y * z + z * x) / metresSquared;
      if (steradians < LEAST_STERADIANS || item.isDeformed || !emitter.isOutside(box)) continue;
      let place = count;
      for (; place > 0 && sizes[place - 1] < steradians; place--) {
        items[place] = items[place - 1];
        sizes[place] = sizes[place - 1];
      }
      items[place] = item;
      sizes[place] = steradians;
      count = Math.min(count + 1, most);
    }
    for (let i = 0; i < count; i++) {
      this.#spaces[i] ??= { localFromWorld: createMat4(), localLight: [0, 0, 0, 0] };
      const { localFromWorld, localLight } = this.#spaces[i];
      // Nothing passes through the core of a flattened mesh.
      if (!mat4.invert(localFromWorld, items[i].worldFromLocal)) localFromWorld.fill(Number.NaN);
      vec4.transformMat4(localLight, position, localFromWorld);
    }
    this.#count = count;
    this.#light = position;
  }

  /** True only if one of them shadows all of a box. */
  hide(box: Box): boolean {
    if (this.#count === 0) return false;
    boxCentre(box, centre);
    for (let i = 0; i < this.#count; i++) {
      const item = this.#items[i];
      // What lies inside an occluder may be lit through its hole.
      if (!mayShadow(item.box, this.#light, centre) || boxesOverlap(item.box, box)) continue;
      if (shadowsCorners(item.prepared.core as Box, this.#spaces[i], box)) return true;
    }
    return false;
  }

  /** Lets go of the items, which may leave the scene. */
  clear(): void {
    this.#count = this.#items.length = 0;
  }
}

function shadowsCorners(core: Box, { localFromWorld, localLight }: OccluderSpace, box: Box): boolean {
  for (let k = 0; k < 8; k++) {
    vec3.set(corner, box[k & 1 ? 3 : 0], box[k & 2 ? 4 : 1], box[k & 4 ? 5 : 2]);
    vec3.transformMat4(corner, corner, localFromWorld);
    if (!mayShadow(core, localLight, corner)) return false;
  }
  return true;
}
