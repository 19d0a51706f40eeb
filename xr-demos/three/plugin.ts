// An ordinary three.js app, with text and an environment map. One call gives it Gloam's shadows.
import { attachShadows } from 'gloam/three-webgl';
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { element, runPage, showProblem } from '../shared/dom.ts';
import { createColumns, createFloor, createTendril } from './props.ts';

/** It can be read in a headset, where the page's own text cannot. */
function createSign(): { mesh: THREE.Mesh; write(text: string): void } {
  const context = new OffscreenCanvas(1024, 128).getContext('2d') as OffscreenCanvasRenderingContext2D;
  const map = new THREE.CanvasTexture(context.canvas);
  map.colorSpace = THREE.SRGBColorSpace;
  Object.assign(context, { font: '80px Georgia, serif', textAlign: 'center', fillStyle: '#f0a04b' });
  const material = new THREE.MeshBasicMaterial({ map, transparent: true });
  return {
    mesh: new THREE.Mesh(new THREE.PlaneGeometry(4, 0.5).translate(0, 2.3, -2.8), material),
    write(text) {
      context.clearRect(0, 0, 1024, 128);
      context.fillText(text, 512, 90);
      map.needsUpdate = true;
    },
  };
}

function createEnvironment(renderer: THREE.WebGLRenderer): THREE.Texture {
  const generator = new THREE.PMREMGenerator(renderer);
  const { texture } = generator.fromScene(new RoomEnvironment(), 0, 0.1, 100, { size: 64 });
  generator.dispose();
  return texture;
}

function offerVR(renderer: THREE.WebGLRenderer): void {
  element('enter-vr').onclick = async () => {
    try {
      if (!navigator.xr) throw new Error("This browser offers no WebXR. Open the page in a headset's.");
      const options = { optionalFeatures: ['local-floor', 'layers'] };
      await renderer.xr.setSession(await navigator.xr.requestSession('immersive-vr', options));
    } catch (error) {
      showProblem(error);
    }
  };
}

/** The parts of the running page, for the console and for tests. */
export const demo = runPage(async () => {
  const canvas = element<HTMLCanvasElement>('view');
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
  renderer.toneMapping = THREE.NeutralToneMapping;
  renderer.xr.enabled = true;

  const scene = new THREE.Scene();
  scene.fog = new THREE.Fog('#000', 6, 16);
  scene.environment = createEnvironment(renderer);
  scene.environmentIntensity = 0.08;
  const tendril = createTendril();
  const knot = new THREE.Mesh(
    new THREE.TorusKnotGeometry(0.25, 0.07, 96, 12),
    new THREE.MeshStandardMaterial({ metalness: 1, roughness: 0.15, envMap: scene.environment }),
  );
  knot.position.set(-1.3, 1, 0.6);
  const lamp = new THREE.PointLight('#fdb', 24, 12);
  // For three.js's maps alone: Gloam's shadows need no bias.
  lamp.shadow.normalBias = 0.02;
  scene.add(createFloor(), createColumns(), tendril.mesh, knot, lamp);
  scene.traverse((object) => Object.assign(object, { castShadow: true, receiveShadow: true }));
  const sign = createSign();
  scene.add(sign.mesh);

  const camera = new THREE.PerspectiveCamera(55, 1, 0.05, 100);
  const rig = new THREE.Group().add(camera);
  scene.add(rig);
  camera.position.set(0, 3.2, 5.5);
  const controls = new OrbitControls(camera, canvas);
  controls.target.y = 0.6;
  controls.update();
  const resize = (): void => {
    if (renderer.xr.isPresenting) return;
    renderer.setPixelRatio(devicePixelRatio);
    renderer.setSize(innerWidth, innerHeight, false);
    camera.aspect = innerWidth / innerHeight;
    camera.updateProjectionMatrix();
  };
  resize();
  addEventListener('resize', resize);
  renderer.xr.addEventListener('sessionstart', () => rig.position.set(0, 0, 4));
  renderer.xr.addEventListener('sessionend', () => rig.position.set(0, 0, 0));
  offerVR(renderer);

  const shadows = await attachShadows(renderer, scene, { onFallback: showProblem });

  const toggle = (): void => {
    shadows.enabled = !shadows.enabled;
  };
  element('switch').onclick = toggle;
  for (const hand of [0, 1]) renderer.xr.getController(hand).addEventListener('select', toggle);
  const mixer = new THREE.AnimationMixer(tendril.mesh);
  mixer.clipAction(tendril.sway).play();
  let wasExact: boolean | undefined;
  renderer.setAnimationLoop((timeMs) => {
    const time = timeMs / 1000;
    const isExact = shadows.enabled && !shadows.fallback;
    if (isExact !== wasExact) {
      sign.write(isExact ? "Gloam's shadow volumes" : "three.js's shadow maps");
      element('switch').ariaPressed = String(isExact);
    }
    wasExact = isExact;
    mixer.setTime(time);
    knot.rotation.set(time * 0.4, time * 0.6, 0);
    lamp.position.set(1.2 * Math.cos(time * 0.5), 2, 1.2 * Math.sin(time * 0.5));
    renderer.render(scene, camera);
  });
  return { renderer, shadows, lamp };
});
