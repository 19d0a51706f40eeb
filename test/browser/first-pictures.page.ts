import { loadGltf, Scene } from 'gloam';
import { sharedRenderer } from '../support/renderers.ts';

const SIDE = 160;

/** The level as an app shows it: its own lights, techniques left to the renderer, and four samples. */
export async function drawInStereo(url: string) {
  const renderer = await sharedRenderer({
    samples: 4,
    specialisedShaders: true,
    width: 2 * SIDE,
    height: SIDE,
  });
  renderer.stereo = true;
  const scene = new Scene().add(await loadGltf(url));
  scene.camera.position = [0, 1.6, 0.8];
  await renderer.prepare(scene);
  const { data } = await renderer.capture(scene);
  const techniques = renderer.stats.lights.map(({ technique }) => technique);
  renderer.shadows = 'off';
  const bare = (await renderer.capture(scene)).data;

  /** The share of an eye's pixels that pass a test, which is given where a pixel's red is. */
  const shareOf = (eye: number, test: (at: number) => boolean) => {
    let count = 0;
    for (let y = 0; y < SIDE; y++) {
      for (let x = 0; x < SIDE; x++) count += Number(test(((2 * y + eye) * SIDE + x) * 4));
    }
    return count / SIDE ** 2;
  };
  return {
    techniques,
    eyes: [0, 1].map((eye) => ({
      lit: shareOf(eye, (at) => data[at] > 50),
      shadowed: shareOf(eye, (at) => bare[at] - data[at] > 10),
    })),
    unlike: shareOf(0, (at) => Math.abs(data[at] - data[at + SIDE * 4]) > 10),
  };
}
