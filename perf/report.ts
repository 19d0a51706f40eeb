import { median, quantile } from '../tools/statistics.ts';
import { type Cell, formatNumber, formatTable } from '../tools/table.ts';
import {
  bestOf,
  findOutcome,
  medianOf,
  type Outcome,
  type Results,
  type RowResult,
  shadowCostMs,
} from './results.ts';
import { PEERS } from './rows.ts';
import { targetsOf } from './targets.ts';

const megabytes = (bytes = Number.NaN): number => bytes / 1e6;

function nameOf({ engine, shadows, counts }: Outcome): string {
  if (engine !== 'gloam') return engine;
  return shadows === 'map' ? `gloam, ${counts.mapSize ?? 0}² maps` : 'gloam, volumes';
}

function techniquesOf({ counts }: Outcome): string {
  const techniques = counts.lights?.map(({ technique }) => technique) ?? [];
  return [...new Set(techniques)]
    .map((name) => `${techniques.filter((each) => each === name).length} ${name}`)
    .join(', ');
}

/** The median, and half the distance between the quartiles. */
function withSpread(samples: number[] = []): string {
  const spread = (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2 / median(samples);
  return samples.length > 0 ? `${formatNumber(median(samples))} ±${(spread * 100).toFixed(0)}%` : '–';
}

const frameMs = (outcome?: Outcome): string => withSpread(outcome?.timings.map((timing) => timing.frameMs));

/** A table with a line for each entrant, or nothing if there is none. Shadowless frames only give shadow costs. */
function section(
  title: string,
  rows: RowResult[],
  columns: Record<string, (outcome: Outcome, row: RowResult) => Cell>,
): string[] {
  const lines = rows.flatMap((row) =>
    row.outcomes
      .filter(({ shadows }) => row.kind !== 'peers' || shadows !== 'off')
      .map((outcome) => Object.values(columns).map((column) => column(outcome, row))),
  );
  return lines.length > 0 ? [`### ${title}`, formatTable(Object.keys(columns), lines)] : [];
}

export function formatReport(results: Results): string {
  const rowsOf = (...kinds: RowResult['kind'][]): RowResult[] =>
    results.rows.filter(({ kind }) => kinds.includes(kind));
  const who = { Row: (_: Outcome, { id }: RowResult) => id, Engine: nameOf };
  // Masks are judged at one sample, in the scene's first row.
  const wrong = ({ engine, shadows, scene }: Outcome): Outcome['wrong'] =>
    results.rows.map((row) => findOutcome(row, { engine, shadows, scene })?.wrong).find(Boolean);
  const sizes = new Set(rowsOf('peers').map(({ width, height }) => `${width}×${height}`));
  const targets = targetsOf(results).map(({ name, measured, atMost }) => {
    const verdict = Number.isNaN(measured) ? 'not measured' : measured <= atMost ? 'met' : 'MISSED';
    return [name, measured, atMost, verdict];
  });
  const preparation = results.preparation.map(({ triangles, ms, shadowBytes }) => [
    triangles,
    withSpread(ms),
    shadowBytes / triangles,
  ]);

  return `${[
    `Measured on ${results.date}: ${results.machine}.`,
    ...section(`Frames, with two eyes of ${[...sizes].join(' or ')}`, rowsOf('peers'), {
      ...who,
      'Frame ms': frameMs,
      '÷ best peer': (outcome, row) => medianOf(outcome) / bestOf(row, PEERS, (peer) => medianOf(peer)),
      'Shadow ms': (outcome, row) => shadowCostMs(row, outcome),
      'Wrong per million, ¼ px': (outcome) => wrong(outcome)?.quarterPixel,
      '1 px': (outcome) => wrong(outcome)?.wholePixel,
    }),
    ...section(
      'Counts that carry over to any GPU',
      rowsOf('peers').filter(({ judged, id }) => judged || id.endsWith('quest-3')),
      {
        ...who,
        Draws: ({ counts }) => counts.drawCalls,
        Dispatches: ({ counts }) => counts.dispatches,
        Passes: ({ counts }) => counts.passes,
        Triangles: ({ counts: { triangles, volumeTriangles, mapTriangles = 0 } }) =>
          volumeTriangles === undefined ? triangles : 2 * (triangles + volumeTriangles) + mapTriangles,
        'Volume fragments per pixel': ({ counts }) => counts.volumeFragmentsPerPixel,
        'MB loaded': ({ counts }) => megabytes(counts.bytesLoaded),
        'MB stored': ({ counts }) => megabytes(counts.bytesStored),
        'MB held': ({ counts }) => megabytes(counts.gpuBytes),
      },
    ),
    ...section('Cube sweep', rowsOf('sweep'), {
      ...who,
      'Frame ms': frameMs,
      'Main thread ms': (outcome) => medianOf(outcome, 'cpuMs'),
      'Volume triangles': ({ counts }) => counts.volumeTriangles,
      'Wrong per million': (outcome) => outcome.wrong?.quarterPixel,
    }),
    ...section('Main thread, with 2,000 objects', rowsOf('main-thread'), {
      Engine: nameOf,
      'Main thread ms': ({ timings }) => withSpread(timings.map(({ cpuMs }) => cpuMs)),
      'KB allocated': ({ allocation }) => allocation && allocation.bytes / 1000,
      'Most of it by': ({ allocation }) => allocation?.sources[0]?.[0] ?? '',
      Draws: ({ counts }) => counts.drawCalls,
    }),
    ...section('Many small lights', rowsOf('candles'), {
      Row: who.Row,
      Lights: ({ counts }) => counts.lights?.length,
      Techniques: techniquesOf,
      'Frame ms': frameMs,
      Draws: ({ counts }) => counts.drawCalls,
      'MB of maps': ({ counts }) => megabytes(counts.mapBytes),
    }),
    ...section('Effects', rowsOf('effects'), {
      Scene: ({ scene }) => scene,
      Shadows: ({ shadows }) => shadows,
      Effect: ({ effect }) => effect ?? 'none',
      'Frame ms': frameMs,
      '÷ frame without': (outcome, row) => medianOf(outcome) / medianOf(row.outcomes[0]),
      Passes: ({ counts }) => counts.passes,
      'Map triangles': ({ counts }) => counts.mapTriangles,
      'MB stored': ({ counts }) => megabytes(counts.bytesStored),
    }),
    ...section('Scaling', rowsOf('scaling', 'scratch'), {
      Scene: ({ scene }) => scene,
      'Pixels per eye': (_, { width, height }) => `${width}×${height}`,
      'Frame ms': frameMs,
      'Triangles in view': ({ counts }) => counts.triangles,
      'Volume triangles': ({ counts }) => counts.volumeTriangles,
      'MB of silhouette scratch': ({ counts }) => megabytes(counts.silhouetteBytes),
    }),
    ...(preparation.length > 0
      ? ['### Preparation', formatTable(['Triangles', 'ms', 'Shadow bytes per triangle'], preparation)]
      : []),
    '### Targets',
    formatTable(['Target', 'Measured', 'At most', 'Verdict'], targets),
  ].join('\n\n')}\n`;
}
