// three.js's own sessions. Head and light move in every frame, so a mask that was a frame late would be far off.
import * as THREE from 'three';
import { Judge, VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { createCase, HEAD, lamp, props } from '../support/scenes/case.ts';
import { posedSurfaces } from '../support/scenes/three.ts';
import { createHost, glare, gloamLightOf, type Kind, meshesOf, tallyOf } from '../support/three-host.ts';
import { stereoViews } from '../support/views.ts';
import { framebufferPixels, installEmulator, moveTo } from '../support/xr-emulator.ts';
import { installHeadset } from '../support/xr-headset.ts';

const FRAMES = 3;
const EYE_PIXELS = 128;

const viewsAt = (frame: number) =>
  stereoViews({ ...HEAD, eye: [0.9 - 0.4 * frame, 2.3, 3.6], width: EYE_PIXELS, skew: 0.2, cantDegrees: 5 });

async function enter(kind: Kind, features: string[]) {
  const host = await createHost(kind, false, ({ xr }) => Object.assign(xr, { enabled: true }));
  const subject = createCase(lamp(), props());
  const light = glare(subject.light);
  host.show(light, ...meshesOf(subject));
  const session = await navigator.xr.requestSession('immersive-vr', { optionalFeatures: features });
  const camera = new THREE.PerspectiveCamera(50, 1, 0.05, 100);
  const draw = (frame: number) => {
    light.position.x = -1.3 + 0.5 * frame;
    host.renderer.render(host.scene, camera);
  };
  const judge = (views, picture) =>
    new Judge(posedSurfaces(host.scene), gloamLightOf(light), views)
      .judge(picture, VOLUME_TOLERANCE_PIXELS)
      .views.map(tallyOf);
  return { ...host, session, draw, judge };
}

export async function judgeWebgpuSession() {
  const features = ['webgpu', 'local-floor'];
  const headset = installHeadset({ views: viewsAt(0), width: EYE_PIXELS, height: EYE_PIXELS, features });
  const { renderer, session, draw, judge, told } = await enter('webgpu', features);
  let frame = 0;
  await renderer.setAnimationLoop(() => renderer.xr.isPresenting && draw(frame));
  await renderer.xr.setSession(session);
  const tallies = [];
  for (; frame < FRAMES; frame++) {
    headset.views = viewsAt(frame);
    tallies.push(judge(headset.views, (await session.step()).color));
  }
  return { tallies, told };
}

export async function judgeWebglSession() {
  installEmulator();
  const { renderer, session, draw, judge, told, shadows } = await enter('webgl', ['local-floor']);
  const moveHead = (frame: number) => {
    const pose = new THREE.Matrix4().fromArray(viewsAt(frame)[0].worldFromView);
    const rotation = new THREE.Quaternion().setFromRotationMatrix(pose).toArray();
    moveTo('head', { position: pose.elements.slice(12, 15), rotation });
  };
  const inFrame = (work) =>
    new Promise((resolve) =>
      renderer.setAnimationLoop((_, xrFrame) => {
        renderer.setAnimationLoop(null);
        resolve(work(xrFrame));
      }),
    );
  await renderer.xr.setSession(session);
  const tallies = [];
  for (let frame = 0; frame < FRAMES; frame++) {
    moveHead(frame);
    await inFrame((xrFrame) => {
      draw(frame);
      const layer = session.renderState.baseLayer;
      const views = xrFrame.getViewerPose(renderer.xr.getReferenceSpace()).views.map((view) => {
        const { x, y, width, height } = layer.getViewport(view);
        const viewport = { x, y, width, height };
        return {
          worldFromView: [...view.transform.matrix],
          clipFromView: view.projectionMatrix,
          nearMetres: 0.05,
          viewport,
        };
      });
      tallies.push(
        judge(views, framebufferPixels(layer.context, layer.framebufferWidth, layer.framebufferHeight)),
      );
    });
  }
  const toldBefore = [...told];

  // As A-Frame's fork says that it draws both eyes at once. No software GPU can really do so.
  renderer.xr.isMultiview = true;
  for (let frame = 0; frame < 9; frame++) await inFrame(() => draw(0));
  return { tallies, told: toldBefore, underMultiview: shadows.fallback?.message };
}
