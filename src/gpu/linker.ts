// Links techniques' WGSL into the shaders that have stubs for it, and finds the bindings that the result names.
import type { Gpu } from './gpu.ts';
import { link, type Replacement, type Shader } from './link.ts';
import { type Bindable, type BindGroup, type Bindings, Program } from './program.ts';

/** A program, and its group 0. */
export interface Linked {
  readonly program: Program;
  readonly group: BindGroup;
}

/** Something that is made again whenever a technique arrives that changes its shader. */
export interface Followed<T> {
  readonly current: T;
}

export class Linker {
  /** Of the stores and of every pass. */
  readonly bindings: Record<string, Bindable>;
  /** The bits of all that have been added. */
  all = 0;
  readonly #gpu: Gpu;
  readonly #replacements: Replacement[] = [];
  readonly #followers: (() => Promise<void>)[] = [];

  /** It adds each technique's bindings to these. */
  constructor(gpu: Gpu, bindings: Record<string, Bindable>) {
    this.#gpu = gpu;
    this.bindings = bindings;
  }

  /** Returns the technique's bit. */
  add(replacement: Replacement, bindings: Bindings): number {
    const bit = 1 << (this.#replacements.push(replacement) - 1);
    Object.assign(this.bindings, bindings);
    this.all |= bit;
    return bit;
  }

  /** Takes back techniques that would not compile, so that later ones still can. */
  drop(bits: number): void {
    this.all &= ~bits;
  }

  /** `techniques` has the bit of each to link in. `dynamic` is as for a `Program`. */
  link(shader: Shader, techniques: number, dynamic?: string): Linked {
    const program = new Program(this.#gpu, link(shader, this.#chosen(techniques)), dynamic);
    return { program, group: program.bindGroup(0, this.bindings) };
  }

  /** Makes something of a shader with every technique in it, and again in each `catchUp` that changes the shader. */
  async follow<T>(
    shader: Shader,
    create: (linked: Linked) => Promise<T>,
    dynamic?: string,
  ): Promise<Followed<T>> {
    const followed = { current: undefined as T };
    let madeFrom = '';
    let pending = Promise.resolve();
    const update = async (): Promise<void> => {
      const { code } = link(shader, this.#chosen(this.all));
      if (code !== madeFrom) followed.current = await create(this.link(shader, this.all, dynamic));
      madeFrom = code;
    };
    // One at a time, so that an older result never replaces a newer.
    const follower = (): Promise<void> => {
      pending = pending.then(update, update);
      return pending;
    };
    this.#followers.push(follower);
    await follower();
    return followed;
  }

  async catchUp(): Promise<void> {
    await Promise.all(this.#followers.map((follower) => follower()));
  }

  #chosen(techniques: number): Replacement[] {
    return this.#replacements.filter((_, place) => techniques & (1 << place));
  }
}
