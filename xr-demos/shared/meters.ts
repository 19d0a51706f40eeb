import { type Renderer, type SceneNode, StatsPanel } from 'gloam';
import Stats from 'stats-gl';
import { element } from './dom.ts';

/** Frame times: stats-gl's graphs on the page, and a card in a headset, which shows no DOM. */
export class Meters {
  readonly #renderer: Renderer;
  readonly #stats = new Stats();
  // The renderer times its own passes, so these two graphs are fed from its stats.
  readonly #graphs = {
    cpuMs: new Stats.Panel('DRAW', '#f0a04b', '#221405'),
    gpuMs: new Stats.Panel('GPU', '#ff0', '#220'),
  };
  readonly #card: StatsPanel;

  constructor(renderer: Renderer) {
    this.#renderer = renderer;
    this.#card = new StatsPanel(renderer, { position: [0, -0.15, -0.6] });
    for (const graph of Object.values(this.#graphs)) this.#stats.addPanel(graph);
    this.#stats.dom.style.position = 'relative';
    element('meters').append(this.#stats.dom);
  }

  /** Runs a frame's own work, and notes what it and the last frame cost. */
  measure(shown: boolean, head: SceneNode, work: () => void): void {
    const { session, stats } = this.#renderer;
    if (!shown || !session) this.#card.dispose();
    else if (this.#card.parent !== head) head.add(this.#card);
    this.#stats.begin();
    work();
    this.#stats.end();
    if (!shown || session) return;
    this.#stats.update();
    const ceilingMs = Math.max(stats.p99Ms, stats.budgetMs);
    for (const field of ['cpuMs', 'gpuMs'] as const) {
      this.#graphs[field].update(stats[field], ceilingMs, 1);
      this.#graphs[field].updateGraph(stats[field], ceilingMs);
    }
  }
}
