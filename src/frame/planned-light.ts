import { addBox, type Box, clearBox, createBox, intersectBoxes, isEmptyBox } from '../geometry/box.ts';
import { SHADOW_MODES, type ShadowMode } from '../scene/shadow-settings.ts';
import { Emitter } from './emitter.ts';
import type { LightInput } from './inputs.ts';
import type { Item } from './item.ts';
import type { ItemIndex } from './item-index.ts';
import type { Technique } from './stats.ts';

/** Those that can take all of a light's shadow. */
export type LightTechnique = Exclude<ShadowMode, 'auto' | 'off'>;
export const LIGHT_TECHNIQUES: readonly LightTechnique[] = SHADOW_MODES.filter(
  (mode) => mode !== 'auto' && mode !== 'off',
);

/** What a frame has decided about one light. It lasts from frame to frame, for fades and hysteresis. */
export class PlannedLight {
  readonly light: LightInput;
  readonly emitter: Emitter = new Emitter();

  /** Everything in reach that casts from it, in slot order. */
  readonly casters: Item[] = [];
  /** Those that its main map leaves out, since another technique casts them. */
  readonly unmapped: Item[] = [];
  /** What it lights of the items in view, in slot order. */
  readonly lit: Item[] = [];
  /** Holds every point in view that it lights. */
  readonly receivers: Box = createBox();
  /** What it reaches. */
  litBlended = false;
  solidMeshlets = 0;
  mappedCasters = 0;
  tintingCasters = 0;

  importance = 0;
  technique: Technique = 'culled';
  /** How much of its shadow comes from each technique. They differ from 0 and 1 during a cross-fade. */
  readonly shares = Object.fromEntries(LIGHT_TECHNIQUES.map((name) => [name, 0])) as Record<
    LightTechnique,
    number
  >;
  /** Scales its brightness. It falls to 0 when the light is one too many. */
  presence = 0;

  /** Its place among the lights that shaders see, or −1. Volume lights come first: their place is their mask bit. */
  index = -1;
  /** 1 << `index` if it has volumes, and otherwise 0. */
  volumeBit = 0;
  /** The FEATURE_ bits that it needs of a shader, on an opaque surface and on a blended one. */
  features = 0;
  blendedFeatures = 0;
  /** The bit of each technique to link into a shader that it shines in. */
  techniques = 0;
  /** Texels along a side of its maps, or 0. */
  mapSize = 0;

  readonly #nearby: Item[] = [];

  constructor(light: LightInput) {
    this.light = light;
  }

  get volumeShare(): number {
    return this.shares.volume;
  }

  get mapShare(): number {
    return this.shares.map;
  }

  /** Asks for more of the shaders that it shines in. */
  need(features: number, techniques: number): void {
    this.features |= features;
    this.blendedFeatures |= features;
    this.techniques |= techniques;
  }

  cull(): void {
    this.technique = 'culled';
    this.lit.length = 0;
  }

  /** Finds what the light reaches. Returns false if that includes nothing in view. */
  survey(index: ItemIndex): boolean {
    const { light, emitter, casters, lit, receivers } = this;
    const nearby = index.query(this.#nearby, emitter.bounds);
    clearBox(receivers);
    this.litBlended = false;
    this.solidMeshlets = this.mappedCasters = this.tintingCasters = 0;
    let count = 0;
    let litCount = 0;
    for (let i = 0; i < nearby.length; i++) {
      const item = nearby[i];
      if (!emitter.reaches(item.box)) continue;
      if (item.seenBy !== 0) {
        addBox(receivers, item.box);
        lit[litCount++] = item;
        this.litBlended ||= item.alphaMode === 'blend' && item.receives && item.isLit;
      }
      if (item.casting === 'none' || item.claimed || light.holder?.contains(item.mesh)) continue;
      casters[count++] = item;
      if (item.casting === 'solid') this.solidMeshlets += item.prepared.meshletCount;
      if (item.casting === 'mapped') this.mappedCasters++;
      if (item.casting === 'tinting') this.tintingCasters++;
    }
    casters.length = count;
    lit.length = litCount;
    return !isEmptyBox(intersectBoxes(receivers, receivers, emitter.bounds));
  }
}
