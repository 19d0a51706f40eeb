// three.js is imported for its types alone, here and throughout this folder, so an app keeps its one copy.
import type { Color as ThreeColor } from 'three';
import type { Color } from '../math.ts';
import type { ObjectOptions } from './options.ts';

interface Named {
  name: string;
  type: string | number;
}

/** What all the mirrors of one scene share. */
export class Context {
  /** Counts passes over the scene, so that what many objects share is looked at once in each. */
  pass = 0;
  readonly #onWarning: (message: string) => void;
  readonly #warned = new Set<string>();

  constructor(onWarning: (message: string) => void) {
    this.#onWarning = onWarning;
  }

  /** Says each thing once. `problem` continues a sentence that starts with the subject's name. */
  warn({ name, type }: Named, problem: string): void {
    const kind = typeof type === 'string' ? type : 'Texture';
    const message = `${name ? `${kind} "${name}"` : `An unnamed ${kind}`} ${problem}`;
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.#onWarning(message);
  }
}

/** Keeps some of Gloam's nodes in step with one three.js object. */
export interface Mirror {
  /** Called in each pass in which the object is visible. */
  follow(options: ObjectOptions): void;
  hide(): void;
  dispose(): void;
}

export function copyColor(out: Color, { r, g, b }: ThreeColor): void {
  out[0] = r;
  out[1] = g;
  out[2] = b;
}
