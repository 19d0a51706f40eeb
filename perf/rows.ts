// What the benchmark runs. The entrants of one row take turns, frame by frame, so they share any noise.

export const PEERS = ['three-webgl', 'three-webgpu', 'babylon'] as const;
export const ENGINES = ['gloam', ...PEERS, 'cpu-volumes'] as const;
export const CUBE_COUNTS = [8, 20, 50, 100, 200, 2000, 20_000] as const;
export const MAP_SIZE = 1024;

export type EngineName = (typeof ENGINES)[number];
export type SceneName =
  | 'dungeon'
  | 'hall'
  | 'hall-400k'
  | 'hall-1m'
  | 'ten-halls'
  | 'characters'
  | 'landscape'
  | 'tube'
  | 'flashlight'
  | 'dungeon-flashlight'
  | `candles-${8 | 64}`
  | `cubes-${number}`;

export interface Entrant {
  engine: EngineName;
  shadows: 'auto' | 'volume' | 'map' | 'off';
  scene: SceneName;
  /** What Gloam has switched on. */
  effect?:
    | 'beams'
    | 'ao'
    | 'contact'
    | 'capsules'
    | 'walls'
    | 'insets'
    | 'far'
    | 'long cascades'
    | 'hard edges';
}

export interface Row {
  id: string;
  /** Which table shows it. */
  kind: 'peers' | 'sweep' | 'scaling' | 'main-thread' | 'scratch' | 'candles' | 'effects';
  entrants: Entrant[];
  /** Per eye. */
  width: number;
  height: number;
  samples: 1 | 4;
  mapSize: number;
  moving: boolean;
  /** Whether to judge each entrant's shadows against ray casting. */
  judged: boolean;
  /** `--quick` runs only the 'quick' rows, and the 'slow' ones need `--all`. */
  tier: 'quick' | 'usual' | 'slow';
}

function everyEngine(scene: SceneName, withShadowless: boolean): Entrant[] {
  const engines = ['gloam', ...PEERS] as const;
  return [
    { engine: 'gloam', shadows: 'volume', scene },
    ...engines.map((engine): Entrant => ({ engine, shadows: 'map', scene })),
    ...(withShadowless ? engines.map((engine): Entrant => ({ engine, shadows: 'off', scene })) : []),
  ];
}

const volumes = (scene: SceneName, engine: EngineName = 'gloam'): Entrant => ({
  engine,
  shadows: 'volume',
  scene,
});

const candles = (effect?: 'walls'): Entrant[] =>
  ([8, 64] as const).map((count) => ({
    engine: 'gloam',
    shadows: 'auto',
    scene: `candles-${count}`,
    effect,
  }));

/** The frame without any effect, then with each. */
const effects = (scene: SceneName, shadows: Entrant['shadows'], ...names: Entrant['effect'][]): Entrant[] =>
  [undefined, ...names].map((effect) => ({ engine: 'gloam', shadows, scene, effect }));

function row(id: string, kind: Row['kind'], entrants: Entrant[], changes: Partial<Row> = {}): Row {
  const usual = { width: 768, height: 768, samples: 1, mapSize: MAP_SIZE } as const;
  return { id, kind, entrants, ...usual, moving: true, judged: false, tier: 'usual', ...changes };
}

const FLASHLIGHTS = ['flashlight', 'dungeon-flashlight'] as const;
const SCENES = [...FLASHLIGHTS, 'dungeon', 'hall', 'hall-400k', 'characters'] as const;
const QUEST_3 = { samples: 4, width: 1680, height: 1760 } as const;
/** So few pixels that the GPU never holds the main thread up. */
const TINY = { width: 64, height: 64, mapSize: 64 };

export const ROWS: Row[] = [
  ...SCENES.map((scene) =>
    row(`${scene} 1x`, 'peers', everyEngine(scene, true), {
      judged: true,
      tier: scene === 'dungeon' ? 'quick' : 'usual',
    }),
  ),
  ...SCENES.map((scene) =>
    row(`${scene} 4x`, 'peers', everyEngine(scene, scene.endsWith('flashlight')), {
      samples: 4,
      tier: scene === 'hall-400k' || scene === 'characters' ? 'slow' : 'usual',
    }),
  ),
  row('dungeon still', 'peers', everyEngine('dungeon', false), { moving: false }),
  row('dungeon still 4x', 'peers', everyEngine('dungeon', false), { moving: false, samples: 4 }),
  row('dungeon-flashlight quest-3', 'peers', everyEngine('dungeon-flashlight', false), QUEST_3),
  row('dungeon quest-3', 'peers', everyEngine('dungeon', false), { ...QUEST_3, tier: 'slow' }),
  ...CUBE_COUNTS.map((count) =>
    row(`sweep ${count}`, 'sweep', [volumes(`cubes-${count}`), volumes(`cubes-${count}`, 'cpu-volumes')], {
      judged: count === 200,
      tier: count === 200 || count === 2000 ? 'quick' : 'usual',
    }),
  ),
  row('scaling', 'scaling', [volumes('hall'), volumes('hall-400k'), volumes('ten-halls')]),
  row('candles still', 'candles', candles(), { moving: false }),
  row('candles walls', 'candles', candles('walls')),
  row('effects volume', 'effects', effects('flashlight', 'volume', 'beams', 'ao')),
  row('effects map', 'effects', effects('flashlight', 'map', 'beams', 'contact')),
  row('effects crowd', 'effects', effects('characters', 'off', 'capsules')),
  row('effects insets', 'effects', effects('characters', 'map', 'insets')),
  row('effects tube', 'effects', effects('tube', 'map', 'hard edges')),
  row('effects far', 'effects', effects('landscape', 'map', 'far', 'long cascades')),
  row('main-thread', 'main-thread', everyEngine('cubes-2000', false), TINY),
  row('scratch', 'scratch', [volumes('hall-1m')], TINY),
];

export function needsModels({ entrants }: Row): boolean {
  return entrants.some(({ scene }) => scene.startsWith('dungeon') || scene === 'characters');
}
