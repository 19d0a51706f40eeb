import { quat } from 'gl-matrix';
import { clamp } from '../math.ts';
import { type Channel, type Clip, type Playhead, sampleTrack } from './animation-clip.ts';
import type { Mesh } from './mesh.ts';
import type { SceneNode } from './node.ts';

/** A clip that is playing, or fading out. */
export interface Layer extends Playhead {
  readonly clip: Clip;
  readonly loop: boolean;
  speed: number;
  /** Its share of the pose when the present fade began. */
  weight: number;
}

/** A channel bound to one model's node, with room to blend in. */
interface Binding {
  readonly channel: Channel;
  readonly node: SceneNode;
  readonly sample: number[];
  readonly blend: number[];
  weight: number;
  /** Whether the last pose wrote it. If so, and no clip wants it now, it goes back to rest. */
  driven: boolean;
}

/** Fades that interrupt one another pile up layers. Beyond this many, the faintest goes. */
const MAX_LAYERS = 8;

/** Plays one clip at a time, and cross-fades from whatever mixture came before. Frames allocate nothing. */
export class Mixer {
  current: Layer | null = null;
  readonly #fading: Layer[] = [];
  readonly #bindings: Binding[];
  /** From 0 to 1: the share of `current`, or of the rest pose if there is none. */
  #fade = 1;
  #fadeSeconds = 0;

  constructor(channels: readonly Channel[], nodes: readonly SceneNode[]) {
    this.#bindings = channels.map((channel) => ({
      channel,
      node: nodes[channel.node],
      sample: [...channel.rest],
      blend: [...channel.rest],
      weight: 0,
      driven: false,
    }));
  }

  /** Fades to a layer, or to the rest pose. */
  switchTo(layer: Layer | null, fadeSeconds: number): void {
    const fading = this.#fading;
    for (const old of fading) old.weight *= 1 - this.#fade;
    if (this.current) fading.push({ ...this.current, weight: this.#fade });
    fading.sort((a, b) => b.weight - a.weight);
    fading.length = Math.min(fading.length, fadeSeconds > 0 ? MAX_LAYERS : 0);
    this.current = layer;
    this.#fade = fadeSeconds > 0 ? 0 : 1;
    this.#fadeSeconds = fadeSeconds;
    this.#pose();
  }

  seek(seconds: number): void {
    if (!this.current) return;
    this.current.seconds = seconds;
    keepInClip(this.current);
    this.#pose();
  }

  advance(deltaSeconds: number): void {
    const { current } = this;
    let changed = false;
    if (current) {
      const before = current.seconds;
      current.seconds += deltaSeconds * current.speed;
      keepInClip(current);
      changed = current.seconds !== before;
    }
    if (this.#fade < 1) {
      changed = true;
      this.#fade = Math.min(this.#fade + deltaSeconds / this.#fadeSeconds, 1);
      if (this.#fade === 1) this.#fading.length = 0;
      for (let i = 0; i < this.#fading.length; i++) {
        const layer = this.#fading[i];
        layer.seconds += deltaSeconds * layer.speed;
        keepInClip(layer);
      }
    }
    if (changed) this.#pose();
  }

  /** Carries on where the mixer of a cloned model is. */
  resumeFrom(other: Mixer): void {
    this.current = other.current && { ...other.current };
    this.#fading.push(...other.#fading.map((layer) => ({ ...layer })));
    this.#fade = other.#fade;
    this.#fadeSeconds = other.#fadeSeconds;
    for (const [i, binding] of this.#bindings.entries()) binding.driven = other.#bindings[i].driven;
  }

  #pose(): void {
    for (let i = 0; i < this.#fading.length; i++) this.#add(this.#fading[i]);
    if (this.current) this.#add(this.current);

    for (let i = 0; i < this.#bindings.length; i++) {
      const binding = this.#bindings[i];
      const { channel, blend, weight } = binding;
      if (weight === 0 && !binding.driven) continue;
      if (weight < 1) {
        for (let j = 0; j < blend.length; j++) binding.sample[j] = channel.rest[j];
        binding.weight = 1;
        mixIn(binding, 1 - weight);
      }
      const target = (binding.node as Mesh)[channel.property];
      for (let j = 0; j < blend.length; j++) target[j] = blend[j];
      binding.driven = weight > 0;
      binding.weight = 0;
    }
  }

  #add(layer: Layer): void {
    const weight = layer === this.current ? this.#fade : layer.weight * (1 - this.#fade);
    if (weight === 0) return;
    const { tracks } = layer.clip;
    for (let i = 0; i < tracks.length; i++) {
      const binding = this.#bindings[tracks[i].channel];
      sampleTrack(binding.sample, tracks[i], layer, binding.channel.property === 'rotation');
      binding.weight += weight;
      mixIn(binding, weight / binding.weight);
    }
  }
}

/** Moves the blend a share of the way to the sample: a running weighted mean. */
function mixIn({ blend, sample, channel }: Binding, share: number): void {
  if (share === 1) for (let i = 0; i < blend.length; i++) blend[i] = sample[i];
  else if (channel.property === 'rotation') quat.slerp(blend, blend, sample, share);
  else for (let i = 0; i < blend.length; i++) blend[i] += share * (sample[i] - blend[i]);
}

function keepInClip(layer: Layer): void {
  const { seconds } = layer;
  const duration = layer.clip.durationSeconds;
  const wraps = layer.loop && duration > 0;
  layer.seconds = wraps ? seconds - Math.floor(seconds / duration) * duration : clamp(seconds, 0, duration);
}
