// Finding WebXR, and asking it for a session.
import { checkChoice } from '../check.ts';
import { failure, GloamError } from '../errors.ts';
import { gpuBindingClass } from '../present/binding.ts';

export interface SessionOptions {
  /** 'auto' takes the WebGPU layer where the session grants it. 'webgl' never asks for it. */
  layer?: 'auto' | 'webgl';
  /** Asks the compositor to make every second frame from motion vectors. It needs the WebGPU layer. */
  spaceWarp?: boolean;
  /** Where the rig's origin lies. By default it is on the floor, which is guessed where the headset knows none. */
  referenceSpace?: 'local' | 'local-floor' | 'bounded-floor' | 'unbounded';
  /** More WebXR features to ask for. */
  optionalFeatures?: readonly string[];
}

/** What a lens shows of a view: triangles on the view's plane z = −1. */
export interface VisibilityMask {
  index: number;
  vertices: Float32Array;
  indices: Uint32Array;
}

export interface Grant {
  xr: XRSession;
  referenceSpace?: SessionOptions['referenceSpace'];
  /** The masks that have arrived and not yet been taken, by view. */
  newMasks: Map<number, VisibilityMask>;
}

const SPACES = ['local', 'local-floor', 'bounded-floor', 'unbounded'] as const;

let polyfilling: Promise<void> | null = null;
let polyfilled = false;

/** On a phone without WebXR, starts loading the Cardboard polyfill. Returns a promise only while it loads. */
export function loadPolyfill(): Promise<void> | null {
  if (polyfilling || navigator.xr || !/Android.+Mobile|iPhone|iPod/.test(navigator.userAgent))
    return polyfilling;
  polyfilling = import('webxr-polyfill')
    .then(async ({ default: Polyfill }) => {
      // Left alone, it would fetch a list of screens from a third party. It has one built in.
      new Polyfill({ webvr: false, cardboardConfig: { DPDB_URL: '' } });
      polyfilled = true;
      // It refuses sessions until it has been asked this once.
      await navigator.xr?.isSessionSupported('immersive-vr');
    })
    // `requestSession` reports that there is no WebXR, and the next call tries again.
    .catch(() => {})
    .finally(() => {
      polyfilling = null;
    });
  return polyfilling;
}

/** Whether `enterVR` has a headset, or a phone in a Cardboard viewer, to go to. */
export async function isVRSupported(): Promise<boolean> {
  if (typeof navigator === 'undefined') return false;
  await loadPolyfill();
  return (await navigator.xr?.isSessionSupported('immersive-vr').catch(() => false)) ?? false;
}

/** Reaches the browser before its first `await`, while the user's gesture still counts. */
export async function requestSession(options: SessionOptions): Promise<Grant> {
  const { referenceSpace } = options;
  if (referenceSpace) checkChoice('referenceSpace', referenceSpace, SPACES);
  const loading = loadPolyfill();
  // The polyfill tracks the head with motion events, which iOS sends only once the user has agreed.
  const motion = globalThis.DeviceMotionEvent as { requestPermission?(): Promise<string> } | undefined;
  const permission = loading || polyfilled ? motion?.requestPermission?.().catch(() => 'denied') : undefined;
  if (loading) await loading;
  if (permission && (await permission) === 'denied') {
    const message =
      'VR on a phone needs its motion sensors. Allow motion access for this page, and try again.';
    throw new GloamError('xr-refused', message);
  }
  if (!navigator.xr) {
    const cure = isSecureContext
      ? "Open the page in a headset's browser, or in Chrome or Edge with a headset connected."
      : 'WebXR needs a secure page: open this one over HTTPS or from localhost.';
    throw new GloamError('xr-unavailable', `This browser offers no WebXR. ${cure}`);
  }

  const optionalFeatures = ['local-floor', 'hand-tracking', ...(options.optionalFeatures ?? [])];
  if (referenceSpace) optionalFeatures.push(referenceSpace);
  if (options.layer !== 'webgl' && gpuBindingClass()) {
    optionalFeatures.push('webgpu');
    if (options.spaceWarp) optionalFeatures.push('space-warp');
  }
  try {
    const xr = await navigator.xr.requestSession('immersive-vr', { optionalFeatures });
    // A runtime may send its masks just once, at this moment, so nothing may be awaited first.
    const newMasks = new Map<number, VisibilityMask>();
    xr.addEventListener('visibilitymaskchange', (event) => {
      const mask = event as Event & VisibilityMask;
      newMasks.set(mask.index, mask);
    });
    return { xr, newMasks, referenceSpace };
  } catch (cause) {
    const name = (cause as Error | undefined)?.name;
    if (name === 'NotSupportedError') {
      throw failure('xr-unavailable', 'No VR headset was found', cause, 'Connect one, and try again.');
    }
    const cure =
      name === 'InvalidStateError'
        ? 'Leave the VR session that is already running, and try again.'
        : 'Allow VR for this page, and enter it from a click or a tap.';
    throw failure('xr-refused', 'The browser refused a VR session', cause, cure);
  }
}
