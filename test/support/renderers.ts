// Runs in the page. A renderer takes seconds to create on a software GPU, so tests share them.
import { createRenderer } from 'gloam';
import { FULL_QUALITY, OPTIMISATIONS } from '../../src/frame/settings.ts';
import type { OptionalFeature } from '../../src/gpu/device.ts';
import { createOnSharedDevice } from './fresh-renderer.ts';

export type Renderer = Awaited<ReturnType<typeof createRenderer>>;

export interface RendererChoice {
  /** 1 unless given. */
  samples?: 1 | 4;
  features?: OptionalFeature[];
  /** False unless given: tests take the path that a GPU takes. */
  softwareWorkarounds?: boolean;
  /** False unless given: each takes a software GPU a third of a second to compile, and the general one draws alike. */
  specialisedShaders?: boolean;
  /** Asks for a renderer apart from the rest. Techniques stay loaded, and would slow the general shader of later tests. */
  apart?: string;
  /** Of the whole canvas. */
  width?: number;
  height?: number;
}

const renderers = new Map<string, Promise<Renderer>>();

/** A renderer with the governor off and every setting back at its default. Do not dispose of it. */
export async function sharedRenderer({
  samples = 1,
  features,
  softwareWorkarounds = false,
  specialisedShaders = false,
  apart,
  width = 256,
  height = 256,
}: RendererChoice = {}) {
  const key = JSON.stringify([samples, features, apart]);
  const canvas = document.createElement('canvas');
  const create = features ? createRenderer : createOnSharedDevice;
  if (!renderers.has(key)) renderers.set(key, create({ canvas, samples, features, governor: false }));
  const renderer = (await renderers.get(key)) as Renderer;
  renderer.stop();
  renderer.setSize(width, height);
  renderer.stereo = false;
  renderer.ipdMetres = 0.064;
  renderer.view = 'lit';
  renderer.shadows = 'auto';
  renderer.quality = { ...FULL_QUALITY };
  // A merged volume arrives when it will, so only tests that wait for one have it.
  Object.assign(renderer.optimisations, OPTIMISATIONS, {
    softwareWorkarounds,
    specialisedShaders,
    mergedVolumes: false,
  });
  return renderer;
}
