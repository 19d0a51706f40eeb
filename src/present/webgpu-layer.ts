import type { View, Viewport } from '../frame/view.ts';
import { MAX_VIEWS } from '../generated/layouts.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { allOf } from '../gpu/program.ts';
import type { Limits } from '../pacing/ladder.ts';
import type { Painter } from '../painter.ts';
import { CopyPass } from '../passes/copy.ts';
import type { ReprojectionPass } from '../passes/reprojection.ts';
import { type FrameTarget, LAYER_DEPTH_FORMAT, type LayerRegion } from '../passes/target.ts';
import { type GpuBinding, type GpuSubImage, gpuBindingClass } from './binding.ts';
import { Foveation } from './foveation.ts';
import { type LayerPresenter, loadReprojection, remainingScale } from './layer.ts';
import { setViewport } from './views.ts';

interface Passes {
  copy: CopyPass;
  reprojection: ReprojectionPass | null;
}

/** One view's part of the layer, for one frame. The runtime destroys the textures afterwards. */
interface Eye {
  image: GpuSubImage;
  descriptor: GPUTextureViewDescriptor;
  /** Where passes that draw to the colour texture put the view. */
  viewport: Viewport;
  /** An earlier view lies in the same image. */
  shared: boolean;
  target: FrameTarget & { views: View[] };
}

/** Draws each eye straight into its layer of the compositor's texture, or beside it where that cannot work. */
export class WebgpuLayerPresenter implements LayerPresenter {
  readonly kind = 'webgpu-layer';
  readonly layer: XRProjectionLayer;
  readonly renderState: XRRenderStateInit;
  readonly #session: XRSession;
  readonly #gpu: Gpu;
  readonly #painter: Painter;
  readonly #grantsMotion: boolean;
  readonly #binding: GpuBinding;
  readonly #passes: Passes;
  readonly #foveation: Foveation;
  /** Dawn on Qualcomm resolves into any array layer but the first by way of a temporary texture. */
  readonly #resolvesByCopy: boolean;
  /**
   * On visionOS every pass that draws to the layer is foveated: viewports are in a larger space of their own,
   * and pixels no longer line up with offscreen textures. Nothing but the vendor says so beforehand.
   */
  readonly #warped = navigator.vendor.startsWith('Apple');
  readonly #eyes: Eye[];
  readonly #targets: FrameTarget[] = [];
  /** Whether the layer's images can be this frame's targets as they are laid out, and whether they then are. */
  #fits = true;
  #direct = true;
  offersFoveation = false;
  /** A session may grant space warp, and then give no textures for it. */
  submitsMotion = false;

  static async create(session: XRSession, painter: Painter): Promise<LayerPresenter> {
    const { gpu } = painter;
    const Binding = gpuBindingClass();
    if (!Binding) throw new Error('the session is for WebGPU, but there is no XRGPUBinding');
    const binding = new Binding(session, gpu.device);
    // Every runtime must take both canvas formats, and keeping to the canvas's saves compiling all pipelines twice.
    const { colorFormat } = gpu;
    const warps = grantsMotion(session);
    let usesDepth = warps || (binding.usesDepthValues ?? true);
    let layer = binding.createProjectionLayer(
      usesDepth ? { colorFormat, depthStencilFormat: LAYER_DEPTH_FORMAT } : { colorFormat },
    );
    // Where the binding does not say whether the compositor would use depth, only a layer that has it can.
    if (!warps && binding.usesDepthValues === undefined && layer.ignoreDepthValues) {
      usesDepth = false;
      layer.destroy?.();
      layer = binding.createProjectionLayer({ colorFormat });
    }
    const passes = await allOf({
      copy: CopyPass.create(gpu),
      reprojection: usesDepth
        ? loadReprojection(painter.backend.stores, warps ? ['depth', 'motion'] : ['depth'])
        : null,
    });
    return new WebgpuLayerPresenter(session, painter, binding, layer, passes);
  }

  private constructor(
    session: XRSession,
    painter: Painter,
    binding: GpuBinding,
    layer: XRProjectionLayer,
    passes: Passes,
  ) {
    this.layer = layer;
    this.renderState = { layers: [layer] };
    this.#session = session;
    const { gpu } = painter;
    this.#gpu = gpu;
    this.#painter = painter;
    this.#grantsMotion = grantsMotion(session);
    this.#binding = binding;
    this.#passes = passes;
    this.#eyes = Array.from({ length: MAX_VIEWS }, (_, index) => {
      const settle = (readsScreen: boolean): void => this.#settle(index, readsScreen);
      const finish = (commands: Commands): void => this.#finish(index, commands);
      return { viewport: {}, target: { views: [], settle, finish } } as unknown as Eye;
    });
    this.#foveation = new Foveation(layer);
    this.#resolvesByCopy = gpu.samples > 1 && gpu.device.adapterInfo?.vendor === 'qualcomm';
  }

  get submitsDepth(): boolean {
    return this.#passes.reprojection !== null;
  }

  begin(
    xrViews: readonly XRView[],
    views: readonly View[],
    limits: Readonly<Limits>,
  ): readonly FrameTarget[] {
    const targets = this.#targets;
    targets.length = 0;
    // A new render state takes effect between frames, and until then the layer has no images.
    const { layers } = this.#session.renderState;
    if (layers && !layers.includes(this.layer)) return targets;

    let fits = !this.#warped;
    let width = 1;
    let height = 1;
    for (let i = 0; i < views.length; i++) {
      const image = this.#binding.getViewSubImage(this.layer, xrViews[i]);
      const { colorTexture: texture, viewport: given } = image;
      if (given.width < 1 || given.height < 1) continue;
      const eye = this.#eyes[targets.length];
      const before: Eye | undefined = this.#eyes[targets.length - 1];
      eye.image = image;
      eye.descriptor = image.getViewDescriptor();
      eye.shared =
        before?.image.colorTexture === texture &&
        before.descriptor.baseArrayLayer === eye.descriptor.baseArrayLayer;
      eye.target.views[0] = views[i];
      targets.push(eye.target);

      const fitWidth = Math.min(given.width, texture.width - (this.#warped ? 0 : given.x));
      const fitHeight = Math.min(given.height, texture.height - (this.#warped ? 0 : given.y));
      if (this.#warped) setViewport(eye.viewport, given.x, given.y, given.width, given.height);
      else setViewport(eye.viewport, given.x, given.y, fitWidth, fitHeight);
      const scale = remainingScale(limits.renderScale, fitHeight, texture.height);
      width = Math.max(width, Math.round(fitWidth * scale));
      height = Math.max(height, Math.round(fitHeight * scale));
      const first = this.#eyes[0].image.colorTexture;
      fits &&= scale === 1 && !eye.shared && formatOf(eye) === this.#gpu.colorFormat;
      fits &&= texture.width === first.width && texture.height === first.height;
    }

    this.#fits = fits;
    this.submitsMotion =
      targets.length > 0 && this.#grantsMotion && !!this.#eyes[0].image.motionVectorTexture;
    // A foveated copy blurs the picture, and saves nothing.
    this.#foveation.asked = fits ? limits.foveation : 0;
    for (let i = 0; i < targets.length; i++) {
      const { image, viewport, target } = this.#eyes[i];
      target.width = fits ? image.colorTexture.width : width;
      target.height = fits ? image.colorTexture.height : height;
      if (fits) Object.assign(target.views[0].viewport, viewport);
      else setViewport(target.views[0].viewport, 0, 0, width, height);
    }
    return targets;
  }

  cut(): void {
    this.#passes.reprojection?.forget();
  }

  dispose(): void {
    this.#passes.copy.destroy();
    this.#passes.reprojection?.destroy();
    this.layer.destroy?.();
  }

  #settle(index: number, readsScreen: boolean): void {
    const { image, descriptor, target } = this.#eyes[index];
    const { picture } = this.#passes.copy;
    if (index === 0) {
      const misaligned = readsScreen && this.#foveation.inForce;
      this.#direct = this.#fits && !misaligned;
      this.offersFoveation = this.#fits && !readsScreen && this.#foveation.supported;
      if (!this.#warped) this.#foveation.follow(readsScreen);
      picture.resize(this.#direct ? 1 : target.width, this.#direct ? 1 : target.height);
    }
    target.color = this.#direct ? image.colorTexture.createView(descriptor) : picture.view;
  }

  #finish(index: number, commands: Commands): void {
    const eye = this.#eyes[index];
    const { image, target } = eye;
    const { copy, reprojection } = this.#passes;
    if (!this.#direct) {
      const to = regionOf(eye, image.colorTexture);
      // A picture that stands in for the layer's image is laid out like it, and goes across whole.
      if (this.#fits) setViewport(to.viewport, 0, 0, target.width, target.height);
      copy.encode(commands, to, formatOf(eye).endsWith('-srgb'));
    } else if (this.#resolvesByCopy && eye.descriptor.baseArrayLayer) {
      const bytes = target.width * target.height * 4;
      commands.countTraffic(bytes, bytes);
    }

    if (!reprojection || !image.depthStencilTexture) return;
    const { plan } = this.#painter;
    const { batches } = this.#painter.backend;
    if (index === 0) reprojection.prepare(plan, batches.targets, this.#session.renderState);
    const depth = regionOf(eye, image.depthStencilTexture);
    const motion = this.submitsMotion && image.motionVectorTexture;
    if (motion)
      reprojection.encodeMotion(commands, batches.targets[index], regionOf(eye, motion).view, depth);
    else reprojection.encodeDepth(commands, batches.targets[index], depth);
  }
}

/** Without it `motionVectorTexture` must not even be read: in WebKit that aborts the process. */
function grantsMotion(session: XRSession): boolean {
  return session.enabledFeatures?.includes('space-warp') ?? false;
}

function formatOf({ descriptor, image }: Eye): GPUTextureFormat {
  return descriptor.format ?? image.colorTexture.format;
}

/** The eye's place in one of its textures, which may be smaller than the colour one. */
function regionOf({ image, descriptor, viewport, shared }: Eye, texture: GPUTexture): LayerRegion {
  const { colorTexture } = image;
  const scaleX = texture.width / colorTexture.width;
  const scaleY = texture.height / colorTexture.height;
  return {
    // A format in the descriptor is the colour texture's.
    view: texture.createView(texture === colorTexture ? descriptor : { ...descriptor, format: undefined }),
    viewport: {
      x: viewport.x * scaleX,
      y: viewport.y * scaleY,
      width: viewport.width * scaleX,
      height: viewport.height * scaleY,
    },
    keep: shared,
    pixels: texture.width * texture.height,
  };
}
