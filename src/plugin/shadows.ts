// The plug-in as an app sees it, under either renderer.
import type { Object3D } from 'three';
import type { GloamError } from '../errors.ts';
import type { FrameStats } from '../frame/stats.ts';
import type { ObjectOptions } from '../three/options.ts';

export interface ShadowsOptions {
  /** With 4, shadow edges are anti-aliased. The default follows the renderer's `antialias`. */
  samples?: 1 | 4;
  /** Hears why three.js's own maps have taken over, each time that they do. The default passes it to `onWarning`. */
  onFallback?: (reason: GloamError) => void;
  /** Hears once of each thing that is left out of the shadows. The default is `console.warn`. */
  onWarning?: (message: string) => void;
}

export interface ShadowsStats extends FrameStats {
  /** Handed from WebGPU to WebGL. It is 0 under WebGPURenderer. */
  bytesCopied: number;
}

/** Gloam's shadows in one scene of a three.js renderer. */
export interface Shadows {
  /** While false, three.js draws its own shadows. */
  enabled: boolean;
  /** Why three.js's own maps have taken over, or null. */
  readonly fallback: GloamError | null;
  /** Of the last mask. Passes are timed from the first look at `passMs`. The object is reused: copy what you keep. */
  readonly stats: Readonly<ShadowsStats>;
  /** Gives settings to the lights and meshes that are now at or below an object. They add to earlier ones. */
  configure(object: Object3D, options: ObjectOptions): this;
  /** Uploads the scene as it is now, and loads the code that any skins, morphs, cut-outs or soft lights in it need. */
  prepare(): Promise<void>;
  /** Frees all that it holds. three.js's own shadows come back. */
  dispose(): void;
}
