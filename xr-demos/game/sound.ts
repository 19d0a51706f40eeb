// Quiet, positional sound, all of it synthesised.
import type { SceneNode, Vec3 } from 'gloam';
import type { Level } from '../level/level.ts';
import type { Cue, Story } from './story.ts';

const VOLUME = 0.35;
const STEP_METRES = 0.75;

/** An oscillator's shape, or noise through a band-pass filter. */
type Timbre = OscillatorType | 'noise';

interface Note {
  timbre: Timbre;
  /** It slides from the first to the second. */
  hertz: [number, number];
  gain: number;
  seconds: number;
}

const NOTES = {
  blackout: { timbre: 'triangle', hertz: [110, 35], gain: 0.35, seconds: 2 },
  key: { timbre: 'sine', hertz: [1760, 1740], gain: 0.15, seconds: 2 },
  gate: { timbre: 'sawtooth', hertz: [58, 96], gain: 0.2, seconds: 6 },
  caught: { timbre: 'noise', hertz: [1400, 120], gain: 1.2, seconds: 1.5 },
  escaped: { timbre: 'sine', hertz: [196, 196], gain: 0.35, seconds: 8 },
  door: { timbre: 'sawtooth', hertz: [130, 75], gain: 0.08, seconds: 1.2 },
  step: { timbre: 'noise', hertz: [520, 140], gain: 2.5, seconds: 0.25 },
} satisfies Record<string, Note>;

/** Each comes from the node of that name, while its room is shown. */
const DRONES: { node: string; timbre: Timbre; hertz: number; gain: number; wavers: number }[] = [
  { node: 'moonlight', timbre: 'noise', hertz: 420, gain: 0.9, wavers: 0.5 },
  { node: 'bulb', timbre: 'sawtooth', hertz: 100, gain: 0.02, wavers: 2.3 },
  { node: 'fan', timbre: 'noise', hertz: 150, gain: 1.6, wavers: 2.8 },
  { node: 'censer', timbre: 'sine', hertz: 73, gain: 0.25, wavers: 1.5 },
  { node: 'graves', timbre: 'noise', hertz: 330, gain: 1.2, wavers: 0.4 },
];

/** Make it in a user's gesture: browsers let no sound start without one. */
export class Sound {
  readonly #context = new AudioContext();
  readonly #master = new GainNode(this.#context, { gain: VOLUME });
  readonly #noise = this.#context.createBuffer(1, 2 * this.#context.sampleRate, this.#context.sampleRate);
  readonly #level: Level;
  readonly #story: Story;
  readonly #drones: { gain: GainNode; room?: SceneNode }[];
  #steps = 0;
  #doorWasOpen = false;

  constructor(level: Level, story: Story) {
    this.#level = level;
    this.#story = story;
    this.#master.connect(this.#context.destination);
    const samples = this.#noise.getChannelData(0);
    for (let i = 0; i < samples.length; i++) samples[i] = Math.random() * 2 - 1;
    this.#drones = DRONES.map(({ node: name, timbre, hertz }) => {
      const node = level.root.find(name) as SceneNode;
      const { gain, frequency } = this.#voice(timbre, node.getWorldPosition());
      frequency.value = hertz;
      return { gain, room: level.rooms.find((room) => room.contains(node)) };
    });
    story.onCue = (cue: Cue) => this.#play(NOTES[cue], cue === 'gate' ? level.gate.position : null);
    document.addEventListener('visibilitychange', () => {
      if (document.hidden) this.#context.suspend();
      else this.#context.resume();
    });
  }

  update(audible: boolean): void {
    const { scene, creature, doors } = this.#level;
    const { listener, currentTime } = this.#context;
    this.#master.gain.value = audible ? VOLUME : 0;
    // Firefox has only these older setters.
    const head = scene.camera.updateWorld();
    listener.setPosition(head[12], head[13], head[14]);
    listener.setOrientation(-head[8], -head[9], -head[10], head[4], head[5], head[6]);

    for (const [i, { gain, room }] of this.#drones.entries()) {
      const swell = 0.7 + 0.3 * Math.sin(this.#story.mood.seconds * DRONES[i].wavers);
      gain.gain.setTargetAtTime(room?.visible ? DRONES[i].gain * swell : 0, currentTime, 0.15);
    }
    const steps = Math.floor(this.#story.stalker.walkedMetres / STEP_METRES);
    if (steps !== this.#steps) this.#play(NOTES.step, creature.position);
    this.#steps = steps;
    const door = doors.find(({ openness }) => openness > 0);
    if (door && !this.#doorWasOpen) this.#play(NOTES.door, door.position);
    this.#doorWasOpen = door !== undefined;
  }

  #play({ timbre, hertz, gain: peak, seconds }: Note, position: Vec3 | null): void {
    const now = this.#context.currentTime;
    const { source, gain, frequency } = this.#voice(timbre, position);
    frequency.setValueAtTime(hertz[0], now).exponentialRampToValueAtTime(hertz[1], now + seconds);
    gain.gain.setValueAtTime(0, now).linearRampToValueAtTime(peak, now + 0.02);
    gain.gain.exponentialRampToValueAtTime(peak / 100, now + seconds);
    source.stop(now + seconds);
  }

  /** A running source behind a gain of zero. Without a position it sounds inside the head. */
  #voice(
    timbre: Timbre,
    position: Vec3 | null,
  ): { source: AudioScheduledSourceNode; gain: GainNode; frequency: AudioParam } {
    const context = this.#context;
    const source =
      timbre === 'noise'
        ? new AudioBufferSourceNode(context, { buffer: this.#noise, loop: true })
        : new OscillatorNode(context, { type: timbre });
    const filter = new BiquadFilterNode(context, {
      type: timbre === 'noise' ? 'bandpass' : 'lowpass',
      frequency: 1800,
      Q: 2,
    });
    const gain = new GainNode(context, { gain: 0 });
    let last: AudioNode = source.connect(filter).connect(gain);
    if (position) {
      const [positionX, positionY, positionZ] = position;
      last = last.connect(
        new PannerNode(context, { panningModel: 'HRTF', refDistance: 2, positionX, positionY, positionZ }),
      );
    }
    last.connect(this.#master);
    source.start();
    return {
      source,
      gain,
      frequency: source instanceof OscillatorNode ? source.frequency : filter.frequency,
    };
  }
}
