import type { Channel, Clip, Interpolation, Track } from '../scene/animation-clip.ts';
import type { Accessors, AccessorType } from './accessors.ts';
import type { MeshContent, NodeDescription } from './description.ts';
import type { Hierarchy } from './hierarchy.ts';
import type { Job } from './job.ts';
import { damaged, type Json, quote, remember } from './json.ts';

const INTERPOLATIONS: Record<string, Interpolation> = {
  STEP: 'step',
  LINEAR: 'linear',
  CUBICSPLINE: 'cubic',
};
const PATHS = new Map<string, [Channel['property'], AccessorType]>([
  ['translation', ['position', 'VEC3']],
  ['rotation', ['rotation', 'VEC4']],
  ['scale', ['scale', 'VEC3']],
  ['weights', ['morphWeights', 'SCALAR']],
]);

export class ClipReader {
  readonly channels: Channel[] = [];
  readonly #channelIndices = new Map<string, number>();
  readonly #hierarchy: Hierarchy;
  readonly #accessors: Accessors;
  readonly #job: Job;

  constructor(hierarchy: Hierarchy, accessors: Accessors, job: Job) {
    this.#hierarchy = hierarchy;
    this.#accessors = accessors;
    this.#job = job;
  }

  read(animation: Json): Clip {
    // Where a file drives one property twice, the later channel wins.
    const byChannel = new Map<number, Track>();
    for (const channel of animation.list('channels')) {
      for (const track of this.#tracksOf(animation, channel)) byChannel.set(track.channel, track);
    }
    const tracks = [...byChannel.values()];
    const durationSeconds = tracks.reduce(
      (most, { timesSeconds }) => Math.max(most, timesSeconds.at(-1) ?? 0),
      0,
    );
    return { name: animation.name || `animation_${animation.index}`, durationSeconds, tracks };
  }

  /** One track, but for morph weights: those drive each primitive of the node. */
  #tracksOf(animation: Json, channel: Json): Track[] {
    const target = channel.object('target');
    const path = PATHS.get(target.string('path'));
    if (!path) {
      this.#job.warn(`${animation.label} animates ${quote(target.string('path'))}, which is not supported.`);
      return [];
    }
    const source = target.followIfAny('node', 'nodes');
    const placement = source && this.#hierarchy.placements.get(source);
    if (!placement) return [];

    const [property, type] = path;
    const sampler = channel.follow('sampler', 'samplers', animation);
    const interpolation = sampler.choice('interpolation', INTERPOLATIONS, 'LINEAR');
    const timesSeconds = this.#accessors.finiteFloats(
      sampler.follow('input', 'accessors'),
      'SCALAR',
      'key times',
    );
    const values = this.#accessors.finiteFloats(sampler.follow('output', 'accessors'), type, 'key values');
    if (timesSeconds.length === 0 || timesSeconds.some((time, i) => i > 0 && time < timesSeconds[i - 1])) {
      this.#job.warn(`A track of ${animation.label} was skipped: its key times are missing or out of order.`);
      return [];
    }

    return (property === 'morphWeights' ? placement.meshes : [placement.node]).flatMap((node) => {
      this.#job.budget.spend('animation tracks', 1);
      const rest = restOf(this.#hierarchy.nodes[node], property);
      if (rest.length === 0) return [];
      const needed = timesSeconds.length * rest.length * (interpolation === 'cubic' ? 3 : 1);
      if (values.length !== needed)
        throw damaged(`${sampler.path} has ${values.length} values, and its keys need ${needed}`);
      // A matrix would hide the animated position, rotation and scale.
      if (property !== 'morphWeights') this.#hierarchy.nodes[node].matrix = undefined;
      const index = remember(
        this.#channelIndices,
        `${node} ${property}`,
        () => this.channels.push({ node, property, rest }) - 1,
      );
      return { channel: index, interpolation, timesSeconds, values };
    });
  }
}

function restOf(node: NodeDescription, property: Channel['property']): number[] {
  return (property === 'morphWeights' ? (node.content as MeshContent).morphWeights : node[property]) ?? [];
}
