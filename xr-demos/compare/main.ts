// One view, with volumes left of a line and shadow maps right of it. Each side has a renderer of its own, so
// that neither spoils the other's caches, and they take turns, so that neither is timed waiting for the other.
import { createRenderer, Light, type Renderer, type Scene } from 'gloam';
import { createLevel } from '../level/level.ts';
import { ROOM_NAMES, viewOf, visit } from '../level/tour.ts';
import { createTable, element, pauseAt, runPage, showProblem } from '../shared/dom.ts';
import { OFF } from '../shared/settings.ts';
import { RENDERER_CHOICES, Shell } from '../shared/shell.ts';
import { percentile } from '../shared/statistics.ts';

const CHOICES = {
  room: ROOM_NAMES,
  split: [50, ...Array.from({ length: 101 }, (_, percent) => percent).filter((percent) => percent !== 50)],
  zoom: [1.5, 1, 2, 4],
  mapSize: [1024, 2048, 512, 256],
  filter: ['pcf', 'hard'],
  paused: OFF,
  samples: RENDERER_CHOICES.samples,
  pixelRatio: RENDERER_CHOICES.pixelRatio,
} as const;

const TIMED_FRAMES = 30;
const HALF_HEIGHT_AT_ONE_METRE = 0.58;

class Side {
  readonly renderer: Renderer;
  readonly #title: string;
  readonly #timesMs: number[] = [];

  constructor(title: string, renderer: Renderer) {
    this.#title = title;
    this.renderer = renderer;
  }

  async draw(scene: Scene): Promise<void> {
    const startMs = performance.now();
    this.renderer.render(scene);
    await this.renderer.finished();
    if (this.#timesMs.push(performance.now() - startMs) > TIMED_FRAMES) this.#timesMs.shift();
  }

  forgetTimes(): void {
    this.#timesMs.length = 0;
  }

  report(): HTMLTableElement {
    const { passMs, drawCalls, gpuBytes } = this.renderer.stats;
    const passes = Object.values(passMs);
    return createTable(
      this.#title,
      [],
      [
        ['Median frame, ms', percentile(this.#timesMs, 0.5)],
        ['GPU passes, ms', passes.length > 0 ? passes.reduce((sum, ms) => sum + ms) : 'not timed'],
        ['Draws', drawCalls],
        ['GPU memory, MB', Math.round(gpuBytes / 1e6)],
      ],
    );
  }
}

runPage(async () => {
  const shell = await Shell.open(CHOICES, { shadows: 'map', governor: false });
  const level = await createLevel(pauseAt);
  const { settings, canvas, samples, gui } = shell;
  const { scene } = level;
  const maps = new Side('Shadow maps', shell.renderer);
  const volumes = new Side(
    'Volumes',
    await createRenderer({ canvas: element<HTMLCanvasElement>('left-view'), samples }),
  );
  const sides = [volumes, maps];
  volumes.renderer.shadows = 'volume';
  volumes.renderer.on('error', showProblem);
  // Beams are drawn from maps, which would charge the volumes for them too.
  for (const { renderer } of sides) renderer.quality = { beams: false };
  await Promise.all(sides.map(({ renderer }) => renderer.prepare(scene)));

  const slider = element<HTMLInputElement>('split');
  const placeLine = (): void => document.body.style.setProperty('--split', `${slider.value}%`);
  slider.valueAsNumber = settings.split;
  slider.oninput = placeLine;
  slider.onchange = () => {
    settings.split = slider.valueAsNumber;
    shell.apply();
  };
  placeLine();
  gui.controllers.find(({ property }) => property === 'split')?.hide();
  shell.onApply = () => {
    for (const side of sides) side.forgetTimes();
  };

  let seconds = 0;
  let lastMs = performance.now();
  const drawBoth = async (nowMs: number): Promise<void> => {
    if (!settings.paused) seconds += Math.min(Math.max(nowMs - lastMs, 0) / 1000, 0.25);
    lastMs = nowMs;
    visit(level, viewOf(level, settings.room), seconds);
    scene.camera.fovYRadians = 2 * Math.atan(HALF_HEIGHT_AT_ONE_METRE / settings.zoom);
    scene.traverse((node) => {
      if (node instanceof Light)
        Object.assign(node, { shadowMapSize: settings.mapSize, shadowFilter: settings.filter });
    });
    await maps.draw(scene);
    volumes.renderer.setSize(canvas.width, canvas.height);
    await volumes.draw(scene);
    element('costs').replaceChildren(...sides.map((side) => side.report()));
  };
  const loop = (nowMs: number): void => {
    drawBoth(nowMs)
      .catch(showProblem)
      .then(() => requestAnimationFrame(loop));
  };
  loop(lastMs);
});
