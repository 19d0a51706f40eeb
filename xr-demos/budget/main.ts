// Flies the level on this device, on the page or in a headset, and reports whether it holds 72, 90 and 120 Hz.
import type { Renderer } from 'gloam';
import { Player } from '../game/player.ts';
import { createLevel, HEADSET_QUALITY } from '../level/level.ts';
import { along, stage, tourOf } from '../level/tour.ts';
import { createTable, element, pauseAt, runPage } from '../shared/dom.ts';
import { nameGpu, saveJson } from '../shared/report.ts';
import { RENDERER_CHOICES, Shell } from '../shared/shell.ts';
import { Visor } from '../shared/visor.ts';
import { Flights, TECHNIQUES } from './flight.ts';
import { REFRESH_RATES, type Result, type Spread } from './results.ts';

const CHOICES = {
  frames: ['auto', 5, 15, 120, 900, 3000],
  stereo: RENDERER_CHOICES.stereo,
  samples: RENDERER_CHOICES.samples,
  pixelRatio: RENDERER_CHOICES.pixelRatio,
} as const;

const FRAMES = { hardware: 900, software: 15 };
/** How far the lamps and the fan move in one flight. */
const LEVEL_SECONDS = 12.5;

function tablesOf(results: Result[]): HTMLTableElement[] {
  const header = ['p50', 'p95', 'p99'];
  const cells = ({ p50Ms, p95Ms, p99Ms }: Spread): number[] => [p50Ms, p95Ms, p99Ms];
  const passes = results.flatMap(({ shadows, passes }) =>
    Object.entries(passes).map(([pass, spread]) => [`${shadows}: ${pass}`, ...cells(spread)]),
  );
  return [
    createTable(
      'Frame, ms',
      ['Shadows', ...header],
      results.map((result) => [result.shadows, ...cells(result)]),
    ),
    createTable(
      'Missed frames',
      ['Shadows', ...REFRESH_RATES.map((hertz) => `${hertz} Hz`), 'Of'],
      results.map(({ shadows, missedFrames, frames }) => [shadows, ...Object.values(missedFrames), frames]),
    ),
    createTable('Passes, ms', ['Pass', ...header], passes.length > 0 ? passes : [['This GPU has no timers']]),
  ];
}

function describeDevice(renderer: Renderer, canvas: HTMLCanvasElement): object {
  const { stats, session } = renderer;
  const layer = session?.renderState.baseLayer;
  return {
    userAgent: navigator.userAgent,
    gpu: nameGpu(renderer),
    presenter: stats.presenter,
    refreshHertz: session?.frameRate,
    pixels: session
      ? layer && [layer.framebufferWidth, layer.framebufferHeight]
      : [canvas.width, canvas.height],
  };
}

runPage(async () => {
  const shell = await Shell.open(CHOICES, { governor: false });
  const level = await createLevel(pauseAt);
  const { renderer, settings, samples } = shell;
  const { scene } = level;
  const path = tourOf(level);
  const passenger = new Player(scene);
  const visor = new Visor();
  scene.camera.add(visor);
  renderer.quality = HEADSET_QUALITY;

  const saveButton = element<HTMLButtonElement>('save');
  let flights: Flights;
  let lastStop = -1;
  const run = (): void => {
    const { frames } = settings;
    flights = new Flights(frames !== 'auto' ? frames : FRAMES[shell.software ? 'software' : 'hardware']);
    saveButton.disabled = true;
    element('report').replaceChildren();
  };
  const finish = (): void => {
    const stereo = settings.stereo || renderer.session !== null;
    const report = { ...describeDevice(renderer, shell.canvas), samples, stereo, results: flights.results };
    saveButton.disabled = false;
    saveButton.onclick = () => saveJson('gloam-budget.json', report);
    // The tables are on the page.
    renderer.exitVR();
  };
  run();
  element('run').onclick = run;
  // Frames of different sizes must not end up in one result.
  shell.onApply = () => flights.technique && run();
  addEventListener('resize', shell.onApply);
  renderer.on('sessionstart', run);
  renderer.on('sessionend', () => passenger.forgetHead());

  await shell.start(scene, ({ xrFrame, deltaTime }) => {
    if (flights.record(renderer.stats)) {
      element('report').replaceChildren(...tablesOf(flights.results));
      if (!flights.technique) finish();
    }
    const { technique, share, results } = flights;
    // Being flown makes people ill, so a headset jumps from stop to stop.
    const stop = xrFrame ? Math.floor(share * path.length) : -1;
    const view = xrFrame ? path[stop] : along(path, share);
    if (xrFrame) passenger.followHead();
    if (!xrFrame || stop !== lastStop) passenger.standAt(view);
    lastStop = stop;
    passenger.placeRig(false);
    stage(level, view.eye, share * LEVEL_SECONDS);

    if (renderer.shadows !== (technique ?? 'auto')) {
      renderer.shadows = technique ?? 'auto';
      // A single frame ends the cross-fade, during which both techniques would be paid for.
      renderer.render(scene);
    }
    const status = technique ? `Flight ${results.length + 1} of ${TECHNIQUES.length}: ${technique}` : 'Done';
    if (element('caption').textContent !== status) element('caption').textContent = status;
    visor.show(xrFrame ? status : '', 0, 0, deltaTime);
  });
});
