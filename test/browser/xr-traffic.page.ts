// What frames move between tiles and memory, by the calls that they make and by the renderer's own count.
import { Fog } from 'gloam';
import { type Case, createCase, lamp, props, spot } from '../support/scenes/case.ts';
import { type Traffic, trafficOf } from '../support/traffic.ts';
import { inSession, type Quirks, renderer, step } from '../support/xr-app.ts';

const SIDE = 64;
const PIXELS = 2 * SIDE * SIDE;

export interface Lighting {
  /** Each light's technique. */
  shadows: ('volume' | 'map' | 'off')[];
  effects?: boolean;
}

function caseOf({ shadows, effects }: Lighting): Case {
  const [torch, ...lamps] = shadows.map((technique, i) =>
    Object.assign(i === 0 ? spot([1.5, 2.6, 2.5], [0, 0.5, 0]) : lamp([i - 2, 2.8, 1]), {
      shadows: technique,
    }),
  );
  const subject = createCase(torch, [...lamps, ...props()], { width: SIDE, height: SIDE });
  if (effects)
    Object.assign(subject.scene, {
      ambientOcclusion: true,
      contactShadows: true,
      fog: new Fog({ beams: 0.5 }),
    });
  return subject;
}

function report(traffic: Traffic) {
  const { passes, bytesLoaded, bytesStored, lights } = renderer.stats;
  return {
    ...traffic,
    bytesPerPixel: (traffic.bytesLoaded + traffic.bytesStored) / PIXELS,
    webglBytesPerPixel: (traffic.webgl.bytesLoaded + traffic.webgl.bytesStored) / PIXELS,
    stats: { passes, bytesLoaded, bytesStored },
    techniques: lights.map(({ technique }) => technique),
  };
}

/** The first frame, which draws the maps, and the second, which has them cached. */
export async function canvasTraffic(lighting: Lighting) {
  const { scene } = caseOf(lighting);
  scene.camera.position = [0.9, 2.3, 3.6];
  scene.camera.lookAt([0, 0.5, 0]);
  renderer.view = 'lit';
  renderer.stereo = true;
  renderer.setSize(2 * SIDE, SIDE);
  await renderer.prepare(scene);
  const frames = [0, 1].map(() => report(trafficOf(() => renderer.render(scene))));
  renderer.stereo = false;
  renderer.setSize(16, 16);
  return frames;
}

/** Likewise. `vendor` stands in for the GPU's. */
export async function layerTraffic(lighting: Lighting, quirks: Quirks, vendor?: string) {
  const subject = caseOf(lighting);
  const { device } = renderer;
  if (vendor) Object.defineProperty(device, 'adapterInfo', { value: { vendor }, configurable: true });
  const twoFrames = async () => [report((await step()).traffic), report((await step()).traffic)];
  try {
    const spaceWarp = quirks.features?.includes('space-warp');
    return await inSession(subject, quirks, twoFrames, {
      view: 'lit',
      shadows: lighting.shadows[0],
      spaceWarp,
    });
  } finally {
    delete device.adapterInfo;
  }
}

/** How a session on the WebGL layer sets up the canvases that it uploads. */
export async function uploadedAlphaModes(quirks: Quirks) {
  const modes = [];
  const { texImage2D } = WebGL2RenderingContext.prototype;
  return inSession(caseOf({ shadows: ['volume'] }), quirks, async () => {
    await step();
    const { gl } = renderer.session.renderState.baseLayer;
    gl.texImage2D = (...args) => {
      modes.push(args.at(-1).getContext('webgpu').getConfiguration().alphaMode);
      texImage2D.apply(gl, args);
    };
    await step();
    return modes;
  });
}
