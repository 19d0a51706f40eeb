import type { Material as ThreeMaterial } from 'three';
import type { Context } from '../three/context.ts';
import type { Extras } from './extras.ts';
import { CasterLook } from './looks.ts';
import { Records } from './records.ts';
import { BareMirror, Shapes } from './shapes.ts';

/** What the plug-in's mirrors share: the records that they fill in, and one mirror of each material and geometry. */
export class Stock {
  readonly context: Context;
  readonly extras: Extras;
  readonly records: Records = new Records();
  readonly bareShapes: Shapes;
  readonly #looks = new WeakMap<ThreeMaterial, CasterLook>();

  constructor(context: Context, extras: Extras) {
    this.context = context;
    this.extras = extras;
    this.bareShapes = new Shapes(BareMirror, context);
  }

  /** Up to date. */
  lookOf(source: ThreeMaterial): CasterLook {
    let look = this.#looks.get(source);
    if (!look) {
      look = new CasterLook(source);
      this.#looks.set(source, look);
    }
    look.follow(this.context.pass, this.extras);
    return look;
  }
}
