import { DirectionalLight, GloamError, Scene } from 'gloam';
import { readImageHeader } from '../../src/gltf/image-header.ts';
import { base64, loadQuietly, meshesOf } from '../support/gltf-builder.ts';
import { sharedRenderer } from '../support/renderers.ts';

const SIZE = 32;
const decode = (text: string) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

const summarise = (model) => ({
  triangles: meshesOf(model).reduce((sum, mesh) => sum + mesh.geometry.triangleCount, 0),
  prepared: meshesOf(model).every((mesh) => mesh.geometry.prepared !== null),
  warnings: model.warnings,
});
const describeError = (error) => ({
  isGloamError: error instanceof GloamError,
  code: error.code,
  message: error.message,
});

/** For a page of the test's own. It watches the page's image decoders, which a worker does not share. */
export async function load(file: string) {
  let decodedInPage = false;
  const { createImageBitmap, DecompressionStream } = globalThis;
  globalThis.createImageBitmap = (...args) => {
    decodedInPage = true;
    return createImageBitmap(...args);
  };
  // In Firefox the loader inflates PNGs with alpha itself.
  globalThis.DecompressionStream = class extends DecompressionStream {
    constructor(format) {
      super(format);
      decodedInPage ||= format === 'deflate';
    }
  };
  const bytes = decode(file);
  const fractions = [];
  const result = await loadQuietly(bytes, { onProgress: ({ fraction }) => fractions.push(fraction) }).then(
    summarise,
    describeError,
  );
  return { ...result, fractions, decodedInPage, bytesKept: base64(bytes) === file };
}

export const loadUrl = (url: string) => loadQuietly(url).then(summarise, describeError);

/** Two loads share the worker. The first is aborted as soon as it has begun. */
export function abortOneOfTwo(file: string) {
  const controller = new AbortController();
  const options = [{ signal: controller.signal, onProgress: () => controller.abort() }, {}];
  return Promise.all(options.map((each) => loadQuietly(decode(file), each).then(summarise, describeError)));
}

export function forbidWorkers() {
  const policy = { httpEquiv: 'Content-Security-Policy', content: "worker-src 'none'" };
  document.head.append(Object.assign(document.createElement('meta'), policy));
}

/** Encodes a square image with the browser's own encoder. */
export async function encodeImage(rgba: number[], type: string, quality: number) {
  const size = Math.sqrt(rgba.length / 4);
  const canvas = new OffscreenCanvas(size, size);
  canvas.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(rgba), size), 0, 0);
  const bytes = new Uint8Array(await (await canvas.convertToBlob({ type, quality })).arrayBuffer());
  return { bytes: [...bytes], header: readImageHeader(bytes) };
}

/** Fills the view with the file's quad, and gives the colour amid each quarter, in reading order. */
export async function quarters(file: string, { ambient = 0, lightFrom = null } = {}) {
  const renderer = await sharedRenderer({ width: SIZE, height: SIZE });
  const model = await loadQuietly(decode(file));
  if (model.warnings.length > 0) throw new Error(model.warnings.join(' '));
  const scene = new Scene().add(model);
  scene.camera.position = [0, 0, 1];
  scene.camera.fovYRadians = Math.PI / 2;
  scene.ambient.sky = scene.ambient.ground = [ambient, ambient, ambient];
  if (lightFrom) scene.add(new DirectionalLight({ position: lightFrom, shadows: 'off' }).lookAt([0, 0, 0]));
  const { data } = await renderer.capture(scene);
  return [0, 1, 2, 3].map((quarter) => {
    const [x, y] = [quarter % 2, quarter >> 1].map((half) => SIZE / 4 + (half * SIZE) / 2);
    return [...data.subarray((y * SIZE + x) * 4, (y * SIZE + x) * 4 + 3)];
  });
}
