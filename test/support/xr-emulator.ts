// Runs in the page: iwer's Quest 3, for any page's tests. The size of the window is that of its layer.
import type { Pixels } from 'gloam';
import { metaQuest3, XRDevice } from 'iwer';

let device: XRDevice;

/** Call before the page asks whether VR is supported, or at the least before it enters. */
export function installEmulator(): void {
  device = new XRDevice(metaQuest3, { stereoEnabled: true });
  device.installRuntime({ forceInstall: true });
}

export function emulator(): XRDevice {
  return device;
}

interface Pose {
  position?: number[];
  rotation?: number[];
}

export function moveTo(part: 'head' | 'left' | 'right', { position, rotation }: Pose): void {
  const tracked = part === 'head' ? device : device.controllers[part];
  if (position) tracked.position.set(...position);
  if (rotation) tracked.quaternion.set(...rotation);
}

export function sessionState() {
  const session = device.activeSession;
  return session ? { frameRate: session.frameRate } : null;
}

/** Calls `read` inside a frame of the session, after the renderer's own callback. */
export function inFrame<T>(read: (frame: XRFrame) => T): Promise<T> {
  return new Promise((resolve, reject) => {
    device.activeSession.requestAnimationFrame((_, frame) => {
      try {
        resolve(read(frame));
      } catch (error) {
        reject(error);
      }
    });
  });
}

/** Waits for callbacks. The renderer sits some out while the GPU is behind: `stats.frames` counts the rest. */
export async function sessionFrames(count: number): Promise<void> {
  for (let i = 0; i < count; i++) await inFrame(() => {});
}

/** The pixels of a WebGL framebuffer, top row first. */
export function framebufferPixels(gl: WebGL2RenderingContext, width: number, height: number): Pixels {
  const rows = new Uint8Array(width * height * 4);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, rows);
  const data = new Uint8Array(rows.length);
  for (let y = 0; y < height; y++)
    data.set(rows.subarray(y * width * 4, (y + 1) * width * 4), (height - 1 - y) * width * 4);
  return { width, height, data };
}

/** What the next frame leaves in the session's layer: both eyes, left first. */
export function layerPixels(): Promise<Pixels> {
  return inFrame(({ session }) => {
    const { context, framebufferWidth, framebufferHeight } = session.renderState.baseLayer;
    return framebufferPixels(context, framebufferWidth, framebufferHeight);
  });
}
