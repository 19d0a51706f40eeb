// Keyframes, and how to read between them (glTF 2.0, appendix C).
import { quat } from 'gl-matrix';
import type { Quat } from '../math.ts';

export type Interpolation = 'step' | 'linear' | 'cubic';

/** One animated property of one node. A model lists each once, however many clips drive it. */
export interface Channel {
  /** An index into the model's nodes. */
  readonly node: number;
  readonly property: 'position' | 'rotation' | 'scale' | 'morphWeights';
  /** The value when no clip drives it. */
  readonly rest: readonly number[];
}

export interface Track {
  /** An index into the model's channels. */
  readonly channel: number;
  readonly interpolation: Interpolation;
  /** At least one, never decreasing. */
  readonly timesSeconds: Float32Array;
  /** One value per key; for cubic tracks, three: in-tangent, value, out-tangent. */
  readonly values: Float32Array;
}

/** An animation from a file. It never changes, and clones share it. */
export interface Clip {
  readonly name: string;
  readonly durationSeconds: number;
  /** @internal */
  readonly tracks: readonly Track[];
}

/** A time, held in an object: passed bare, a fraction is boxed on the heap at every call that is not inlined. */
export interface Playhead {
  seconds: number;
}

const next: Quat = [0, 0, 0, 1];

/** Fills `out`, whose length is the value's width. Before the first key and after the last, that key holds. */
export function sampleTrack(out: number[], track: Track, playhead: Playhead, isRotation: boolean): void {
  const { seconds } = playhead;
  const { timesSeconds: times, values } = track;
  const width = out.length;
  const key = lastKeyUpTo(times, playhead);
  const cubic = track.interpolation === 'cubic';
  const from = cubic ? (key * 3 + 1) * width : key * width;
  for (let i = 0; i < width; i++) out[i] = values[from + i];

  if (track.interpolation !== 'step' && key + 1 < times.length && seconds > times[key]) {
    const span = times[key + 1] - times[key];
    const t = (seconds - times[key]) / span;
    if (cubic) {
      const ease = t * t * (3 - 2 * t);
      const leaving = span * t * (1 - t) * (1 - t);
      const arriving = span * t * t * (t - 1);
      for (let i = 0, at = from; i < width; i++, at++) {
        const tangents = leaving * values[at + width] + arriving * values[at + 2 * width];
        out[i] += ease * (values[at + 3 * width] - out[i]) + tangents;
      }
    } else if (isRotation) {
      for (let i = 0; i < 4; i++) next[i] = values[from + 4 + i];
      quat.slerp(out, out, next, t);
    } else {
      for (let i = 0; i < width; i++) out[i] += t * (values[from + width + i] - out[i]);
    }
  }
  // Splines leave the unit sphere, and quantised keys never were on it.
  if (isRotation) quat.normalize(out, out);
}

function lastKeyUpTo(times: Float32Array, { seconds }: Playhead): number {
  let low = 0;
  let high = times.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= seconds) low = middle;
    else high = middle - 1;
  }
  return low;
}
