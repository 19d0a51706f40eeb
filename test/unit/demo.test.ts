import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { inspectGeometry } from 'gloam';
import { describe, expect, test } from 'vitest';
import { summarise } from '../../xr-demos/budget/results.ts';
import { floorDistance, move } from '../../xr-demos/game/collision.ts';
import { Keyboard } from '../../xr-demos/game/keyboard.ts';
import { Player } from '../../xr-demos/game/player.ts';
import { Story } from '../../xr-demos/game/story.ts';
import { Level } from '../../xr-demos/level/level.ts';
import { createMaterials } from '../../xr-demos/level/materials.ts';
import { contains } from '../../xr-demos/level/room.ts';
import { stage, tourOf, viewOf } from '../../xr-demos/level/tour.ts';
import { meshesOf } from '../../xr-demos/shared/models.ts';
import { OFF, readSettings, writeSettings } from '../../xr-demos/shared/settings.ts';

const materials = await createMaterials();

/** A game whose light meter says `lux`, played in frames of one length. */
function newGame(lux: number, frameSeconds: number) {
  const level = new Level(materials);
  const player = new Player(level.scene);
  const meter = { lux };
  const story = new Story(level, player, async (points) => points.map(() => meter.lux));
  const cues: string[] = [];
  story.onCue = (cue) => cues.push(cue);
  const wait = async (seconds: number) => {
    for (let left = seconds; left > 1e-6; left -= frameSeconds) {
      story.update(frameSeconds);
      await null;
    }
  };
  const walkTo = async (goal: number[]) => {
    for (let left = 20; left > 0 && floorDistance(player.position, goal) > 0.05; left -= frameSeconds) {
      player.standAt({ eye: [player.position[0], 1.6, player.position[2]], target: goal });
      player.walk(0, Math.min(2.2 * frameSeconds, floorDistance(player.position, goal)));
      await wait(frameSeconds);
    }
    return floorDistance(player.position, goal);
  };
  const beyondGate = [level.gate.position[0] + 4, 1.6, level.gate.position[2]];
  return { level, player, story, meter, cues, wait, walkTo, beyondGate };
}

describe('the level', () => {
  const level = new Level(materials);

  test('has closed casters, but for the cut-out fence', () => {
    const casters = new Set(meshesOf(level.root).flatMap((mesh) => (mesh.castShadow ? [mesh.geometry] : [])));
    const open = [...casters].filter((geometry) => inspectGeometry(geometry).openEdges > 0);
    expect(casters.size).toBeGreaterThan(30);
    expect(open.map(({ name }) => name)).toEqual(['fence']);
  });

  test('shows a room only to those in it, or at its open door', () => {
    const shownFrom = (eye) => {
      stage(level, eye, 0);
      return level.rooms.filter((room) => room.visible).map(({ name }) => name);
    };
    expect(shownFrom(viewOf(level, 'crypt').eye)).toEqual(['crypt']);
    expect(shownFrom(level.rooms[2].entrance.eye)).toEqual(['corridor', 'crypt']);
  });

  test('lets no stride, however long, through a wall or the shut gate', () => {
    const stride = fc.double({ min: -30, max: 30, noNaN: true });
    const strides = fc.array(fc.tuple(stride, stride), { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(fc.constantFrom(...tourOf(level)), strides, ({ eye }, steps) => {
        const position = [...eye];
        stage(level, eye, 0);
        const { obstacles } = level;
        for (const [x, z] of steps) {
          move(position, x, z, obstacles);
          expect(level.roomAt(position)).toBeDefined();
          expect(obstacles.some((area) => contains(area, position))).toBe(false);
          expect(position[0]).toBeLessThan(level.gate.position[0]);
        }
      }),
      { seed: 8, numRuns: 300 },
    );
  });
});

describe('the story', () => {
  test.each([1 / 72, 1])('runs along the tour to its ending in frames of %f s', async (frameSeconds) => {
    const { level, story, cues, walkTo, beyondGate } = newGame(5, frameSeconds);
    for (const { eye } of tourOf(level)) expect(await walkTo(eye), `${eye}`).toBeLessThan(0.06);
    expect(story.escaped).toBe(false);
    await walkTo(beyondGate);
    expect(cues.filter((cue) => cue !== 'blackout')).toEqual(['key', 'gate', 'escaped']);
    expect(story.stalker.walkedMetres).toBe(0);
  });

  test('keeps the gate shut without the key', async () => {
    const { level, player, story, walkTo, beyondGate } = newGame(5, 0.1);
    player.standAt(level.rooms[3].entrance);
    expect(await walkTo(beyondGate)).toBeGreaterThan(4);
    expect(story.caption).toMatch(/^Locked/);
    expect(story.escaped).toBe(false);
  });

  test.each(['corridor', 'crypt', 'yard'])(
    'in the %s the creature comes only while it is unlit',
    async (name) => {
      const { level, player, story, meter, cues, wait } = newGame(5, 0.1);
      const room = level.rooms.find((each) => each.name === name);
      player.standAt(room.stop([0, 1.6, -7], [0, 1.6, -20]));
      await wait(5);
      expect(level.creature.visible).toBe(true);
      expect(level.creature.position).toEqual(room.lair);

      meter.lux = 0;
      await wait(1);
      meter.lux = 5;
      await wait(0.3);
      const frozenAt = [...level.creature.position];
      expect(floorDistance(frozenAt, room.lair)).toBeGreaterThan(1);
      await wait(5);
      expect(level.creature.position).toEqual(frozenAt);

      meter.lux = 0;
      for (let i = 0; i < 200 && !cues.includes('caught'); i++) await wait(0.1);
      expect(story.darkness).toBe(1);
      expect(floorDistance(player.position, room.entrance.eye)).toBe(0);
    },
  );
});

test('a key moves the player by how long it was held, whenever the frames fall', () => {
  const walked = (framesMs: number[]) => {
    const target = new EventTarget();
    const keyboard = new Keyboard(target);
    const player = new Player(new Level(materials).scene);
    const send = (type: string, timeStamp: number) =>
      target.dispatchEvent(
        Object.defineProperties(new Event(type), {
          code: { value: 'KeyW' },
          timeStamp: { value: timeStamp },
        }),
      );
    const events = [[100, 'keydown'], [600, 'keyup'], ...framesMs.map((ms) => [ms, 'frame'])];
    for (const [ms, type] of events.sort((a, b) => a[0] - b[0])) {
      if (type === 'frame') keyboard.steer(player, ms, 1);
      else send(type, ms);
    }
    return -player.position[2];
  };
  expect(walked([2000])).toBeCloseTo(1.1);
  expect(walked(Array.from({ length: 60 }, (_, i) => i * 14))).toBeCloseTo(1.1);
});

test('settings go to the URL and come back, and a bad one gets a sentence', () => {
  const choices = { view: ['lit', 'mask'], stereo: OFF, samples: [4, 1] };
  const values = { view: 'lit', stereo: true, samples: 1 };
  const complaints: string[] = [];
  const read = (query: string) => readSettings(choices, query, (sentence) => complaints.push(sentence));
  expect(writeSettings(choices, values, '?view=mask&other=x')).toBe('other=x&stereo=1&samples=1');
  expect(read('?stereo=1&samples=1')).toEqual(values);
  expect(read('?stereo&samples=1&view=constructor')).toEqual(values);
  expect(complaints).toEqual(['The address sets view to "constructor". Use one of: lit, mask.']);
});

test('a flight is summarised by the slower of CPU and GPU', () => {
  const samples = Array.from({ length: 100 }, (_, i) => ({
    cpuMs: 9,
    gpuMs: (i + 1) / 5,
    passMs: i < 10 ? { maps: 2 } : {},
  }));
  expect(summarise('auto', samples)).toEqual({
    shadows: 'auto',
    frames: 100,
    p50Ms: 10,
    p95Ms: 19,
    p99Ms: 19.8,
    missedFrames: { 72: 31, 90: 45, 120: 100 },
    passes: { maps: { p50Ms: 0, p95Ms: 2, p99Ms: 2 } },
  });
});

test('the minimal example is under 40 lines', () => {
  const text = readFileSync(new URL('../../xr-demos/minimal.ts', import.meta.url), 'utf8');
  expect(text.split('\n').length).toBeLessThan(40);
});
