import type { LightStats, Pixels, View } from 'gloam';
import type { Entrant, Row } from '../rows.ts';
import type { Workload } from '../workloads.ts';

/** One frame's figures that carry over to any GPU. Peers report only draws and triangles. */
export interface Counts {
  drawCalls: number;
  /** For peers, of every pass and both eyes. For Gloam, the surfaces of one eye. */
  triangles: number;
  volumeTriangles?: number;
  mapTriangles?: number;
  volumeFragmentsPerPixel?: number;
  dispatches?: number;
  passes?: number;
  bytesLoaded?: number;
  bytesStored?: number;
  gpuBytes?: number;
  silhouetteBytes?: number;
  mapBytes?: number;
  lights?: LightStats[];
  /** The smallest of the lights' maps, which a full atlas may have shrunk. */
  mapSize?: number;
}

export interface Assignment {
  row: Row;
  entrant: Entrant;
  workload: Workload;
  views: View[];
}

/** One engine, showing one workload. */
export interface Player {
  /** Moves the lights and the crowd to where they are in that frame, and submits it. */
  draw(frame: number): void;
  /** Waits for the shaders that the last frame asked for, and for other work in the background. */
  settle?(): Promise<void>;
  /** Resolves when the GPU has finished. */
  finish(): Promise<void>;
  /** Of the last frame. */
  counts(): Counts | Promise<Counts>;
  /** That frame's lit picture. */
  picture(frame: number): Pixels | Promise<Pixels>;
  /** Black where the first light is blocked in that frame. Without it, the lit pictures are compared. */
  mask?(frame: number): Promise<Pixels>;
  /** Turns the other lights down to nothing. */
  keepFirstLightOnly?(): void;
  dispose(): void;
}

/** Call in the task that drew. */
export function pixelsOf(canvas: HTMLCanvasElement): Pixels {
  const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', {
    willReadFrequently: true,
  });
  context?.drawImage(canvas, 0, 0);
  return context?.getImageData(0, 0, canvas.width, canvas.height) as Pixels;
}

/** `gl.finish` does not wait in Chromium. Reading a pixel does. */
export async function finishWebGL(gl: WebGL2RenderingContext): Promise<void> {
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
}

/** Renderers last from row to row, and with them the shaders that they have compiled. */
export function keep<Value>(kept: Map<string, Value>, key: string, create: () => Value): Value {
  if (!kept.has(key)) kept.set(key, create());
  return kept.get(key) as Value;
}
