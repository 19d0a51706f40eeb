// The rules, from the first shadow to the gate. They need neither a page nor a GPU.
import type { Vec3 } from 'gloam';
import type { Level } from '../level/level.ts';
import { approach, smoothstep } from '../level/noise.ts';
import type { Mood } from '../level/room.ts';
import { floorDistance } from './collision.ts';
import type { Player } from './player.ts';
import { type LightMeter, Stalker } from './stalker.ts';

export type Cue = 'blackout' | 'key' | 'gate' | 'caught' | 'escaped';

const LINES = {
  cells: 'Something is standing by the lantern. Find the way out.',
  corridor: 'It moves only in the dark. Keep your light on it.',
  crypt: 'The key to the gate lies on the altar.',
  yard: 'The gate. Reach it before the clouds come.',
  key: 'You have the key. The far door leads outside.',
  locked: 'Locked. The key is back in the crypt.',
  gate: 'The gate is slow. Look behind you.',
  headset: 'Pinch or trigger teleports. Sticks walk and turn. Grip changes hands.',
  caught: 'It reached you in the dark.',
  escaped: 'You escaped. It is still watching from the gate.',
};

const CAPTION_SECONDS = 9;
const REACH_METRES = 1.5;
const CATCH_METRES = 0.7;
const BLACKOUT_SECONDS = 3;
const SECONDS_BETWEEN_BLACKOUTS = 13;
/** Slow enough to be a fade, and no flash. */
const DIMMING_SECONDS = 0.5;
const WAKING_SECONDS = 1.5;
/** Past this line in the cell block the player is about to see round the wall, so the lantern fails. */
const CORNER_Z = -3.4;
const HIDING_PLACE: Vec3 = [-2.8, 0, -2];
/** The creature turns up only this far from the player, or farther. */
const AMBUSH_METRES = 5;
const ESCAPE_METRES = 1.5;

export class Story {
  hasKey = false;
  gateUnlocked = false;
  escaped = false;
  catches = 0;
  /** How far the view is blacked out, from 0 to 1. */
  darkness = 0;
  onCue: (cue: Cue) => void = () => {};
  readonly mood: Mood = { seconds: 0, power: 1, flicker: 1 };
  readonly stalker: Stalker;
  readonly #level: Level;
  readonly #player: Player;
  readonly #visited = new Set<string>();
  /** At first it only slips away from the player, behind its bars. */
  #caged = true;
  #line = '';
  #lineUntilSeconds = 0;
  /** When the present or the next blackout starts. */
  #blackoutSeconds = Infinity;

  constructor(level: Level, player: Player, measure: LightMeter) {
    this.#level = level;
    this.#player = player;
    this.stalker = new Stalker(level.creature, measure);
    player.standAt(level.room.entrance);
    this.update(0);
    level.update(player.position, this.mood, Infinity);
  }

  get caption(): string {
    return this.escaped || this.mood.seconds < this.#lineUntilSeconds ? this.#line : '';
  }

  update(seconds: number): void {
    const level = this.#level;
    this.mood.seconds += seconds;
    this.darkness = approach(this.darkness, 0, seconds / WAKING_SECONDS);
    this.#dimLamps(seconds);
    level.gate.swing(this.gateUnlocked && !this.escaped, seconds);
    level.update(this.#player.position, this.mood, seconds);
    this.#player.obstacles = level.obstacles;
    if (!this.escaped) this.#advancePlot();
    this.#haunt(seconds);
  }

  say(line: keyof typeof LINES): void {
    this.#line = LINES[line];
    this.#lineUntilSeconds = this.mood.seconds + CAPTION_SECONDS;
  }

  #announce(cue: Exclude<Cue, 'blackout'>): void {
    this.say(cue);
    this.onCue(cue);
  }

  #dimLamps(seconds: number): void {
    const { mood } = this;
    if (mood.seconds > this.#blackoutSeconds + BLACKOUT_SECONDS) {
      this.#blackoutSeconds = mood.seconds + SECONDS_BETWEEN_BLACKOUTS;
    }
    const since = mood.seconds - this.#blackoutSeconds;
    if (since >= 0 && since - seconds <= 0) this.onCue('blackout');
    mood.power =
      1 - smoothstep(0, DIMMING_SECONDS, Math.min(since, BLACKOUT_SECONDS - since)) * Number(!this.escaped);
  }

  #advancePlot(): void {
    const { room, key, gate } = this.#level;
    const { position } = this.#player;
    if (!this.#visited.has(room.name)) {
      this.#visited.add(room.name);
      this.say(room.name as keyof typeof LINES);
    }
    if (this.#blackoutSeconds === Infinity && position[2] < CORNER_Z) {
      this.#blackoutSeconds = this.mood.seconds + (room.name === 'cells' ? 0 : SECONDS_BETWEEN_BLACKOUTS);
    }

    if (!this.hasKey && floorDistance(position, key.getWorldPosition()) < REACH_METRES) {
      this.hasKey = true;
      key.visible = false;
      if (this.mood.power === 1) this.#blackoutSeconds = this.mood.seconds;
      this.#announce('key');
    }
    if (!this.gateUnlocked && floorDistance(position, gate.position) < REACH_METRES * 1.5) {
      this.gateUnlocked = this.hasKey;
      if (this.hasKey) this.#announce('gate');
      else this.say('locked');
    }
    // The yard runs along +X. The gate's leaves are as long as this, so they shut clear of the player.
    if (position[0] > gate.position[0] + ESCAPE_METRES) {
      this.escaped = true;
      this.stalker.appear([gate.position[0] - 1, 0, gate.position[2]], position);
      this.#announce('escaped');
    }
  }

  #haunt(seconds: number): void {
    const { creature, room, rooms } = this.#level;
    const { stalker } = this;
    const player = this.#player;
    const haunt = this.#level.roomAt(creature.position);
    if (!haunt?.visible) creature.visible = false;
    if (this.escaped) return;
    if (!creature.visible) {
      this.#caged = false;
      if (room !== rooms[0] && this.#unwatched(room.lair)) stalker.appear(room.lair, player.position);
      return;
    }

    stalker.sense();
    if (this.#caged) {
      stalker.walkTo(HIDING_PLACE, seconds * 2, []);
      creature.visible = floorDistance(creature.position, HIDING_PLACE) > 0.1;
      return;
    }
    stalker.walkTo(player.position, seconds, player.obstacles);
    if (stalker.lit || floorDistance(creature.position, player.position) > CATCH_METRES) return;
    creature.visible = false;
    player.standAt(room.entrance);
    this.darkness = 1;
    this.catches++;
    this.#announce('caught');
  }

  /** Far enough off, and behind the player's back. */
  #unwatched(place: Vec3): boolean {
    const { position, headingRadians } = this.#player;
    const ahead =
      (position[0] - place[0]) * Math.sin(headingRadians) +
      (position[2] - place[2]) * Math.cos(headingRadians);
    return ahead < 0 && floorDistance(place, position) > AMBUSH_METRES;
  }
}
