// Ordinary files, as they are first drawn.
import { DirectionalLight, Material, PointLight, Scene, Texture } from 'gloam';
import { takeWasmFrom } from '../../src/gltf/decoders.ts';
import { transcodeKtx2 } from '../../src/gltf/ktx2.ts';
import { importWasm } from '../../src/gltf/wasm.ts';
import { loadQuietly, meshesOf } from '../support/gltf-builder.ts';
import { monoViews, picture, rendererOf, viewsFromAbove } from '../support/probes.ts';
import { CUBE, place, SHEET, turn } from '../support/shapes.ts';

const decode = (text: string) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

export async function alphaModes(file: string) {
  return meshesOf(await loadQuietly(decode(file))).map(({ material }) => material.alphaMode);
}

/** The middle of each quarter of an image, in reading order, and the GPU memory that it takes. */
async function show(image, features = undefined) {
  const views = viewsFromAbove(1, 32);
  const renderer = await rendererOf(views, 'lit', { features });
  const material = new Material({ unlit: true });
  const scene = new Scene().add(place(SHEET, [0, 0, 0], [1, 1, -1], { material }));
  material.doubleSided = true;
  material.colorTexture = new Texture({ image: { width: 1, height: 1, data: new Uint8Array(4) } });
  await renderer.capture(scene, { views });
  const before = renderer.stats.gpuBytes;
  material.colorTexture = new Texture({ image });
  const { data } = await renderer.capture(scene, { views });
  const colors = [8, 24].flatMap((y) =>
    [8, 24].map((x) => [...data.subarray((y * 32 + x) * 4, (y * 32 + x) * 4 + 3)]),
  );
  return { format: image.compressed?.format, colors, bytes: renderer.stats.gpuBytes - before };
}

/** In each family of formats that the device has. */
export async function showInEachFormat(ktx2: string) {
  takeWasmFrom(importWasm);
  const { device } = await rendererOf(viewsFromAbove(1, 32));
  const results = [];
  for (const feature of [...device.features].filter((name) => name.startsWith('texture-compression')))
    results.push(await show(await transcodeKtx2(decode(ktx2), 'image', new Set([feature]))));
  return results;
}

export async function showLoaded(file: string, features = undefined) {
  return show(meshesOf(await loadQuietly(decode(file)))[0].material.colorTexture.image, features);
}

/** How many pixels the sun lights inside a hut of thin boards, under each filter. */
export async function litInHut({ metres = 0.02, degrees = 0, sun = [0.5, -0.6, -0.4], roofed = true }) {
  const hut = place(CUBE, [0, 0, 0], 1, {
    rotation: turn(0, (degrees * Math.PI) / 180, 0),
    shadowOnly: true,
    castShadow: false,
  });
  for (const side of [-2, 2])
    hut.add(place(CUBE, [0, 1.25, side], [4, 2.5, metres]), place(CUBE, [side, 1.25, 0], [metres, 2.5, 4]));
  if (roofed) hut.add(place(CUBE, [0, 2.5, 0], [4 + metres, metres, 4 + metres]));
  const light = new DirectionalLight({ shadows: 'map', shadowMapSize: 1024, shadowDistance: 20 }).lookAt(sun);
  const scene = new Scene().add(hut, light, place(CUBE, [0, -0.1, 0], [12, 0.2, 12]));
  scene.ambient.sky = scene.ambient.ground = [0, 0, 0];
  const views = monoViews({ eye: [-1, 1.3, 1], target: [1, 1.2, -2], fovDegrees: 90, width: 160 });
  const counts = [];
  for (light.shadowFilter of ['pcf', 'hard']) {
    const { data } = await picture(scene, views);
    counts.push(data.filter((value, i) => i % 4 === 0 && value > 8).length);
  }
  return counts;
}

/** The notices of frames that nothing was prepared for, once there are any, and then of a capture with a holder. */
export async function noticesOfBoxedLamp() {
  const views = monoViews({ eye: [0, 1, 3], target: [0, 1, 0], width: 16 });
  const renderer = await rendererOf(views);
  const light = new PointLight({ name: 'wick', position: [0, 1, 0] });
  const box = place(CUBE, [0, 1, 0], 1, { name: 'tin' });
  const scene = new Scene().add(light, box);
  do {
    renderer.render(scene, { views });
    await new Promise((resolve) => setTimeout(resolve, 100));
  } while (renderer.stats.notices.length === 0);
  const shutIn = [...renderer.stats.notices];
  light.holder = box;
  await renderer.capture(scene, { views });
  return { shutIn, held: [...renderer.stats.notices] };
}
