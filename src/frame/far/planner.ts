// Decides which still meshes cast through distance fields, past the cascades of one sun.
import { mat4, vec3 } from 'gl-matrix';
import { addTransformedBox, type Box, boxRadius, createBox } from '../../geometry/box.ts';
import type { PreparedGeometry } from '../../geometry/prepare.ts';
import { MAX_FIELDS, MAX_FIELDS_OF_ONE } from '../../limits.ts';
import { clamp, createMat4, type Mat4, type Vec3 } from '../../math.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Item } from '../item.ts';
import { isMoving, signatureOf } from '../maps/tile.ts';
import type { Plan } from '../plan.ts';
import type { PlannedLight } from '../planned-light.ts';
import type { FrameSettings } from '../settings.ts';
import type { TechniquePlanner } from '../technique.ts';
import { Bins } from './bins.ts';
import { type Field, type FieldSet, fieldsOf } from './field.ts';
import { mayCastFar, wantsFar } from './wanted.ts';

declare module '../plan.ts' {
  interface Plan {
    far: FarPlan;
  }
}

export interface FarPlan {
  /** Null in a frame with no far shadows. */
  sun: PlannedLight | null;
  /** By their slots in the texture. */
  fields: (Field | null)[];
  casters: FarCaster[];
  readonly bins: Bins;
  /** Counts changes to those three. */
  revision: number;
}

/** One field, placed in the world. */
export interface FarCaster {
  box: Box;
  slot: number;
  cellFromWorld: Mat4;
}

/** A mesh that covers more ground than a square of this side is split, into about one piece for each. */
const PIECE_METRES = 32;

const NOTICES = {
  fields: `Far shadows are limited to ${MAX_FIELDS} distance fields. The smallest geometries cast none.`,
  suns: 'Only one sun can have far shadows. The less important have none.',
};

export class FarPlanner implements TechniquePlanner {
  readonly #plan: Plan;
  readonly #bit: number;
  readonly #still: Item[] = [];
  /** What the plan was made from. */
  #signature = -1;
  readonly #axes: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  /** The next that the plan is waiting for. */
  #awaited: FieldSet | undefined;
  #overflows = false;

  constructor(plan: Plan, bit: number) {
    this.#plan = plan;
    this.#bit = bit;
    plan.far = { sun: null, fields: [], casters: [], bins: new Bins(), revision: 0 };
  }

  update(): void {
    const { far, inventory, notices } = this.#plan;
    const sun = this.#chooseSun();
    // Fields outlast a rung of the governor's, but not the meshes that they are of.
    if (!sun && !inventory.shrunk) {
      far.sun = null;
      return;
    }
    const signature = signatureOf(this.#listStill(sun));
    const changed = signature !== this.#signature || !!this.#awaited?.fields;
    this.#signature = signature;
    if (changed) this.#listCasters();
    far.sun = far.casters.length > 0 ? sun : null;
    if (this.#overflows) notices.add(NOTICES.fields);
    if (!far.sun) return;

    const { emitter } = far.sun;
    far.sun.techniques |= this.#bit;
    const [right, up] = this.#axes;
    if (!changed && vec3.exactEquals(right, emitter.right) && vec3.exactEquals(up, emitter.up)) return;
    vec3.copy(right, emitter.right);
    vec3.copy(up, emitter.up);
    far.bins.fill(far.casters, emitter);
    far.revision++;
  }

  possibleFeatures(): number {
    return 0;
  }

  catchUp(scene: Scene, settings: FrameSettings): Promise<unknown> | undefined {
    if (!wantsFar(scene, settings)) return undefined;
    const { sets } = request(this.#plan.inventory.items.filter(mayHaveField));
    const unbuilt = [...sets.values()].filter(({ fields }) => !fields);
    return unbuilt.length > 0 ? Promise.all(unbuilt.map(({ built }) => built)) : undefined;
  }

  #chooseSun(): PlannedLight | null {
    const { ranked, settings, notices } = this.#plan;
    if (settings.quality.farShadows === false) return null;
    let sun: PlannedLight | null = null;
    for (const planned of ranked) {
      if (planned.index < 0 || planned.mapShare === 0 || !mayCastFar(planned.light, settings)) continue;
      if (sun) notices.add(NOTICES.suns);
      sun ??= planned;
    }
    return sun;
  }

  /** A mesh that moves would have every caster sorted again in each frame. */
  #listStill(sun: PlannedLight | null): Item[] {
    const { inventory, settings } = this.#plan;
    const isSettled = settings.deltaSeconds === Infinity;
    let count = 0;
    for (let i = 0; sun && i < sun.casters.length; i++) {
      const item = sun.casters[i];
      if (mayHaveField(item) && (isSettled || !isMoving(item, inventory.frame))) this.#still[count++] = item;
    }
    this.#still.length = count;
    return this.#still;
  }

  #listCasters(): void {
    const { far, inventory } = this.#plan;
    const { sets, overflows } = request(this.#still);
    const built = [...sets.values()].flatMap((set) => set.fields ?? []);
    const fields = new Set(built.slice(0, MAX_FIELDS));
    this.#overflows = overflows || built.length > MAX_FIELDS;
    this.#awaited = [...sets.values()].find((set) => !set.fields);

    // A field keeps its slot, so that it is uploaded once.
    far.fields = inventory.shrunk
      ? []
      : far.fields.map((field) => (field && fields.has(field) ? field : null));
    for (const field of fields) {
      if (far.fields.includes(field)) continue;
      const free = far.fields.indexOf(null);
      far.fields[free < 0 ? far.fields.length : free] = field;
    }
    far.casters = this.#still.flatMap(({ prepared, worldFromLocal }) => {
      const localFromWorld = mat4.invert(createMat4(), worldFromLocal);
      return (sets.get(prepared)?.fields ?? []).flatMap((field) => {
        if (!localFromWorld || !fields.has(field)) return [];
        const box = createBox();
        addTransformedBox(box, field.box, worldFromLocal);
        const cellFromWorld = mat4.multiply(createMat4(), field.cellFromLocal, localFromWorld) as Mat4;
        return { box, slot: far.fields.indexOf(field), cellFromWorld };
      });
    });
    far.revision++;
  }
}

function mayHaveField({ casting, pose }: Item): boolean {
  return !pose && (casting === 'solid' || casting === 'mapped');
}

/** Asks for the fields of the items' geometries, by the size of each one's largest instance. */
function request(items: readonly Item[]): { sets: Map<PreparedGeometry, FieldSet>; overflows: boolean } {
  const boxes = new Map<PreparedGeometry, Box>();
  for (const { prepared, box } of items)
    if (boxRadius(box) >= boxRadius(boxes.get(prepared) ?? box)) boxes.set(prepared, box);
  const largest = [...boxes].sort((a, b) => boxRadius(b[1]) - boxRadius(a[1])).slice(0, MAX_FIELDS);

  const piecesIn = (box: Box): number =>
    clamp(Math.floor(((box[3] - box[0]) * (box[5] - box[2])) / PIECE_METRES ** 2), 1, MAX_FIELDS_OF_ONE);
  // Those that are split share the room that the rest leave.
  const splitCount = largest.filter(([, box]) => piecesIn(box) > 1).length;
  const share = 1 + Math.floor((MAX_FIELDS - largest.length) / Math.max(splitCount, 1));
  return {
    sets: new Map(
      largest.map(([prepared, box]) => [prepared, fieldsOf(prepared, Math.min(piecesIn(box), share))]),
    ),
    overflows: boxes.size > MAX_FIELDS,
  };
}
