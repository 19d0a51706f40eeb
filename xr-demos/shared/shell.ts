// What the pages have in common: a renderer, the buttons and settings that drive it, and its errors.
import {
  createRenderer,
  DEBUG_VIEWS,
  type FrameCallback,
  type Renderer,
  type Scene,
  SHADOW_MODES,
} from 'gloam';
import GUI from 'lil-gui';
import { clearProblem, element, showProblem } from './dom.ts';
import { Meters } from './meters.ts';
import { isSoftwareGpu } from './report.ts';
import { type Choices, OFF, readSettings, type Values, writeSettings } from './settings.ts';

export const RENDERER_CHOICES = {
  view: DEBUG_VIEWS,
  shadows: SHADOW_MODES,
  stereo: OFF,
  governor: ['auto', true, false],
  stats: OFF,
  samples: ['auto', 4, 1],
  pixelRatio: ['auto', 2, 1.5, 1, 0.75, 0.5, 0.25, 0.125],
} as const;

type Common = Values<typeof RENDERER_CHOICES>;

function labelled(options: Choices[string]): Record<string, unknown> {
  // The space keeps numbers in their order: an object puts keys that are whole numbers first.
  return Object.fromEntries(
    options.map((option) => [typeof option === 'boolean' ? (option ? 'on' : 'off') : `${option} `, option]),
  );
}

interface Hardware {
  renderer: Renderer;
  samples: 1 | 4;
  /** The GPU is emulated on the CPU. */
  software: boolean;
}

export class Shell<C extends Choices> implements Hardware {
  readonly renderer: Renderer;
  readonly samples: 1 | 4;
  readonly software: boolean;
  readonly canvas: HTMLCanvasElement = element('view');
  readonly settings: Values<C> & Common;
  readonly gui: GUI;
  /** Hears of every change of settings, and of display. */
  onApply: () => void = () => {};
  readonly #choices: Choices;
  readonly #meters: Meters;

  /** `choices` are the settings that the page offers. `fixed` sets those of the renderer that it does not. */
  static async open<C extends Choices>(choices: C, fixed: Partial<Common> = {}): Promise<Shell<C>> {
    const settings: Values<C> & Common = {
      ...readSettings(RENDERER_CHOICES, '', showProblem),
      ...fixed,
      ...readSettings(choices, location.search, showProblem),
    };
    const software = await isSoftwareGpu();
    const asked: Common['samples'] = settings.samples;
    // On a CPU, four samples triple the cost of shadows.
    const samples = asked !== 'auto' ? asked : software ? 1 : 4;
    const renderer = await createRenderer({ canvas: element<HTMLCanvasElement>('view'), samples });
    return new Shell({ renderer, samples, software }, choices, settings);
  }

  private constructor({ renderer, samples, software }: Hardware, choices: C, settings: Values<C> & Common) {
    this.renderer = renderer;
    this.samples = samples;
    this.software = software;
    this.settings = settings;
    this.#choices = choices;
    this.#meters = new Meters(renderer);
    this.gui = this.#createMenu();
    this.#wireButtons();
    renderer.on('error', showProblem);
    renderer.on('sessionstart', () => this.apply());
    renderer.on('sessionend', () => this.apply());
    addEventListener('resize', () => this.#fitCanvas());
    this.apply();
  }

  /** Call after changing `settings`. */
  apply(): void {
    const { renderer } = this;
    const { view, shadows, stereo, governor, stats }: Common = this.settings;
    Object.assign(renderer, { view, shadows, stereo });
    // No rung brings a software GPU near 60 Hz, so on the page it keeps its picture unless asked not to.
    renderer.governor.enabled = governor === 'auto' ? !this.software || renderer.session !== null : governor;
    this.#fitCanvas();
    element('meters').hidden = !stats;
    for (const button of document.querySelectorAll<HTMLElement>('[data-toggle]')) {
      button.ariaPressed = String(this.settings[button.dataset.toggle as string]);
    }
    for (const controller of this.gui.controllers) controller.updateDisplay();
    const url = new URL(location.href);
    url.search = writeSettings(this.#choices, this.settings, url.search);
    history.replaceState(null, '', url);
    this.onApply();
  }

  /** Resolves once the first picture is there. */
  async start(scene: Scene, callback: FrameCallback): Promise<void> {
    const { renderer } = this;
    await renderer.prepare(scene);
    await new Promise<void>((drawing) => {
      renderer.start(scene, (frame) => {
        drawing();
        this.#meters.measure(this.settings.stats, scene.camera, () => callback(frame));
      });
    });
    await renderer.finished();
  }

  #createMenu(): GUI {
    const gui = new GUI({ container: element('settings'), title: 'Settings' });
    for (const [name, options] of Object.entries(this.#choices)) {
      const settings: Record<string, unknown> = this.settings;
      const control =
        typeof options[0] === 'boolean'
          ? gui.add(settings, name)
          : gui.add(settings, name, labelled(options));
      control.name(name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)).onChange(() => {
        this.apply();
        // A renderer keeps its sample count for life.
        if (name === 'samples') location.reload();
      });
    }
    if ('governor' in this.#choices) gui.add(this.renderer.stats, 'rung').listen().disable();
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
