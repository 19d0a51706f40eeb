// Tries a session: times it with one volume light and with two, and then shows the results until it is left.
import { type Frame, GloamError, type Renderer } from 'gloam';
import { percentile } from '../shared/statistics.ts';
import { Panel } from './panel.ts';
import { type Report, type SessionReport, summarise } from './report.ts';
import { LIGHT_COUNTS, TimedScene } from './timing.ts';
import { EYE } from './trials.ts';

/** Times arrive up to three frames late. */
const WARM_UP_FRAMES = 4;
const LEAST_FRAMES = 5;
const LEAST_SECONDS = 1;

export class SessionTrial {
  readonly #renderer: Renderer;
  readonly #report: Report;
  readonly #onChange: () => void;
  readonly #timed = new TimedScene();
  readonly #panel = new Panel();
  #timesMs: number[] = [];
  #sinceMs = 0;
  #hasDrawn = false;

  constructor(renderer: Renderer, report: Report, onChange: () => void) {
    this.#renderer = renderer;
    this.#report = report;
    this.#onChange = onChange;
    const { scene } = this.#timed;
    scene.rig.position = [EYE[0], 0, EYE[2]];
    scene.camera.add(this.#panel);
    // Enough to make out the stage where no lamp reaches.
    scene.ambient.sky = [0.02, 0.02, 0.02];
    renderer.on('sessionstart', ({ session }) =>
      session.addEventListener('select', () => this.#leaveIfDone()),
    );
    renderer.on('sessionend', ({ reason }) => this.#ended(reason === 'error'));
  }

  /** Call from a click. */
  async enter(): Promise<void> {
    const renderer = this.#renderer;
    this.#report.session = { outcome: 'running', note: '', timings: [] };
    this.#timesMs = [];
    this.#hasDrawn = false;
    this.#timed.show(LIGHT_COUNTS[0], 0);
    this.#update({});
    renderer.setSize(2, 2);
    renderer.start(this.#timed.scene, (frame) => frame.xrFrame && this.#step(frame));
    try {
      await renderer.enterVR();
    } catch (error) {
      renderer.stop();
      const isDeclined = error instanceof GloamError && ['xr-unavailable', 'xr-refused'].includes(error.code);
      this.#update({ outcome: isDeclined ? 'not tried' : 'fail', note: (error as Error).message });
    }
  }

  /** Call when the report has changed. */
  repaint(): void {
    const isRunning = this.#report.session.outcome === 'running';
    this.#panel.write(
      summarise(this.#report),
      isRunning ? 'Timing…' : 'Pull the trigger, or pinch, to leave',
    );
  }

  #step({ time }: Frame): void {
    const { stats, session } = this.#renderer;
    const { timings } = this.#report.session;
    if (!this.#hasDrawn) {
      this.#hasDrawn = true;
      this.#update({
        presenter: stats.presenter,
        refreshHertz: session?.frameRate,
        features: session?.enabledFeatures,
      });
    }
    const volumeLights: number | undefined = LIGHT_COUNTS[timings.length];
    this.#timed.show(volumeLights ?? 2, time);
    if (!volumeLights) return;

    // The CPU and the GPU overlap, so a frame takes the longer of the two.
    const frames = this.#timesMs.push(Math.max(stats.cpuMs, stats.gpuMs)) - WARM_UP_FRAMES;
    if (frames <= 0) this.#sinceMs = performance.now();
    if (frames < LEAST_FRAMES || performance.now() - this.#sinceMs < LEAST_SECONDS * 1000) return;
    timings.push({ volumeLights, frameMs: percentile(this.#timesMs.slice(WARM_UP_FRAMES), 0.5), frames });
    this.#timesMs = [];
    if (timings.length < LIGHT_COUNTS.length) this.#update({});
    else this.#update({ outcome: this.#report.errors.length > 0 ? 'fail' : 'pass' });
  }

  #leaveIfDone(): void {
    if (this.#report.session.outcome !== 'running') this.#renderer.exitVR();
  }

  #ended(isError: boolean): void {
    this.#renderer.stop();
    if (isError) this.#update({ outcome: 'fail', note: 'An error ended it.' });
    else if (!this.#hasDrawn) this.#update({ outcome: 'fail', note: 'It ended before any frame was drawn.' });
    else if (this.#report.session.outcome === 'running') this.#update({ outcome: 'left early' });
  }

  #update(changes: Partial<SessionReport>): void {
    Object.assign(this.#report.session, changes);
    this.#onChange();
  }
}
