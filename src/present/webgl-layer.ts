import type { View, Viewport } from '../frame/view.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Limits } from '../pacing/ladder.ts';
import type { Painter } from '../painter.ts';
import type { ReprojectionPass } from '../passes/reprojection.ts';
import type { FrameTarget } from '../passes/target.ts';
import { GpuCanvas } from './gpu-canvas.ts';
import { type LayerPresenter, loadReprojection, remainingScale } from './layer.ts';
import { setViewport } from './views.ts';
import { WebglQuad } from './webgl-quad.ts';

const CONTEXT_OPTIONS = { xrCompatible: true, antialias: false, alpha: false, depth: false };

/** For sessions without WebGPU: draws the eyes side by side on a WebGPU canvas, and carries that to WebGL. */
export class WebglLayerPresenter implements LayerPresenter {
  readonly kind = 'webgl-layer';
  readonly layer: XRWebGLLayer;
  readonly renderState: XRRenderStateInit;
  readonly submitsMotion = false;
  /** It would reach only the quad. */
  readonly offersFoveation = false;
  readonly #session: XRSession;
  readonly #gpu: Gpu;
  readonly #painter: Painter;
  readonly #gl: WebGL2RenderingContext;
  readonly #quad: WebglQuad;
  readonly #picture = createCanvas();
  readonly #depth: { pass: ReprojectionPass; surface: GpuCanvas } | null;
  readonly #views: View[] = [];
  /** Where each of `#views` goes in the layer. */
  readonly #destinations: Viewport[] = [];
  readonly #targets: FrameTarget[];
  readonly #listening = new AbortController();

  /** `onLost` is called if the WebGL context is, after which this presenter shows nothing. */
  static async create(session: XRSession, painter: Painter, onLost: () => void): Promise<LayerPresenter> {
    const gl = document
      .createElement('canvas')
      .getContext('webgl2', CONTEXT_OPTIONS) as WebGL2RenderingContext | null;
    if (!gl) throw new Error('this browser gave no WebGL2 context');
    try {
      await gl.makeXRCompatible?.();
      // Only a layer with depth can say whether the compositor would use it.
      let layer = new XRWebGLLayer(session, gl, { antialias: false, depth: true });
      const usesDepth = layer.ignoreDepthValues === false;
      if (!usesDepth) layer = new XRWebGLLayer(session, gl, { antialias: false, depth: false });
      const quad = new WebglQuad(gl, usesDepth);
      const depthPass = usesDepth ? await loadReprojection(painter.backend.stores, ['packed']) : null;
      return new WebglLayerPresenter(session, painter, gl, layer, quad, depthPass, onLost);
    } catch (error) {
      release(gl);
      throw error;
    }
  }

  private constructor(
    session: XRSession,
    painter: Painter,
    gl: WebGL2RenderingContext,
    layer: XRWebGLLayer,
    quad: WebglQuad,
    depthPass: ReprojectionPass | null,
    onLost: () => void,
  ) {
    this.layer = layer;
    this.renderState = { baseLayer: layer };
    this.#session = session;
    const { gpu } = painter;
    this.#gpu = gpu;
    this.#painter = painter;
    this.#gl = gl;
    this.#quad = quad;
    this.#depth = depthPass && { pass: depthPass, surface: createCanvas() };
    this.#targets = [{ views: this.#views, finish: this.#finish } as unknown as FrameTarget];
    gl.canvas.addEventListener('webglcontextlost', onLost, { signal: this.#listening.signal });
  }

  get submitsDepth(): boolean {
    return this.#depth !== null;
  }

  begin(
    eyes: readonly XRView[],
    views: readonly View[],
    { renderScale }: Readonly<Limits>,
  ): readonly FrameTarget[] {
    const { layer } = this;
    if (this.#session.renderState.baseLayer !== layer || this.#gl.isContextLost()) return [];
    const maxScale = this.#gpu.device.limits.maxTextureDimension2D / layer.framebufferWidth;
    let count = 0;
    let width = 0;
    let height = 0;
    for (let i = 0; i < views.length; i++) {
      const to = layer.getViewport(eyes[i]);
      if (!to || to.width < 1 || to.height < 1) continue;
      const scale = Math.min(remainingScale(renderScale, to.height, layer.framebufferHeight), maxScale);
      const { viewport } = views[i];
      setViewport(viewport, width, 0, Math.floor(to.width * scale) || 1, Math.floor(to.height * scale) || 1);
      width += viewport.width;
      height = Math.max(height, viewport.height);
      this.#views[count] = views[i];
      this.#destinations[count++] = to;
    }
    this.#views.length = count;
    if (count === 0) return [];

    const target = this.#targets[0];
    this.#picture.resize(width, height);
    target.width = width;
    target.height = height;
    target.color = this.#picture.view(this.#gpu);
    return this.#targets;
  }

  present(): void {
    this.#quad.upload(0, this.#picture.canvas);
    if (this.#depth) this.#quad.upload(1, this.#depth.surface.canvas);
    this.#draw();
  }

  /**
   * A compositor that gets nothing reprojects the last frame, which beats showing it at a pose it was not
   * drawn for. Emulators and the polyfill have no compositor, nor a framebuffer, and would flash black.
   */
  skip(): void {
    if (!this.layer.framebuffer && this.#views.length > 0) this.#draw();
  }

  dispose(): void {
    this.#listening.abort();
    this.#picture.dispose();
    this.#depth?.surface.dispose();
    this.#depth?.pass.destroy();
    release(this.#gl);
  }

  #draw(): void {
    this.#quad.bind(this.layer.framebuffer);
    for (let i = 0; i < this.#views.length; i++)
      this.#quad.draw(this.#views[i].viewport, this.#destinations[i]);
  }

  readonly #finish = (commands: Commands, { width, height }: FrameTarget): void => {
    // WebGL's part, which `present` will do: the upload reads and writes each canvas, and the quad reads it
    // again and fills the layer.
    const bytesPerPixel = this.#depth ? 8 : 4;
    const canvasBytes = width * height * bytesPerPixel;
    const layerBytes = this.layer.framebufferWidth * this.layer.framebufferHeight * bytesPerPixel;
    commands.countTraffic(2 * canvasBytes, canvasBytes + layerBytes);

    if (!this.#depth) return;
    const { pass, surface } = this.#depth;
    const { plan } = this.#painter;
    const { batches } = this.#painter.backend;
    surface.resize(width, height);
    pass.prepare(plan, batches.targets, this.#session.renderState);
    pass.encodePacked(commands, batches.targets[0], surface.view(this.#gpu));
  };
}

/** To upload an 'opaque' canvas, Chromium clears its alpha and draws a snapshot. Alpha is 1 here anyway. */
function createCanvas(): GpuCanvas {
  return new GpuCanvas(document.createElement('canvas'), 'premultiplied');
}

/** A page may hold only a few contexts, and the garbage collector is in no hurry to free them. */
function release(gl: WebGL2RenderingContext): void {
  gl.getExtension('WEBGL_lose_context')?.loseContext();
}
