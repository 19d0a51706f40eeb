// Which lights reach each draw. Draws that the same lights reach share one set, and one block of GPU memory.
import { FEW_LIGHTS } from '../generated/layouts.ts';
import type { PlannedLight } from './planned-light.ts';

/** What a shader sees of the lights in one draw. */
export interface LightBlock {
  /** Up to FEW_LIGHTS, or else all the frame's, which the shader then finds through the grid. */
  lights: readonly PlannedLight[];
  /** The `volumeBit` of each light that the stencil may hide from the draw's samples. */
  stencilShadows: number;
}

export class LightSet {
  /** Past FEW_LIGHTS they are no longer listed. */
  readonly lights: PlannedLight[] = [];
  isMany = false;
  /** The FEATURE_ bits that its lights need of a shader, on an opaque surface and on a blended one. */
  features = 0;
  blendedFeatures = 0;
  techniques = 0;
  volumeBits = 0;
  /** The last light that was added to it, and the set that this gave. */
  lastAdded: PlannedLight | null = null;
  grown: LightSet = this;
  /** Its place in `LightSets.blocks` under each value of `stencilShadows`, or −1. */
  readonly blocks: number[] = [-1, -1, -1, -1];
}

/**
 * Sets grow one light at a time, and each remembers what it last grew into. So as long as one light is added to
 * all its sets before the next is, equal sets are one object, and nothing is hashed or compared.
 */
export class LightSets {
  readonly blocks: LightBlock[];
  empty!: LightSet;
  everything!: LightSet;
  readonly #pool: LightSet[] = [];
  #all: readonly PlannedLight[] = [];
  #setCount = 0;
  #blockCount = 0;

  /** It keeps `blocks` up to date. */
  constructor(blocks: LightBlock[]) {
    this.blocks = blocks;
  }

  begin(all: readonly PlannedLight[]): void {
    this.#all = all;
    this.#setCount = this.#blockCount = 0;
    this.empty = this.#create();
    const everything = this.#create();
    everything.isMany = true;
    for (const light of all) absorb(everything, light);
    this.everything = everything;
    this.blockOf(everything, 0);
  }

  with(set: LightSet, light: PlannedLight): LightSet {
    if (set.lastAdded === light) return set.grown;
    const grown = this.#create();
    grown.isMany = set.isMany || set.lights.length === FEW_LIGHTS;
    grown.features = set.features;
    grown.blendedFeatures = set.blendedFeatures;
    grown.techniques = set.techniques;
    grown.volumeBits = set.volumeBits;
    absorb(grown, light);
    if (!grown.isMany) {
      for (let i = 0; i < set.lights.length; i++) grown.lights[i] = set.lights[i];
      grown.lights[set.lights.length] = light;
    }
    grown.lights.length = grown.isMany ? 0 : set.lights.length + 1;
    set.lastAdded = grown.lastAdded = light;
    set.grown = grown.grown = grown;
    return grown;
  }

  /** Returns a place in `blocks`. `stencilShadows` holds at most the first two bits. */
  blockOf(set: LightSet, stencilShadows: number): number {
    const owner = set.isMany ? this.everything : set;
    const bits = stencilShadows & owner.volumeBits;
    if (owner.blocks[bits] < 0) {
      const lights = owner.isMany ? this.#all : owner.lights;
      this.blocks[this.#blockCount] ??= { lights, stencilShadows: 0 };
      this.blocks[this.#blockCount].lights = lights;
      this.blocks[this.#blockCount].stencilShadows = bits;
      owner.blocks[bits] = this.#blockCount++;
    }
    return owner.blocks[bits];
  }

  end(): void {
    this.blocks.length = this.#blockCount;
    this.#pool.length = this.#setCount;
  }

  #create(): LightSet {
    this.#pool[this.#setCount] ??= new LightSet();
    const set = this.#pool[this.#setCount++];
    set.isMany = false;
    set.features = set.blendedFeatures = set.techniques = set.volumeBits = 0;
    set.lastAdded = null;
    set.blocks.fill(-1);
    return set;
  }
}

function absorb(set: LightSet, light: PlannedLight): void {
  set.features |= light.features;
  set.blendedFeatures |= light.blendedFeatures;
  set.techniques |= light.techniques;
  set.volumeBits |= light.volumeBit;
}
