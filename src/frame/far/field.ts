// Each geometry's distance fields. They are built once, in slices between frames, for all instances and renderers.
import { FIELD_CELLS, FIELD_MARGIN } from '../../generated/layouts.ts';
import type { Box } from '../../geometry/box.ts';
import type { PreparedGeometry } from '../../geometry/prepare.ts';
import { createMat4, type Mat4 } from '../../math.ts';
import { Slices } from '../../slices.ts';
import { buildField } from './distances.ts';
import { splitTriangles } from './split.ts';

export interface Field {
  /** Both go by prepared positions. */
  readonly box: Box;
  readonly cellFromLocal: Mat4;
  readonly bytes: Uint8Array;
}

export interface FieldSet {
  /** One, unless the geometry was split. Null until `built` has resolved. */
  fields: Field[] | null;
  built: Promise<void>;
}

const SLICE_MS = 1;
/** A flat mesh is taken to be this share of its length thick. */
const LEAST_THICKNESS = 1 / 1024;

const sets = new WeakMap<PreparedGeometry, FieldSet>();
/** One is built at a time, in the order in which they were asked for. */
let queue = Promise.resolve();

/** The first call for a geometry decides how many it may have. */
export function fieldsOf(prepared: PreparedGeometry, most = 1): FieldSet {
  const known = sets.get(prepared);
  if (known) return known;
  queue = queue.then(async () => {
    set.fields = await inSlices(build(prepared, most));
  });
  const set: FieldSet = { fields: null, built: queue };
  sets.set(prepared, set);
  return set;
}

function stretchOver(box: Box): Mat4 {
  const cellFromLocal = createMat4();
  const sides = [0, 1, 2].map((i) => box[i + 3] - box[i]);
  for (let i = 0; i < 3; i++) {
    const scale =
      (FIELD_CELLS - 1 - 2 * FIELD_MARGIN) / Math.max(sides[i], Math.max(...sides) * LEAST_THICKNESS);
    cellFromLocal[i * 5] = scale;
    cellFromLocal[12 + i] = (FIELD_CELLS - 1 - (box[i] + box[i + 3]) * scale) / 2;
  }
  return cellFromLocal;
}

function* build({ positions, indices }: PreparedGeometry, most: number): Generator<void, Field[]> {
  const all = new Float32Array(indices.length * 3);
  yield* fill(all, (at, axis) => positions[indices[(at - axis) / 3] * 3 + axis]);
  const fields: Field[] = [];
  for (const { corners, box } of yield* splitTriangles(all, most)) {
    const cellFromLocal = stretchOver(box);
    yield* fill(corners, (at, axis) => corners[at] * cellFromLocal[axis * 5] + cellFromLocal[12 + axis]);
    fields.push({ box, cellFromLocal, bytes: yield* buildField(corners) });
  }
  return fields;
}

function* fill(coordinates: Float32Array, valueAt: (at: number, axis: number) => number): Generator<void> {
  for (let at = 0; at < coordinates.length; at++) {
    coordinates[at] = valueAt(at, at % 3);
    if (at % 2 ** 15 === 0) yield;
  }
}

async function inSlices<T>(steps: Generator<void, T>): Promise<T> {
  const slices = new Slices(SLICE_MS);
  await slices.next();
  let step = steps.next();
  for (; !step.done; step = steps.next()) if (slices.isSpent) await slices.next();
  return step.value;
}
