// What the pages have in common: a renderer, the buttons and settings that drive it, and its errors.
import { createRenderer, type DebugView, type FrameCallback, type Renderer, type Scene } from 'gloam';
import GUI from 'lil-gui';
import { clearProblem, element, showProblem } from './dom.ts';
import { Meters } from './meters.ts';
import { type Choices, OFF, ON, readSettings, type Values, writeSettings } from './settings.ts';

const VIEWS: DebugView[] = [
  'lit',
  'volumes',
  'overdraw',
  'mask',
  'cascades',
  'atlas',
  'light',
  'depth',
  'normals',
  'albedo',
];

export const RENDERER_CHOICES = {
  view: VIEWS,
  shadows: ['auto', 'volume', 'map', 'off'],
  stereo: OFF,
  governor: ON,
  stats: OFF,
  samples: ['auto', 4, 1],
  pixelRatio: ['auto', 2, 1.5, 1, 0.75, 0.5, 0.25, 0.125],
} as const;

type Common = Values<typeof RENDERER_CHOICES>;

/** On a CPU, four samples triple the cost of shadows. */
async function affordableSamples(): Promise<1 | 4> {
  const adapter = await navigator.gpu?.requestAdapter().catch(() => null);
  return adapter?.info?.isFallbackAdapter ? 1 : 4;
}

export class Shell<C extends Choices> {
  readonly renderer: Renderer;
  readonly canvas: HTMLCanvasElement = element('view');
  readonly settings: Values<C> & Common;
  readonly gui: GUI;
  readonly #choices: Choices;
  readonly #meters: Meters;

  /** `choices` are the settings that the page offers. Those of the renderer that it leaves out keep still. */
  static async open<C extends Choices>(choices: C): Promise<Shell<C>> {
    const settings = {
      ...readSettings(RENDERER_CHOICES, '', showProblem),
      ...readSettings(choices, location.search, showProblem),
    } as Values<C> & Common;
    const asked: Common['samples'] = settings.samples;
    const samples = asked === 'auto' ? await affordableSamples() : asked;
    return new Shell(
      await createRenderer({ canvas: element<HTMLCanvasElement>('view'), samples }),
      choices,
      settings,
    );
  }

  private constructor(renderer: Renderer, choices: C, settings: Values<C> & Common) {
    this.renderer = renderer;
    this.settings = settings;
    this.#choices = choices;
    this.#meters = new Meters(renderer);
    this.gui = this.#createMenu();
    this.#wireButtons();
    renderer.on('error', showProblem);
    addEventListener('resize', () => this.#fitCanvas());
    this.apply();
  }

  /** Call after changing `settings`. */
  apply(): void {
    const { renderer } = this;
    const { view, shadows, stereo, governor, stats }: Common = this.settings;
    Object.assign(renderer, { view, shadows, stereo });
    renderer.governor.enabled = governor;
    this.#fitCanvas();
    element('meters').hidden = !stats;
    for (const button of document.querySelectorAll<HTMLElement>('[data-toggle]')) {
      button.ariaPressed = String(this.settings[button.dataset.toggle as string]);
    }
    for (const controller of this.gui.controllers) controller.updateDisplay();
    const url = new URL(location.href);
    url.search = writeSettings(this.#choices, this.settings, url.search);
    history.replaceState(null, '', url);
  }

  start(scene: Scene, callback: FrameCallback): void {
    this.renderer.start(scene, (frame) => {
      this.#meters.measure(this.settings.stats, scene.camera, () => callback(frame));
    });
  }

  #createMenu(): GUI {
    const gui = new GUI({ container: element('settings'), title: 'Settings' });
    for (const [name, options] of Object.entries(this.#choices)) {
      const settings: Record<string, unknown> = this.settings;
      const control =
        typeof options[0] === 'boolean' ? gui.add(settings, name) : gui.add(settings, name, [...options]);
      control.name(name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)).onChange(() => {
        this.apply();
        // A renderer keeps its sample count for life.
        if (name === 'samples') location.reload();
      });
    }
    gui.add(this.renderer.stats, 'rung').listen().disable();
    return gui;
  }

  #wireButtons(): void {
    const { renderer } = this;
    for (const button of document.querySelectorAll<HTMLElement>('[data-toggle]')) {
      const name = button.dataset.toggle as string;
      button.onclick = () => {
        Object.assign(this.settings, { [name]: !this.settings[name] });
        this.apply();
      };
    }
    element('show-settings').onclick = () => element('settings').toggleAttribute('hidden');

    const vr = element<HTMLButtonElement>('enter-vr');
    if (vr) {
      vr.onclick = () =>
        (renderer.session ? renderer.exitVR() : renderer.enterVR()).then(clearProblem, showProblem);
      renderer.on('sessionstart', () => vr.replaceChildren('Exit VR'));
      renderer.on('sessionend', () => vr.replaceChildren('Enter VR'));
    }
  }

  #fitCanvas(): void {
    const ratio: Common['pixelRatio'] = this.settings.pixelRatio;
    if (ratio === 'auto') {
      this.renderer.setSize();
      return;
    }
    const limit = this.renderer.device.limits.maxTextureDimension2D;
    const pixels = (css: number): number => Math.min(Math.max(Math.round(css * ratio), 2), limit);
    this.renderer.setSize(pixels(this.canvas.clientWidth), pixels(this.canvas.clientHeight));
  }
}
