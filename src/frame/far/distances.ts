// Makes a signed distance field of any triangles, in steps that are short enough to run between frames.
//
// Inside and outside are told apart by flooding from the rim, so winding does not matter. What has no inside, because
// it is open or thinner than a cell, is given a thin shell.
import { FIELD_CELLS, FIELD_INSIDE, FIELD_OUTSIDE } from '../../generated/layouts.ts';
import { clamp } from '../../math.ts';

const N = FIELD_CELLS;
const STRIDES = [1, N, N * N];
/** Distances are exact up to this many cells. Farther ones only set the length of a ray's steps. */
const EXACT_CELLS = 2;
/** A surface midway between two cells is half a cell from each, and must still read as negative. */
const SHELL_CELLS = 0.55;
/** A cell that is this far inside shows that the surface near it is no thin one. */
const DEEP_CELLS = 0.75;

/** `corners` has nine coordinates for each triangle, in cells. The result has a byte for each cell, X first. */
export function* buildField(corners: Float32Array): Generator<void, Uint8Array> {
  const squares = new Float32Array(N ** 3).fill(FIELD_OUTSIDE ** 2);
  for (let at = 0; at < corners.length; at += 9) yield* measureNear(squares, corners.subarray(at, at + 9));
  const exact = squares.map(Math.sqrt);
  yield;
  for (const stride of STRIDES) yield* spreadAlong(squares, stride);
  const outside = yield* flood(exact);

  const isDeep = (cell: number): boolean => outside[cell] === 0 && exact[cell] >= DEEP_CELLS;
  const isSolid = (cell: number): boolean =>
    STRIDES.some((stride) =>
      [0, 1, 2, 3].some((k) => isDeep(cell + k * stride) || isDeep(cell - k * stride)),
    );
  const bytes = new Uint8Array(N ** 3);
  for (let cell = 0; cell < bytes.length; cell++) {
    const isNear = exact[cell] <= EXACT_CELLS;
    const cells = isNear ? exact[cell] : Math.max(Math.sqrt(squares[cell]), EXACT_CELLS);
    const signed = (outside[cell] ? cells : -cells) - (isNear && !isSolid(cell) ? SHELL_CELLS : 0);
    bytes[cell] = Math.round(255 * clamp((signed + FIELD_INSIDE) / (FIELD_INSIDE + FIELD_OUTSIDE), 0, 1));
    if (cell % (N * N) === 0) yield;
  }
  return bytes;
}

/** Lowers the squared distance of each cell that is within EXACT_CELLS of one triangle. */
function* measureNear(squares: Float32Array, t: Float32Array): Generator<void> {
  const from = (i: number): number =>
    Math.max(Math.ceil(Math.min(t[i], t[i + 3], t[i + 6]) - EXACT_CELLS), 0);
  const to = (i: number): number => Math.min(Math.max(t[i], t[i + 3], t[i + 6]) + EXACT_CELLS, N - 1);
  const [left, right, bottom, top, far] = [from(0), to(0), from(1), to(1), to(2)];
  const [ux, uy, uz, vx, vy, vz] = [3, 4, 5, 6, 7, 8].map((i) => t[i] - t[i % 3]);
  const [nx, ny, nz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
  const area = nx * nx + ny * ny + nz * nz;

  for (let z = from(2); z <= far; z++) {
    for (let y = bottom; y <= top; y++) {
      for (let x = left; x <= right; x++) {
        const cell = (z * N + y) * N + x;
        const plane = area > 0 ? ((x - t[0]) * nx + (y - t[1]) * ny + (z - t[2]) * nz) ** 2 / area : 0;
        if (plane > EXACT_CELLS ** 2 || plane >= squares[cell]) continue;
        // The nearest point is on the face, unless the cell lies beyond an edge.
        let edges = Infinity;
        for (let a = 0; a < 9; a += 3) {
          const b = (a + 3) % 9;
          const [ex, ey, ez] = [t[b] - t[a], t[b + 1] - t[a + 1], t[b + 2] - t[a + 2]];
          const [px, py, pz] = [x - t[a], y - t[a + 1], z - t[a + 2]];
          if ((ey * pz - ez * py) * nx + (ez * px - ex * pz) * ny + (ex * py - ey * px) * nz > 0) continue;
          const along = clamp((px * ex + py * ey + pz * ez) / (ex * ex + ey * ey + ez * ez + 1e-30), 0, 1);
          edges = Math.min(edges, (px - ex * along) ** 2 + (py - ey * along) ** 2 + (pz - ez * along) ** 2);
        }
        const square = edges < Infinity ? edges : plane;
        if (square <= EXACT_CELLS ** 2 && square < squares[cell]) squares[cell] = square;
      }
    }
    yield;
  }
}

/** One of the three passes of a separable distance transform (Saito and Toriwaki 1994). It never overestimates. */
function* spreadAlong(squares: Float32Array, stride: number): Generator<void> {
  const row = new Float32Array(N);
  for (let line = 0; line < N * N; line++) {
    const first = (line % stride) + Math.floor(line / stride) * stride * N;
    for (let i = 0; i < N; i++) row[i] = squares[first + i * stride];
    for (let i = 0; i < N; i++) {
      let least = row[i];
      for (let k = 1; k * k < least; k++) {
        if (i >= k) least = Math.min(least, row[i - k] + k * k);
        if (i + k < N) least = Math.min(least, row[i + k] + k * k);
      }
      squares[first + i * stride] = least;
    }
    if (line % N === 0) yield;
  }
}

/** Marks what can be reached from a corner. A surface can pass between two cells only if their distances sum to 1 or less. */
function* flood(distances: Float32Array): Generator<void, Uint8Array> {
  const outside = new Uint8Array(N ** 3).fill(1, 0, 1);
  const queue = new Int32Array(N ** 3);
  for (let next = 0, end = 1; next < end; next++) {
    const cell = queue[next];
    for (let side = 0; side < 6; side++) {
      // A step off the cube's side lands on the other side's margin, which is outside too.
      const other = cell + (side < 3 ? STRIDES[side] : -STRIDES[side - 3]);
      if (outside[other] !== 0 || distances[cell] + distances[other] <= 1.001) continue;
      outside[other] = 1;
      queue[end++] = other;
    }
    if (next % (N * N) === 0) yield;
  }
  return outside;
}
