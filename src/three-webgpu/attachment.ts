import {
  type Node,
  REVISION,
  type RenderTarget,
  type Scene,
  Vector4,
  type WebGPURenderer,
} from 'three/webgpu';
import { GloamError } from '../errors.ts';
import { GpuTexture } from '../gpu/texture.ts';
import type { MaskPainter } from '../mask/mask-painter.ts';
import { Attachment, type Connection } from '../plugin/attachment.ts';
import type { Stage } from '../plugin/layout.ts';
import type { ShadowLight } from '../plugin/lights.ts';
import { MaskNodes } from './nodes.ts';

const FORMAT = 'rgba8unorm';
/** Before it, a light keeps the first shadow node that it was drawn with. */
const FIRST_REVISION = 187;

type NodeShadow = { shadowNode?: Node };

/** Draws the mask on WebGPURenderer's own device, and gives each light a shadow node that reads it. */
export class WebgpuAttachment extends Attachment<WebGPURenderer> {
  readonly #taken = new Map<ShadowLight, Node>();
  readonly #viewport = new Vector4();
  readonly #stage: Stage = { width: 1, height: 1, pixelRatio: 1 };
  #mask!: GpuTexture;
  #nodes!: MaskNodes;

  protected async connect(): Promise<Connection> {
    if (Number.parseInt(REVISION, 10) < FIRST_REVISION) {
      const message = `The AnalyticLightNode of three.js r${REVISION} cannot change its shadow node. Use r${FIRST_REVISION} or later.`;
      throw new GloamError('invalid-argument', message);
    }
    await this.renderer.init();
    const { device } = this.renderer.backend as { device?: GPUDevice };
    if (device) return { device, colorFormat: FORMAT, isMultisampled: this.renderer.samples > 1 };
    const message =
      'The renderer is running on WebGL. Use a browser with WebGPU, and leave `forceWebGL` off.';
    throw new GloamError('webgpu-unavailable', message);
  }

  protected hook({ gpu }: MaskPainter): void {
    const { renderer, root } = this;
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.#mask = new GpuTexture(gpu, { label: 'resolved shadow mask', format: FORMAT, usage });
    this.#nodes = new MaskNodes(this.#mask.texture, this.layout, () => this.hasMask);

    // The scene's own hook is the one moment at which the XR camera is posed and no pass has begun. The app may
    // set it at any time, so ours is there only during a render.
    let theirs = root.onBeforeRender;
    const ours: Scene['onBeforeRender'] = (...given) => {
      theirs.apply(root, given);
      this.drawMask(given[2], this.#measure(given[3] as unknown as RenderTarget | null));
    };
    this.wrap(renderer, 'render', (render) => (scene, camera) => {
      if (scene !== root || root.onBeforeRender === ours) return render.call(renderer, scene, camera);
      theirs = root.onBeforeRender;
      root.onBeforeRender = ours;
      try {
        return render.call(renderer, scene, camera);
      } finally {
        if (root.onBeforeRender === ours) root.onBeforeRender = theirs;
      }
    });
  }

  /** A light with a shadow node of the app's, such as cascades, keeps it. */
  protected accepts(light: ShadowLight): boolean {
    return (light.shadow as NodeShadow).shadowNode === this.#taken.get(light);
  }

  protected acquire(width: number, height: number): GPUTextureView {
    if (this.#mask.resize(width, height)) {
      this.#nodes.replace(this.#mask.texture);
      // three.js does not look again at the textures of an object that has not changed.
      this.#releaseAll();
    }
    return this.#mask.view;
  }

  protected present(): void {
    const { sources } = this.casters;
    for (const light of sources) if (!this.#taken.has(light)) this.#take(light);
    if (this.#taken.size === sources.length) return;
    for (const light of this.#taken.keys()) if (!sources.includes(light)) this.#release(light);
  }

  protected changeHands(): void {
    if (!this.inCharge) this.#releaseAll();
  }

  protected disconnect(): void {
    this.#releaseAll();
    this.#nodes?.dispose();
  }

  #measure(target: RenderTarget | null): Stage {
    const stage = this.#stage;
    const pixelRatio = this.renderer.getPixelRatio();
    const { width, height } = target?.viewport ?? this.renderer.getViewport(this.#viewport);
    stage.width = target ? width : width * pixelRatio;
    stage.height = target ? height : height * pixelRatio;
    // The target that the renderer draws to before tone mapping stands for the canvas.
    stage.pixelRatio = !target || 'isPostProcessingRenderTarget' in target ? pixelRatio : 1;
    return stage;
  }

  #take(light: ShadowLight): void {
    const node = this.#nodes.shadowOf(light, () => this.casters.sources.indexOf(light));
    this.#taken.set(light, node);
    (light.shadow as NodeShadow).shadowNode = node;
    rebuildShadow(light);
  }

  #release(light: ShadowLight): void {
    if (this.accepts(light)) delete (light.shadow as NodeShadow).shadowNode;
    this.#taken.delete(light);
    rebuildShadow(light);
  }

  #releaseAll(): void {
    for (const light of this.#taken.keys()) this.#release(light);
  }
}

/** On hearing this, the light's node frees its shadow, and the materials that it lights are built again. */
function rebuildShadow(light: ShadowLight): void {
  light.dispatchEvent({ type: 'dispose' } as never);
}
