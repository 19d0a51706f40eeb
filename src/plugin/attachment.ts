// What the plug-ins for three.js's two renderers share: when a mask is drawn, and who is in charge of the lights.
//
//   renderer.render ─► matrices and XR camera ─► [ follow the scene, draw the mask ] ─► three.js's draws read it
import type { Object3D, Camera as ThreeCamera, Scene as ThreeRoot } from 'three';
import { checkChoice, invalid } from '../check.ts';
import { failure, GloamError } from '../errors.ts';
import { createFrameStats } from '../frame/stats.ts';
import { OnDemand } from '../gpu/on-demand.ts';
import { checkLightCount } from '../mask/limits.ts';
import { MaskPainter } from '../mask/mask-painter.ts';
import { countPlanes } from '../mask/resolve.ts';
import type { FrameTarget } from '../passes/target.ts';
import { Context } from '../three/context.ts';
import type { ObjectOptions } from '../three/options.ts';
import { Casters } from './casters.ts';
import type { ExtraModule } from './extras.ts';
import { Layout, type Stage } from './layout.ts';
import type { ShadowLight } from './lights.ts';
import { isLit } from './materials.ts';
import type { Shadows, ShadowsOptions, ShadowsStats } from './shadows.ts';

/**
 * Renders that no mask can serve go without shadows, until this many have come in a row. three.js's maps then take
 * over. A change of hands rebuilds shaders, so it must not happen for a minimap in every frame.
 */
const PATIENCE_RENDERS = 8;

export interface HostRenderer {
  readonly shadowMap: { enabled: boolean };
  render(scene: Object3D, camera: ThreeCamera): unknown;
}

export interface Connection {
  device: GPUDevice;
  colorFormat: GPUTextureFormat;
  /** Whether the renderer is anti-aliased. */
  isMultisampled: boolean;
}

export abstract class Attachment<Renderer extends HostRenderer> implements Shadows {
  enabled = true;
  fallback: GloamError | null = null;
  readonly stats: ShadowsStats = { ...createFrameStats(), bytesCopied: 0 };
  protected readonly renderer: Renderer;
  protected readonly root: ThreeRoot;
  protected readonly casters: Casters;
  protected readonly layout: Layout;
  /** Whether the lights' shadows are Gloam's, and not three.js's. */
  protected inCharge = false;
  readonly #samples: 1 | 4 | undefined;
  readonly #onFallback: (reason: GloamError) => void;
  readonly #onWarning: (message: string) => void;
  readonly #context: Context;
  readonly #posing = this.#onNeed('skinned and morphed meshes', () => import('./posing.ts'));
  readonly #cutouts = this.#onNeed('textures', () => import('./cutouts.ts'));
  readonly #undo: (() => void)[] = [];
  readonly #targets: [FrameTarget];
  readonly #passMs: Record<string, number> = {};
  #timing: OnDemand<void> | undefined;
  #painter: MaskPainter | null = null;
  #closed = false;
  /** How many renders of the scene are under way. A mirror's lies within another. */
  #depth = 0;
  #drewMask = false;
  #unserved = PATIENCE_RENDERS;

  constructor(renderer: Renderer, root: ThreeRoot, options: ShadowsOptions, stepPixels: number) {
    const {
      samples,
      onWarning = (message) => console.warn(`Gloam: ${message}`),
      onFallback = ({ message }) => onWarning(`three.js's own shadows have taken over. ${message}`),
    } = options;
    if (!root?.isScene) throw invalid('scene', 'a three.js Scene', root?.type ?? root);
    if (typeof onWarning !== 'function') throw invalid('onWarning', 'a function', onWarning);
    if (typeof onFallback !== 'function') throw invalid('onFallback', 'a function', onFallback);
    Object.defineProperty(this.stats, 'passMs', { get: () => this.#timePasses() });
    this.renderer = renderer;
    this.root = root;
    this.#context = new Context(onWarning);
    const extras = { posing: this.#posing, cutouts: this.#cutouts };
    this.casters = new Casters(root, (light) => this.accepts(light), this.#context, extras);
    this.layout = new Layout(stepPixels);
    this.#samples = samples === undefined ? samples : checkChoice('samples', samples, [1, 4]);
    this.#onFallback = onFallback;
    this.#onWarning = onWarning;
    this.#targets = [{ views: this.layout.views } as unknown as FrameTarget];
  }

  /** Throws if this renderer cannot have a mask at all. */
  protected abstract connect(): Promise<Connection>;
  /** Has the renderer call `drawMask` in each render of the scene, and read the mask while `inCharge`. */
  protected abstract hook(painter: MaskPainter): void;
  /** Whether Gloam may take a light's shadow. */
  protected abstract accepts(light: ShadowLight): boolean;
  /** Where the next mask is drawn. */
  protected abstract acquire(width: number, height: number): GPUTextureView;
  /** Hands the renderer the mask that has just been drawn. */
  protected abstract present(): void;
  /** Called once `inCharge` has changed. */
  protected abstract changeHands(): void;
  /** Frees what `connect` and `hook` made. It may be called before either, and twice. */
  protected abstract disconnect(): void;

  /** Whether there is a mask for the render that is under way. */
  protected get hasMask(): boolean {
    return this.#drewMask && this.#depth === 1;
  }

  /** It never rejects: whatever goes wrong, three.js's own maps are there. */
  async open(): Promise<this> {
    try {
      const { device, colorFormat, isMultisampled } = await this.connect();
      const samples = this.#samples ?? (isMultisampled ? 4 : 1);
      const spec = { format: 'keyed', colorFormat, samples } as const;
      const report = this.#reporter();
      const painter = await MaskPainter.create(device, spec, this.stats, report, () => this.#cutouts.load());
      this.#painter = painter;
      device.lost.then(({ message }) =>
        this.giveUp(failure('device-lost', 'The WebGPU device was lost', message, 'Attach shadows again.')),
      );
      await this.prepare();
      if (this.#painter) this.#hookAll(painter);
    } catch (cause) {
      this.giveUp(asError(cause));
    }
    // Without it, shaders have no place for a shadow.
    this.renderer.shadowMap.enabled = true;
    return this;
  }

  configure(object: Object3D, options: ObjectOptions): this {
    this.casters.follower.configure(object, options);
    return this;
  }

  async prepare(): Promise<void> {
    if (!this.#painter) return;
    if (this.root.matrixWorldAutoUpdate) this.root.updateMatrixWorld();
    this.casters.follow(null);
    const loading = this.#posing.loading ?? this.#cutouts.loading;
    // The meshes that were waiting for it can be followed only then.
    await (loading ? loading.then(() => this.prepare()) : this.#painter.prepare(this.casters.scene));
  }

  dispose(): void {
    this.#closed = true;
    this.#setInCharge(false);
    this.#drewMask = false;
    for (const undo of this.#undo.splice(0).reverse()) undo();
    this.#painter?.dispose();
    this.#painter = null;
    this.disconnect();
  }

  /** Hands the lights back for good. */
  protected giveUp(reason: GloamError): void {
    if (this.#closed) return;
    this.dispose();
    this.fallback = reason;
    this.#onFallback(reason);
  }

  /** Puts a method of ours in front of one of three.js's, until the end. Others may do the same, in any order. */
  protected wrap<T extends object, K extends keyof T>(
    owner: T,
    name: K,
    create: (inner: T[K]) => T[K],
  ): void {
    const inner = owner[name];
    const outer = create(inner);
    owner[name] = outer;
    this.#undo.push(() => {
      if (owner[name] === outer) owner[name] = inner;
    });
  }

  /** Call when the scene's matrices and the camera are final. `obstacle` is a reason why there can be no mask. */
  protected drawMask(camera: ThreeCamera, stage: Stage, obstacle: GloamError | null = null): void {
    if (this.#depth !== 1) return;
    this.#drewMask = false;
    const { overrideMaterial } = this.root;
    if (!this.#painter || !this.enabled) this.#setInCharge(false);
    else if (obstacle) this.#goWithout(obstacle);
    else if (this.renderer.shadowMap.enabled && (!overrideMaterial || isLit(overrideMaterial))) {
      try {
        this.#paint(this.#painter, camera, stage);
      } catch (cause) {
        this.layout.forgetSize();
        this.#goWithout(asError(cause));
      }
    }
  }

  #paint(painter: MaskPainter, camera: ThreeCamera, stage: Stage): void {
    const { casters, layout } = this;
    const start = performance.now();
    layout.set(camera, stage);
    casters.follow(camera);
    checkLightCount(casters.lights.length);
    if (casters.lights.length > 0 && layout.views.length > 0) {
      const [target] = this.#targets;
      const packing = painter.layoutFor(casters.lights.length);
      const height = layout.height * countPlanes(packing, casters.lights.length);
      layout.planeStep = packing === 'packed' ? 0 : layout.height;
      painter.checkSize(layout.width, height);
      target.width = layout.width;
      target.height = layout.height;
      target.color = this.acquire(layout.width, height);
      painter.render(casters.scene, this.#targets, casters.lights);
      this.present();
      this.#drewMask = true;
    }
    this.stats.cpuMs = performance.now() - start;
    this.#unserved = 0;
    this.fallback = null;
    this.#setInCharge(true);
  }

  #goWithout(reason: GloamError): void {
    if (++this.#unserved <= PATIENCE_RENDERS || this.fallback) return;
    this.#setInCharge(false);
    this.fallback = reason;
    this.#onFallback(reason);
  }

  #setInCharge(inCharge: boolean): void {
    if (inCharge === this.inCharge) return;
    this.inCharge = inCharge;
    this.changeHands();
  }

  #hookAll(painter: MaskPainter): void {
    const renderer: HostRenderer = this.renderer;
    this.wrap(renderer, 'render', (render) => (scene, camera) => {
      const step = Number(scene === this.root);
      this.#depth += step;
      try {
        return render.call(renderer, scene, camera);
      } finally {
        this.#depth -= step;
      }
    });
    this.hook(painter);
  }

  /** Queries and their readback cost every frame, so they start only once the app has looked at the times. */
  #timePasses(): Record<string, number> {
    const backend = this.#painter?.backend;
    this.#timing ??= backend?.stores.onDemand('The GPU timer', async () => {
      const { createTimer } = await import('../gpu/timer.ts');
      if (!this.#closed) backend.commands.timer = createTimer(backend.stores.gpu, this.#passMs);
    });
    this.#timing?.load();
    return this.#passMs;
  }

  /** Without it some meshes would never have shadows, so three.js's maps take over if it fails. */
  #onNeed<T>(what: string, fetch: () => Promise<ExtraModule<T>>): OnDemand<T> {
    const create = async (): Promise<T> => {
      const painter = this.#painter as MaskPainter;
      const { equip, Extra } = await fetch();
      await equip(painter);
      if (this.#closed) painter.dispose();
      return new Extra(this.#context);
    };
    return new OnDemand(create, (cause) =>
      this.giveUp(failure('fetch-failed', `The code for ${what} failed to load`, cause, 'Reload the page.')),
    );
  }

  /** A broken mesh is reported in every frame, and the app hears of it once. */
  #reporter(): (error: GloamError) => void {
    const said = new Set<string>();
    return ({ message }) => {
      if (!said.has(message)) this.#onWarning(message);
      said.add(message);
    };
  }
}

function asError(cause: unknown): GloamError {
  if (cause instanceof GloamError) return cause;
  return failure('gpu-error', 'The shadow mask could not be drawn', cause, 'Update the browser.');
}
