// The speeds and sizes that Gloam aims for, each read from one run.
import { median } from '../tools/statistics.ts';
import { bestOf, findOutcome, medianOf, type Results, type RowResult, shadowCostMs } from './results.ts';
import { PEERS } from './rows.ts';

export interface Target {
  name: string;
  /** NaN if the run did not measure it. */
  measured: number;
  atMost: number;
}

const VOLUMES = { engine: 'gloam', shadows: 'volume' } as const;

/** By row. */
const VOLUME_FRAGMENTS = { 'dungeon 1x': 12, 'hall 1x': 8, 'characters 1x': 35, 'dungeon still': 6 };

function againstPeers(scene: string, one?: RowResult, four?: RowResult): Target[] {
  const cost =
    shadowCostMs(one, findOutcome(one, VOLUMES)) / bestOf(one, PEERS, (peer) => shadowCostMs(one, peer));
  return [
    { name: `${scene}, volumes, 1×: shadow cost ÷ best peer's`, measured: cost, atMost: 0.25 },
    { name: `${scene}, volumes, 1×: frame ÷ best peer's`, measured: frameRatio(one, 'volume'), atMost: 0.7 },
    { name: `${scene}, volumes, 4×: frame ÷ best peer's`, measured: frameRatio(four, 'volume'), atMost: 1 },
    { name: `${scene}, equal maps, 1×: frame ÷ best peer's`, measured: frameRatio(one, 'map'), atMost: 0.8 },
    { name: `${scene}, equal maps, 4×: frame ÷ best peer's`, measured: frameRatio(four, 'map'), atMost: 0.8 },
  ];
}

/** Gloam's frame over the fastest of the peers', with the same shadows or with none. */
function frameRatio(row: RowResult | undefined, shadows: 'volume' | 'map' | 'off'): number {
  const ours = findOutcome(row, { engine: 'gloam', shadows });
  // Smaller maps than the peers' would prove nothing.
  if (shadows === 'map' && ours?.counts.mapSize !== row?.mapSize) return Number.NaN;
  const peers = PEERS.map((engine) =>
    findOutcome(row, { engine, shadows: shadows === 'off' ? 'off' : 'map' }),
  );
  return medianOf(ours) / Math.min(...peers.filter(Boolean).map((peer) => medianOf(peer))) || Number.NaN;
}

function withFlashlight(
  level: string,
  one: RowResult | undefined,
  four: RowResult | undefined,
  atMost: [one: number, four: number],
): Target[] {
  const name = (what: string): string => `${level}, ${what}: frame ÷ best peer's`;
  return [
    { name: name('flashlight, 4×'), measured: frameRatio(four, 'volume'), atMost: atMost[1] },
    { name: name('flashlight, 1×'), measured: frameRatio(one, 'volume'), atMost: atMost[0] },
    { name: name('no shadows, 4×'), measured: frameRatio(four, 'off'), atMost: 1 },
    { name: name('no shadows, 1×'), measured: frameRatio(one, 'off'), atMost: 1 },
  ];
}

function manyCandles(name: string, row: RowResult | undefined, atMost: number): Target[] {
  const [few, many] = (['candles-8', 'candles-64'] as const).map((scene) => findOutcome(row, { scene }));
  const unshadowed = many?.counts.lights?.filter(({ technique }) => technique === 'off').length;
  return [
    { name: `64 candles, ${name}: frame ÷ that of 8`, measured: medianOf(many) / medianOf(few), atMost },
    { name: `64 candles, ${name}: lights without shadows`, measured: unshadowed ?? Number.NaN, atMost: 0 },
  ];
}

export function targetsOf({ rows, preparation: [small, large] }: Results): Target[] {
  const row = (id: string): RowResult | undefined => rows.find((each) => each.id === id);
  const objects = findOutcome(row('main-thread'), VOLUMES);
  const threeCpuMs = bestOf(row('main-thread'), ['three-webgl', 'three-webgpu'], (peer) =>
    medianOf(peer, 'cpuMs'),
  );
  const overHall = (scene: 'hall-400k' | 'ten-halls'): number =>
    medianOf(findOutcome(row('scaling'), { scene })) /
    medianOf(findOutcome(row('scaling'), { scene: 'hall' }));
  const target = (name: string, measured: number, atMost: number): Target => ({ name, measured, atMost });
  return [
    ...withFlashlight('dungeon', row('dungeon-flashlight 1x'), row('dungeon-flashlight 4x'), [0.6, 0.9]),
    ...withFlashlight('hall', row('flashlight 1x'), row('flashlight 4x'), [0.85, 1.1]),
    target("dungeon, still maps, 4×: frame ÷ best peer's", frameRatio(row('dungeon still 4x'), 'map'), 1),
    target("dungeon, still maps, 1×: frame ÷ best peer's", frameRatio(row('dungeon still'), 'map'), 1),
    ...['dungeon', 'hall'].flatMap((scene) => againstPeers(scene, row(`${scene} 1x`), row(`${scene} 4x`))),
    ...Object.entries(VOLUME_FRAGMENTS).map(([id, atMost]) =>
      target(
        `${id}: volume fragments a pixel`,
        findOutcome(row(id), VOLUMES)?.counts.volumeFragmentsPerPixel ?? Number.NaN,
        atMost,
      ),
    ),
    target("2,000 objects: main thread ÷ three.js's", medianOf(objects, 'cpuMs') / threeCpuMs, 0.2),
    target('2,000 objects: KB allocated in a frame', (objects?.allocation?.bytes ?? Number.NaN) / 1000, 16),
    ...manyCandles('still', row('candles still'), 3),
    ...manyCandles('moving, with walls', row('candles walls'), 2),
    target("Ten times the triangles: frame ÷ the hall's", overHall('hall-400k'), 4),
    target("Ten times the level: frame ÷ the hall's", overHall('ten-halls'), 1.2),
    target(
      '1,000,000 triangles, 4 lights: MB of silhouette scratch',
      (findOutcome(row('scratch'), VOLUMES)?.counts.silhouetteBytes ?? Number.NaN) / 1e6,
      16,
    ),
    target(
      'Preparing 1,000,000 triangles ÷ preparing 100,000',
      median(large?.ms ?? []) / median(small?.ms ?? []),
      12,
    ),
    target('Bytes of shadow data per triangle', large?.shadowBytes / large?.triangles, 64),
  ];
}
