// The half of the benchmark that runs in the browser. Node opens a row, times rounds of it, and closes it.
import type { Pixels } from 'gloam';
import { TorusKnotGeometry } from 'three';
import { prepareGeometry, shadowBytes } from '../src/geometry/prepare.ts';
import { Judge, MAP_TOLERANCE_PIXELS, VOLUME_TOLERANCE_PIXELS } from '../test/support/judge.ts';
import { fromThree } from '../test/support/shapes.ts';
import { surfacesOfThree } from '../test/support/surfaces.ts';
import { wrongPerMillion } from '../test/support/tally.ts';
import { stereoViews } from '../test/support/views.ts';
import { toPng } from '../tools/png.ts';
import { playCpuVolumes } from './engines/cpu-volumes.ts';
import { createLight, playGloam } from './engines/gloam.ts';
import { type Assignment, type Counts, keep, type Player } from './engines/player.ts';
import { loadScene, playThree } from './engines/three.ts';
import type { Preparation, Timing, Wrongness } from './results.ts';
import type { EngineName, Row } from './rows.ts';
import { createWorkload, lightPosition, type Workload } from './workloads.ts';

const PLAY: Record<EngineName, (assignment: Assignment) => Promise<Player>> = {
  gloam: playGloam,
  'cpu-volumes': playCpuVolumes,
  'three-webgl': playThree,
  'three-webgpu': playThree,
  babylon: async (assignment) => (await import('./engines/babylon.ts')).playBabylon(assignment),
};
/** Below this, an 8-bit picture cannot tell half the light from none. */
const DIMMEST_JUDGED = 12;

let open: (Assignment & { player: Player })[] = [];
let frame = 0;
const workloads = new Map<string, Promise<Workload>>();

/** three.js draws shadow maps and poses skins only once in each of the browser's frames. */
const nextBrowserFrame = (): Promise<number> => new Promise(requestAnimationFrame);

export async function describeAdapter(): Promise<string> {
  const info = (await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' }))?.info;
  return [info?.vendor, info?.architecture, info?.description].join(' ').trim();
}

export async function openRow(row: Row, modelsUrl: string): Promise<void> {
  for (const entrant of row.entrants) {
    const workload = await keep(workloads, entrant.scene, () => createWorkload(entrant.scene, modelsUrl));
    const views = stereoViews({ ...workload.head, width: row.width, height: row.height });
    const assignment = { row, entrant, workload, views };
    open.push({ ...assignment, player: await PLAY[entrant.engine](assignment) });
  }
}

export function closeRow(): void {
  for (const { player } of open) player.dispose();
  open = [];
}

async function time({ row, player }: (typeof open)[number]): Promise<Timing> {
  await nextBrowserFrame();
  const startMs = performance.now();
  player.draw(row.moving ? frame : 0);
  const cpuMs = performance.now() - startMs;
  await player.finish();
  return { frameMs: performance.now() - startMs, cpuMs };
}

/** One frame of each entrant. Who goes first rotates. */
export async function timeRound(): Promise<Timing[]> {
  frame++;
  const timings: Timing[] = [];
  for (let turn = 0; turn < open.length; turn++) {
    const index = (frame + turn) % open.length;
    timings[index] = await time(open[index]);
  }
  return timings;
}

export async function drawFrames(index: number, count: number): Promise<void> {
  for (const end = frame + count; frame < end; frame++) await time(open[index]);
}

/** Every entrant draws in each of the browser's frames, untimed. */
export async function rehearse(count: number): Promise<void> {
  for (const end = frame + count; frame < end; frame++) {
    await nextBrowserFrame();
    for (const { player } of open) player.draw(frame);
    for (const { player } of open) await player.finish();
  }
}

/** At least that many frames, and more where they are short. */
export async function warmUp(index: number, count: number): Promise<void> {
  await drawFrames(index, 1);
  await open[index].player.settle?.();
  const endMs = performance.now() + 400;
  await drawFrames(index, count);
  while (performance.now() < endMs) await drawFrames(index, 1);
}

export async function countsOf(index: number): Promise<Counts> {
  return open[index].player.counts();
}

async function pictureOf(player: Player): Promise<Pixels> {
  await nextBrowserFrame();
  return player.picture(0);
}

export async function pngOf(index: number): Promise<string> {
  return toPng(await pictureOf(open[index].player));
}

/** A peer has no mask. A pixel is in shadow where the first light's shadows take half its light or more. */
async function peerMask(shadowed: Player, shadowless: Player): Promise<[Pixels, (pixel: number) => boolean]> {
  shadowed.keepFirstLightOnly?.();
  shadowless.keepFirstLightOnly?.();
  const [dark, bright] = [await pictureOf(shadowed), await pictureOf(shadowless)];
  const halfInSrgb = 0.5 ** (1 / 2.2);
  const data = dark.data.map((value, i) => (value < halfInSrgb * bright.data[i] ? 0 : 255));
  return [
    { width: dark.width, height: dark.height, data },
    (pixel) => bright.data[pixel * 4] < DIMMEST_JUDGED,
  ];
}

function leftEye({ width, height, data }: Pixels): Pixels {
  const half = new Uint8Array(data.length / 2);
  for (let y = 0; y < height; y++)
    half.set(data.subarray(y * width * 4, (y + 0.5) * width * 4), y * width * 2);
  return { width: width / 2, height, data: half };
}

/** Judges the first light in the left eye. It dims the peers' other lights, so it comes last. */
export async function judgeRow(): Promise<(Wrongness | undefined)[]> {
  const { workload, views, row } = open[0];
  const { scene, pose } = await loadScene(workload);
  pose(0);
  const light = createLight({ ...workload.lights[0], position: lightPosition(workload.lights[0], 0) });
  const judge = new Judge(surfacesOfThree(scene), light, views.slice(0, 1));

  const results: (Wrongness | undefined)[] = [];
  for (const [index, { entrant, player }] of open.entries()) {
    if (entrant.shadows === 'off') continue;
    const shadowless = open.find(
      (other) => other.entrant.engine === entrant.engine && other.entrant.shadows === 'off',
    );
    const [mask, tooDim] = player.mask
      ? [await player.mask(0)]
      : await peerMask(player, shadowless?.player as Player);
    const skip = tooDim && ((pixel: number) => tooDim(pixel + Math.floor(pixel / row.width) * row.width));
    const rate = (tolerance: number): number => wrongPerMillion(judge.judge(leftEye(mask), tolerance, skip));
    results[index] = { quarterPixel: rate(VOLUME_TOLERANCE_PIXELS), wholePixel: rate(MAP_TOLERANCE_PIXELS) };
  }
  return results;
}

/** A smooth closed mesh of 100,000 triangles and one of 1,000,000, in turns. */
export function timePreparation(rounds: number): Preparation[] {
  const knot = (along: number, around: number) =>
    fromThree(new TorusKnotGeometry(1, 0.3, along, around)).data;
  const meshes = [knot(625, 80), knot(2000, 250)];
  // A cold first run of the smaller one would flatter the ratio.
  for (let i = 0; i < 2; i++) prepareGeometry(meshes[0]);
  const results = meshes.map(({ indices }) => ({
    triangles: indices.length / 3,
    ms: [] as number[],
    shadowBytes: 0,
  }));
  for (let round = 0; round < rounds; round++) {
    meshes.forEach((mesh, i) => {
      const startMs = performance.now();
      const prepared = prepareGeometry(mesh);
      results[i].ms.push(performance.now() - startMs);
      results[i].shadowBytes = shadowBytes(prepared);
    });
  }
  return results;
}
