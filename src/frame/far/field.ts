// Each geometry's distance field. It is built once, in slices between frames, for all instances and renderers.
import { FIELD_CELLS, FIELD_MARGIN } from '../../generated/layouts.ts';
import type { PreparedGeometry } from '../../geometry/prepare.ts';
import { createMat4, type Mat4 } from '../../math.ts';
import { buildField } from './distances.ts';

export interface Field {
  /** From prepared positions. */
  readonly cellFromLocal: Mat4;
  /** Null until `built` has resolved. */
  bytes: Uint8Array | null;
  built: Promise<void>;
}

const SLICE_MS = 1;
/** A flat mesh is taken to be this share of its length thick. */
const LEAST_THICKNESS = 1 / 1024;

const fields = new WeakMap<PreparedGeometry, Field>();
/** One is built at a time, in the order in which they were asked for. */
let queue = Promise.resolve();

export function fieldOf(prepared: PreparedGeometry): Field {
  const known = fields.get(prepared);
  if (known) return known;
  const field: Field = { cellFromLocal: stretchOver(prepared), bytes: null, built: queue };
  field.built = queue = queue.then(async () => {
    field.bytes = await inSlices(build(prepared, field.cellFromLocal));
  });
  fields.set(prepared, field);
  return field;
}

function stretchOver({ bounds }: PreparedGeometry): Mat4 {
  const cellFromLocal = createMat4();
  const sides = [0, 1, 2].map((i) => bounds[i + 3] - bounds[i]);
  for (let i = 0; i < 3; i++) {
    const scale =
      (FIELD_CELLS - 1 - 2 * FIELD_MARGIN) / Math.max(sides[i], Math.max(...sides) * LEAST_THICKNESS);
    cellFromLocal[i * 5] = scale;
    cellFromLocal[12 + i] = (FIELD_CELLS - 1 - (bounds[i] + bounds[i + 3]) * scale) / 2;
  }
  return cellFromLocal;
}

function* build({ positions, indices }: PreparedGeometry, cellFromLocal: Mat4): Generator<void, Uint8Array> {
  const corners = new Float32Array(indices.length * 3);
  for (let at = 0; at < corners.length; at++) {
    const axis = at % 3;
    corners[at] =
      positions[indices[(at - axis) / 3] * 3 + axis] * cellFromLocal[axis * 5] + cellFromLocal[12 + axis];
    if (at % 2 ** 15 === 0) yield;
  }
  return yield* buildField(corners);
}

/** A message lets a frame in as a timer would, but without the 4 ms that browsers add to repeated timers. */
async function inSlices<T>(steps: Generator<void, T>): Promise<T> {
  const { port1, port2 } = new MessageChannel();
  for (let step: IteratorResult<void, T>; ; ) {
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(null);
    });
    const endMs = performance.now() + SLICE_MS;
    do step = steps.next();
    while (!step.done && performance.now() < endMs);
    if (!step.done) continue;
    port1.close();
    return step.value;
  }
}
