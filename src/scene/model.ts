import { checkNumber } from '../check.ts';
import { GloamError } from '../errors.ts';
import type { Channel, Clip } from './animation-clip.ts';
import { Mixer } from './animation-mixer.ts';
import type { Camera } from './camera.ts';
import type { Light } from './lights.ts';
import { type Copies, SceneNode } from './node.ts';

export interface PlayOptions {
  /** True by default. A clip that does not loop holds its last pose. */
  loop?: boolean;
  /** How long to cross-fade from the present pose. 0 by default. */
  fadeSeconds?: number;
  /** 1 by default. A negative speed plays backwards from the end. */
  speed?: number;
}

/** @internal */
export interface ModelContents {
  /** What the channels index. */
  readonly nodes: readonly SceneNode[];
  readonly channels: readonly Channel[];
  readonly clips: readonly Clip[];
  readonly cameras: readonly Camera[];
  readonly lights: readonly Light[];
  readonly warnings: readonly string[];
  readonly exposure?: number;
}

/** The root of a loaded file, and the player of its clips. `loadGltf` and `clone` make them. */
export class Model extends SceneNode {
  #contents: ModelContents;
  #mixer: Mixer;

  /** @internal */
  constructor(contents: ModelContents) {
    super();
    this.#contents = contents;
    this.#mixer = new Mixer(contents.channels, contents.nodes);
  }

  get clips(): readonly Clip[] {
    return this.#contents.clips;
  }

  /** In the order of the file's nodes. */
  get cameras(): readonly Camera[] {
    return this.#contents.cameras;
  }

  /** In the order of the file's nodes. */
  get lights(): readonly Light[] {
    return this.#contents.lights;
  }

  /** What the loader skipped or repaired, a sentence each. */
  get warnings(): readonly string[] {
    return this.#contents.warnings;
  }

  /** The `scene.exposure` that suits its lights. It is 1 unless they would be washed out or black with that. */
  get exposure(): number {
    return this.#contents.exposure ?? 1;
  }

  /** The clip last played, until `stop()`. */
  get clip(): Clip | null {
    return this.#mixer.current?.clip ?? null;
  }

  /** The position in `clip`. It comes to rest at `durationSeconds` when a clip that does not loop ends. */
  get clipSeconds(): number {
    return this.#mixer.current?.seconds ?? 0;
  }

  /** The speed of `clip`. 0 pauses it. */
  get speed(): number {
    return this.#mixer.current?.speed ?? 0;
  }
  set speed(value: number) {
    checkNumber('Model.speed', value, -Number.MAX_VALUE);
    if (this.#mixer.current) this.#mixer.current.speed = value;
  }

  /** Starts a clip from its beginning: by name, by index, or one of `clips`. By default, the first. */
  play(which: string | number | Clip = 0, options: PlayOptions = {}): this {
    const clip = this.#findClip(which);
    const speed = checkNumber('speed', options.speed ?? 1, -Number.MAX_VALUE);
    const seconds = speed < 0 ? clip.durationSeconds : 0;
    const layer = { clip, loop: options.loop ?? true, speed, seconds, weight: 0 };
    this.#mixer.switchTo(layer, checkNumber('fadeSeconds', options.fadeSeconds ?? 0, 0));
    return this;
  }

  /** Jumps to a time in `clip`, and poses the nodes at once. */
  seek(seconds: number): this {
    checkNumber('The time to seek', seconds, -Number.MAX_VALUE);
    if (!this.clip)
      throw new GloamError('invalid-argument', 'There is no clip to seek in. Call play() first.');
    this.#mixer.seek(seconds);
    return this;
  }

  /** Returns to the pose that the file gives its nodes. */
  stop(options: Pick<PlayOptions, 'fadeSeconds'> = {}): this {
    this.#mixer.switchTo(null, checkNumber('fadeSeconds', options.fadeSeconds ?? 0, 0));
    return this;
  }

  /** @internal */
  override advance(deltaSeconds: number): void {
    if (deltaSeconds > 0 && deltaSeconds < Infinity) this.#mixer.advance(deltaSeconds);
  }

  /** @internal */
  protected override copy(): Model {
    const copy = new Model(this.#contents);
    copy.#mixer = this.#mixer;
    return copy;
  }

  /** @internal */
  protected override relink(copies: Copies): void {
    const { nodes, cameras, lights, channels } = this.#contents;
    const copied = <T extends SceneNode>(list: readonly T[]): T[] =>
      list.flatMap((node) => (copies.get(node) as T | undefined) ?? []);
    this.#contents = {
      ...this.#contents,
      // A node that was taken out of the original has no copy. A stand-in keeps the clone's clips off it.
      nodes: nodes.map((node) => copies.get(node) ?? Object.assign(new SceneNode(), { morphWeights: [] })),
      cameras: copied(cameras),
      lights: copied(lights),
    };
    const original = this.#mixer;
    this.#mixer = new Mixer(channels, this.#contents.nodes);
    this.#mixer.resumeFrom(original);
  }

  #findClip(which: string | number | Clip): Clip {
    const { clips } = this;
    const clip = clips.find((each, i) => each === which || each.name === which || i === which);
    if (clip) return clip;
    const names = clips.map(({ name }) => `"${name}"`).join(', ');
    const wanted = JSON.stringify(typeof which === 'object' ? which?.name : which);
    const cure = names ? `Its clips are ${names}.` : 'It has no animations.';
    throw new GloamError('invalid-argument', `Model "${this.name}" has no clip ${wanted}. ${cure}`);
  }
}
