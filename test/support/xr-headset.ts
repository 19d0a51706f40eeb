// Runs in the page: a WebXR runtime that has the quirks that iwer lacks, and shows a frame only when told to.
import type { View } from 'gloam';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { trafficOf, watchTraffic } from './traffic.ts';
import { demand, GpuBindingDouble, type Submission, watchWebgpu } from './xr-binding.ts';
import { WebglLayerDouble } from './xr-webgl-layer.ts';
import { imitateWebkit } from './xr-webkit.ts';

export interface Headset {
  /** Posed in the reference space. They may change between frames, in number too. */
  views: Pick<View, 'worldFromView' | 'clipFromView'>[];
  /** Pixels per eye. */
  width: number;
  height: number;
  /** The optional features that it grants. */
  features: string[];
  usesDepth?: boolean;
  /** Gives projections with depth from −1 to 1 even to a WebGPU session. */
  glProjections?: boolean;
  /** Viewports are this many times the size of the texture. */
  oversize?: number;
  /** As visionOS: passes that draw to the layer are squeezed from the viewport to the texture. */
  foveated?: boolean;
  /** The `fixedFoveation` that a WebGPU layer starts with. */
  foveation?: number;
  /** As Safari: `motionVectorTexture` throws. Given in a page's first headset, it changes WebGPU too. */
  webkit?: boolean;
  /** A `visibilitymaskchange` that fires once, as soon as the session has been handed over. */
  mask?: object;
  /** The size of the depth and motion textures, as a share of the colour one's. */
  depthScale?: number;
  /** View descriptors name an sRGB format. */
  srgb?: boolean;
  scalesViewports?: boolean;
  /** `getViewSubImage` throws for this many frames. */
  refusedFrames?: number;
  /** A session cannot move to another GPU device. */
  oneDevice?: boolean;
  untracked?: boolean;
}

let headset: Headset;
let active: SessionDouble | null = null;

export class RigidTransformDouble {
  constructor(position = { x: 0, y: 0, z: 0 }, orientation = { x: 0, y: 0, z: 0, w: 1 }) {
    this.position = new Vector3().copy(position);
    this.orientation = new Quaternion().copy(orientation).normalize();
    this.matrix = Float32Array.from(
      new Matrix4().compose(this.position, this.orientation, new Vector3(1, 1, 1)).elements,
    );
  }
}

function transformOf(matrix: number[]): RigidTransformDouble {
  const [position, orientation] = [new Vector3(), new Quaternion()];
  new Matrix4().fromArray(matrix).decompose(position, orientation, new Vector3());
  return new RigidTransformDouble(position, orientation);
}

class SessionDouble extends EventTarget {
  headset = headset;
  ended = false;
  frames = 0;
  frameRate = 72;
  visibilityState = 'visible';
  inputSources = [];
  renderState = { depthNear: 0.1, depthFar: 1000, baseLayer: null, layers: [] };
  space = new EventTarget();
  #pending = {};
  #callbacks = [];

  constructor(asked: string[]) {
    super();
    this.enabledFeatures = ['viewer', 'local', ...asked.filter((name) => headset.features.includes(name))];
  }

  async requestReferenceSpace(type: string) {
    demand(this.enabledFeatures.includes(type), `There is no ${type} space.`, 'NotSupportedError');
    return this.space;
  }

  updateRenderState(state) {
    demand(!this.ended, 'The session has ended.');
    demand(
      !(state.baseLayer && this.enabledFeatures.includes('webgpu')),
      'A WebGPU session has no base layer.',
    );
    for (const layer of state.layers ?? [])
      demand(layer.session === this, 'The layer is of another session.');
    for (const depth of [state.depthNear, state.depthFar])
      demand(Number.isFinite(depth ?? 0), 'Not finite.', 'TypeError');
    Object.assign(this.#pending, state);
  }

  requestAnimationFrame(callback) {
    return this.#callbacks.push(callback);
  }

  async end() {
    demand(!this.ended, 'The session has ended.');
    this.ended = true;
    active = null;
    await new Promise((resolve) => setTimeout(resolve));
    this.dispatchEvent(new Event('end'));
  }

  setVisibility(state: string) {
    this.visibilityState = state;
    this.dispatchEvent(new Event('visibilitychange'));
  }

  sendMask(mask: object) {
    this.dispatchEvent(Object.assign(new Event('visibilitymaskchange'), mask));
  }

  /** Shows a frame, `refreshes` after the last. Resolves with what was drawn, or null if nothing was. */
  async step(refreshes = 1): Promise<Submission | null> {
    this.renderState = { ...this.renderState, ...this.#pending };
    this.#pending = {};
    const layer = this.renderState.baseLayer ?? this.renderState.layers[0];
    this.frames += refreshes;
    const frame = {
      session: this,
      active: true,
      predictedDisplayTime: (this.frames * 1000) / this.frameRate,
    };
    const views = this.headset.views.map((view, index) => this.#view(frame, view, index));
    frame.getViewerPose = (space) => {
      demand(frame.active && space === this.space, 'The frame is over, or the space is of another session.');
      return this.headset.untracked ? null : { transform: views[0].transform, views };
    };
    const foveation = layer.fixedFoveation;
    const traffic = trafficOf(() => {
      // The callback's own time is deliberately of no use.
      for (const callback of this.#callbacks.splice(0)) callback(0, frame);
    });
    frame.active = false;
    const images = await layer.submit(views.map((view) => view.lockViewport()));
    return images && { ...images, traffic, foveation };
  }

  #view(frame, { worldFromView, clipFromView }, index: number) {
    const { width, height, glProjections, scalesViewports } = this.headset;
    const { depthNear: near, depthFar: far } = this.renderState;
    const projectionMatrix = Float32Array.from(clipFromView);
    const fromZero = this.enabledFeatures.includes('webgpu') && !glProjections;
    projectionMatrix[10] = (fromZero ? far : far + near) / (near - far);
    projectionMatrix[14] = ((fromZero ? 1 : 2) * far * near) / (near - far);
    let scale = 1;
    let viewport = null;
    return {
      frame,
      index,
      eye: ['left', 'right'][index] ?? 'none',
      projectionMatrix,
      transform: transformOf(worldFromView),
      requestViewportScale: scalesViewports ? (wanted) => (scale = wanted) : undefined,
      lockViewport: () =>
        (viewport ??= { width: Math.round(width * scale), height: Math.round(height * scale) }),
    };
  }
}

/** The first call must come before the renderer is made. Later ones change what the next session gets. */
export function installHeadset(next: Headset): Headset {
  if (!headset) {
    watchTraffic();
    watchWebgpu();
    if (next.webkit) imitateWebkit();
    const xr = {
      isSessionSupported: async (mode) => mode === 'immersive-vr',
      requestSession(mode, { requiredFeatures = [], optionalFeatures = [] } = {}) {
        demand(!active, 'A session is running.');
        demand(
          mode === 'immersive-vr' && requiredFeatures.every((name) => headset.features.includes(name)),
          'Unsupported.',
          'NotSupportedError',
        );
        active = new SessionDouble([...requiredFeatures, ...optionalFeatures]);
        const granted = Promise.resolve(active);
        // The second step runs just after the caller has resumed.
        if (headset.mask) granted.then((session) => queueMicrotask(() => session.sendMask(headset.mask)));
        return granted;
      },
    };
    Object.defineProperty(navigator, 'xr', { value: xr });
    Object.defineProperty(navigator, 'vendor', {
      get: () => (headset.foveated ? 'Apple Computer, Inc.' : ''),
    });
    Object.assign(globalThis, {
      XRGPUBinding: GpuBindingDouble,
      XRWebGLLayer: WebglLayerDouble,
      XRRigidTransform: RigidTransformDouble,
    });
    // The browser's own would look for a real headset.
    WebGL2RenderingContext.prototype.makeXRCompatible = async () => {};
  }
  headset = next;
  return headset;
}
