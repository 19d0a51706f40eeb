import { failure, GloamError } from '../errors.ts';
import { Slices } from '../slices.ts';
import { Budget } from './limits.ts';

export interface LoadProgress {
  stage: 'download' | 'prepare';
  /** Of the whole load, from 0 to 1. It never falls, and is 1 only at the end. */
  fraction: number;
  /** Read so far, over all files. */
  loadedBytes: number;
}

/** A file with one fault often has it a thousand times. */
const MAX_WARNINGS = 100;
/** A third of a frame at 90 Hz. */
const SLICE_MS = 4;

export function aborted(signal: AbortSignal): GloamError {
  return new GloamError('aborted', 'the load was aborted.', { cause: signal.reason });
}

/** For a part of Gloam that is imported on need. */
export function notDownloaded(subject: string, cause: unknown): GloamError {
  const cure = 'Check the connection, and that the server has every file of the build. Then reload.';
  return failure('fetch-failed', `${subject} could not be downloaded`, cause, cure);
}

/** What every step of one load shares, on one thread. */
export class Job {
  readonly signal: AbortSignal;
  readonly budget: Budget = new Budget();
  readonly warnings: Set<string> = new Set();
  loadedBytes = 0;
  readonly #onProgress: (progress: LoadProgress) => void;
  readonly #slices = new Slices(SLICE_MS);
  #fraction = 0;

  constructor(signal: AbortSignal, onProgress: (progress: LoadProgress) => void = () => {}) {
    this.signal = signal;
    this.#onProgress = onProgress;
  }

  warn(message: string): void {
    this.warnings.add(this.warnings.size < MAX_WARNINGS ? message : 'Further warnings were left out.');
  }

  /** Reports a share of the whole load, in steps large enough to be worth a message. */
  report(stage: LoadProgress['stage'], fraction: number): void {
    if (!(fraction >= this.#fraction + 0.005)) return;
    this.#fraction = fraction;
    this.#onProgress({ stage, fraction, loadedBytes: this.loadedBytes });
  }

  /** Call between steps. Once a slice is used up it lets frames, and the news of an abort, through. */
  async breathe(): Promise<void> {
    if (this.#slices.isSpent) await this.#slices.next();
    if (this.signal.aborted) throw aborted(this.signal);
  }
}
