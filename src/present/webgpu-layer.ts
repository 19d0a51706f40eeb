import type { View, Viewport } from '../frame/view.ts';
import { MAX_VIEWS } from '../generated/layouts.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { allOf } from '../gpu/program.ts';
import { CopyPass } from '../passes/copy.ts';
import type { ReprojectionPass } from '../passes/reprojection.ts';
import { type FrameTarget, LAYER_DEPTH_FORMAT, type LayerRegion } from '../passes/target.ts';
import type { Backend, FrameRenderer } from '../renderer.ts';
import { type GpuBinding, type GpuSubImage, gpuBindingClass } from './binding.ts';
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
  readonly #frames: FrameRenderer;
  readonly #grantsMotion: boolean;
  readonly #binding: GpuBinding;
  readonly #passes: Passes;
  /**
   * On visionOS every pass that draws to the layer is foveated: viewports are in a larger space of their own,
   * and pixels no longer line up with the mask. Nothing but the vendor says so beforehand.
   */
  readonly #warped = navigator.vendor.startsWith('Apple');
  readonly #eyes = Array.from(
    { length: MAX_VIEWS },
    () => ({ viewport: {}, target: { views: [] as View[] } }) as Eye,
  );
  readonly #targets: FrameTarget[] = [];
  #direct = true;
  /** A session may grant space warp, and then give no textures for it. */
  submitsMotion = false;

  static async create(session: XRSession, backend: Backend): Promise<LayerPresenter> {
    const { gpu, frames } = backend;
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
        ? loadReprojection(frames.stores, warps ? ['depth', 'motion'] : ['depth'])
        : null,
    });
    return new WebgpuLayerPresenter(session, backend, binding, layer, passes);
  }

  private constructor(
    session: XRSession,
    { gpu, frames }: Backend,
    binding: GpuBinding,
    layer: XRProjectionLayer,
    passes: Passes,
  ) {
    this.layer = layer;
    this.renderState = { layers: [layer] };
    this.#session = session;
    this.#gpu = gpu;
    this.#frames = frames;
    this.#grantsMotion = grantsMotion(session);
    this.#binding = binding;
    this.#passes = passes;
  }

  get submitsDepth(): boolean {
    return this.#passes.reprojection !== null;
  }

  begin(xrViews: readonly XRView[], views: readonly View[], renderScale: number): readonly FrameTarget[] {
    const targets = this.#targets;
    targets.length = 0;
    // A new render state takes effect between frames, and until then the layer has no images.
    const { layers } = this.#session.renderState;
    if (layers && !layers.includes(this.layer)) return targets;

    let direct = !this.#warped;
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
      const scale = remainingScale(renderScale, fitHeight, texture.height);
      width = Math.max(width, Math.round(fitWidth * scale));
      height = Math.max(height, Math.round(fitHeight * scale));
      const first = this.#eyes[0].image.colorTexture;
      direct &&= scale === 1 && !eye.shared && formatOf(eye) === this.#gpu.colorFormat;
      direct &&= texture.width === first.width && texture.height === first.height;
    }

    this.#direct = direct;
    this.submitsMotion =
      targets.length > 0 && this.#grantsMotion && !!this.#eyes[0].image.motionVectorTexture;
    const { picture } = this.#passes.copy;
    picture.resize(direct ? 1 : width, direct ? 1 : height);
    for (let i = 0; i < targets.length; i++) {
      const { image, descriptor, viewport, target } = this.#eyes[i];
      const texture = direct ? image.colorTexture : picture.texture;
      target.width = texture.width;
      target.height = texture.height;
      target.color = direct ? texture.createView(descriptor) : picture.view;
      target.finish = direct && !this.submitsDepth ? undefined : this.#finish;
      if (direct) Object.assign(target.views[0].viewport, viewport);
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

  readonly #finish = (commands: Commands, _: FrameTarget, index: number): void => {
    const eye = this.#eyes[index];
    const { image } = eye;
    const { copy, reprojection } = this.#passes;
    if (!this.#direct)
      copy.encode(commands, regionOf(eye, image.colorTexture), formatOf(eye).endsWith('-srgb'));
    if (!reprojection || !image.depthStencilTexture) return;
    const { plan, surfaces } = this.#frames;
    if (index === 0) reprojection.prepare(plan, surfaces.targets, this.#session.renderState);
    const depth = regionOf(eye, image.depthStencilTexture);
    const motion = this.submitsMotion && image.motionVectorTexture;
    if (motion)
      reprojection.encodeMotion(commands, surfaces.targets[index], regionOf(eye, motion).view, depth);
    else reprojection.encodeDepth(commands, surfaces.targets[index], depth);
  };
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
