import { addBox, type Box, clearBox, createBox, intersectBoxes, isEmptyBox } from '../geometry/box.ts';
import type { Vec2 } from '../math.ts';
import type { Light } from '../scene/lights.ts';
import { Emitter } from './emitter.ts';
import type { Item } from './item.ts';
import type { ItemIndex } from './item-index.ts';
import type { Technique } from './stats.ts';
import type { Viewport } from './view.ts';

/** What a frame has decided about one light. It lasts from frame to frame, for fades and hysteresis. */
export class PlannedLight {
  readonly light: Light;
  readonly emitter: Emitter = new Emitter();

  /** Everything in reach that casts from it, in slot order. */
  readonly casters: Item[] = [];
  /** What it lights of the items in view, in slot order. */
  readonly lit: Item[] = [];
  /** Holds every point in view that it lights. */
  readonly receivers: Box = createBox();
  /** Of a volume light: holds those, the viewer and the light itself. */
  readonly arena: Box = createBox();
  /** What it reaches. */
  litBlended = false;
  solidMeshlets = 0;
  mappedCasters = 0;
  tintingCasters = 0;
  walls = 0;

  importance = 0;
  technique: Technique = 'culled';
  /** How much of its shadow comes from each technique. They differ from 0 and 1 during a cross-fade. */
  volumeShare = 0;
  mapShare = 0;
  polarShare = 0;
  /** Scales its brightness. It falls to 0 when the light is one too many. */
  presence = 0;

  /** Its place among the lights that shaders see, or −1. Volume lights come first: their place is their mask bit. */
  index = -1;
  /** 1 << `index` if it has volumes, and otherwise 0. */
  volumeBit = 0;
  /** The FEATURE_ bits that it needs of a shader, on an opaque surface and on a blended one. */
  features = 0;
  blendedFeatures = 0;
  /** A bit for each of its lists of volumes that may hold something. */
  volumeLists = 0;
  /** The middle of its row in the polar texture, from 0 to 1, and the heights between which that light stays. */
  polarV = 0.5;
  readonly storey: Vec2 = [0.5, 0];
  /** For each eye, the pixels in which its volumes matter. */
  readonly scissors: Viewport[] = [];

  readonly #nearby: Item[] = [];

  constructor(light: Light) {
    this.light = light;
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
    this.solidMeshlets = this.mappedCasters = this.tintingCasters = this.walls = 0;
    let count = 0;
    let litCount = 0;
    for (let i = 0; i < nearby.length; i++) {
      const item = nearby[i];
      if (!emitter.reaches(item.box)) continue;
      if (item.seenBy !== 0) {
        addBox(receivers, item.box);
        lit[litCount++] = item;
        this.litBlended ||= item.alphaMode === 'blend' && item.receives && !item.material.unlit;
      }
      if (item.casting === 'none' || item.capsuled || light.holder?.contains(item.mesh)) continue;
      casters[count++] = item;
      if (item.casting === 'solid') this.solidMeshlets += item.prepared.meshletCount;
      if (item.casting === 'mapped') this.mappedCasters++;
      if (item.casting === 'tinting') this.tintingCasters++;
      if (item.wall) this.walls++;
    }
    casters.length = count;
    lit.length = litCount;
    return !isEmptyBox(intersectBoxes(receivers, receivers, emitter.bounds));
  }
}
