// A barrier is an opaque rectangle, square to the world's axes: a floor, a ceiling or a plain wall. Nothing straight
// behind it can be seen from straight in front, so the box round a light's receivers can end there. Volumes then end
// at the floor's surface, and not at its underside or at the bottom of whatever is sunk into it.
import { addBox, addTransformedBox, type Box, boxRadius, createBox } from '../../geometry/box.ts';
import type { Mat4, Vec4 } from '../../math.ts';
import type { Inventory } from '../inventory.ts';
import type { Item } from '../item.ts';
import type { PlannedLight } from '../planned-light.ts';

/** A few times a float's rounding, relative to a mesh's size. Tiles that are no farther apart have no crack between. */
const ROUNDING = 2e-6;
/** Smaller meshes hide too little to be worth keeping track of. */
const LEAST_RADIUS_METRES = 0.5;
/** Barriers are found again once all that could form them have been still for this long. */
const STILL_FRAMES = 30;

interface Barrier {
  /** The side that is seen, as an index into the box. Sight lines end at the opposite side, if not before. */
  readonly side: number;
  readonly box: Box;
  readonly toleranceMetres: number;
  /** It stands while all of these are drawn, and none has a later revision. */
  readonly items: Item[];
  revision: number;
}

export class Barriers {
  #all: Barrier[] = [];
  readonly #facing: Barrier[] = [];
  #dueFrame = 0;

  /** Call in every frame, so that it misses no change. `viewer` is a sphere, or null if no barrier is wanted. */
  update({ items, changed, restructured, frame }: Inventory, viewer: Vec4 | null): void {
    if (restructured) this.#dueFrame = this.#all.length = 0;
    else if (changed.some(mayFormBarrier)) this.#dueFrame = frame + STILL_FRAMES;
    if (viewer && frame >= this.#dueFrame) {
      this.#all = join(join(items.filter(mayFormBarrier).flatMap(barriersOf), 1), 2);
      this.#dueFrame = Infinity;
    }
    let count = 0;
    for (const barrier of this.#all)
      if (viewer && faces(barrier, viewer) && stands(barrier)) this.#facing[count++] = barrier;
    this.#facing.length = count;
  }

  /** Draws the light's `receivers` in. */
  narrow({ receivers, lit }: PlannedLight): void {
    for (const barrier of this.#facing) {
      const back = (barrier.side + 3) % 6;
      const away = back < 3 ? -1 : 1;
      const limit = receivers[back] * away;
      let reach = barrier.box[back] * away;
      for (let i = 0; i < lit.length && reach < limit; i++) {
        const { box, material } = lit[i];
        if (box[back] * away > reach && !(material.depthTest && spans(barrier, box, receivers)))
          reach = box[back] * away;
      }
      receivers[back] = Math.min(reach, limit) * away;
    }
  }
}

function mayFormBarrier({ prepared, pose, mesh, alphaMode, box }: Item): boolean {
  const isSolid = prepared.solidFaces.length > 0 && alphaMode === 'opaque' && !pose && !mesh.isSprite;
  return isSolid && boxRadius(box) >= LEAST_RADIUS_METRES;
}

function barriersOf(item: Item): Barrier[] {
  const { worldFromLocal, revision } = item;
  const sides = [0, 1, 2].map((axis) => worldSide(worldFromLocal, axis));
  if (new Set(sides.map((side) => side % 3)).size < 3 || sides.includes(-1)) return [];
  return item.prepared.solidFaces.map(({ side, box: local }) => {
    const box = createBox();
    addTransformedBox(box, local, worldFromLocal);
    const toleranceMetres = boxRadius(box) * ROUNDING;
    return {
      side: (sides[side % 3] + (side < 3 ? 3 : 0)) % 6,
      box,
      toleranceMetres,
      items: [item],
      revision,
    };
  });
}

/** The side of a box in the world that one of a matrix's axes points at, or −1 if it is aslant. */
function worldSide(m: Mat4, axis: number): number {
  const column = [...m].slice(axis * 4, axis * 4 + 3);
  const sum = column.reduce((total, value) => total + Math.abs(value), 0);
  const along = column.findIndex((value) => Math.abs(value) > sum * (1 - ROUNDING));
  return along >= 0 && column[along] > 0 ? along + 3 : along;
}

/** Joins rows of equal tiles, along the first or the second axis after the one that they face. */
function join(barriers: Barrier[], turns: 1 | 2): Barrier[] {
  // Those of a row agree in all but the last of these.
  const measures = ({ side, box }: Barrier): number[] => {
    const across = (side + 3 - turns) % 3;
    return [side, box[(side + 3) % 6], box[across], box[across + 3], box[(side + turns) % 3]];
  };
  const sorted = barriers
    .map((barrier) => ({ barrier, key: measures(barrier).map((value) => Math.round(value * 1024)) }))
    .sort((a, b) => a.key.reduce((order, value, i) => order || value - b.key[i], 0));
  const rows: Barrier[] = [];
  for (const { barrier } of sorted) {
    const row = rows.at(-1);
    if (row && continues(measures(row), measures(barrier), row.box[((row.side + turns) % 3) + 3], barrier)) {
      addBox(row.box, barrier.box);
      for (const item of barrier.items) row.items.push(item);
      row.revision = Math.max(row.revision, barrier.revision);
    } else rows.push(barrier);
  }
  return rows;
}

function continues(row: number[], next: number[], rowEnd: number, { toleranceMetres }: Barrier): boolean {
  return next.every((value, i) => (i < 4 ? Math.abs(value - row[i]) : value - rowEnd) <= toleranceMetres);
}

function faces({ side, box }: Barrier, viewer: Vec4): boolean {
  for (let turn = 1; turn < 3; turn++) {
    const axis = (side + turn) % 3;
    if (viewer[axis] - viewer[3] < box[axis] || viewer[axis] + viewer[3] > box[axis + 3]) return false;
  }
  return (viewer[side % 3] - box[side]) * (side < 3 ? -1 : 1) > viewer[3];
}

function stands({ items, revision }: Barrier): boolean {
  for (let i = 0; i < items.length; i++) if (!items[i].drawn || items[i].revision > revision) return false;
  return true;
}

/** Whether it is as wide and as high as the part of a box that lies `within` another. */
function spans({ side, box: own, toleranceMetres }: Barrier, box: Box, within: Box): boolean {
  for (let turn = 1; turn < 3; turn++) {
    const axis = (side + turn) % 3;
    if (Math.max(box[axis], within[axis]) < own[axis] - toleranceMetres) return false;
    if (Math.min(box[axis + 3], within[axis + 3]) > own[axis + 3] + toleranceMetres) return false;
  }
  return true;
}
