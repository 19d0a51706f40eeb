// A scene that is built, animated and steered with three.js, and drawn by Gloam.
import { copyPose, fromThree } from 'gloam/three';
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { runPage, showProblem } from './shared/dom.ts';
import { RENDERER_CHOICES, Shell } from './shared/shell.ts';
import { createColumns, createFloor, createTendril } from './three/props.ts';

/** The parts of the running page, for the console and for tests. */
export const demo = runPage(async () => {
  const shell = await Shell.open(RENDERER_CHOICES);
  const { renderer } = shell;

  const world = new THREE.Scene();
  world.fog = new THREE.Fog('#05060a', 4, 24);
  const tendril = createTendril();
  const knot = new THREE.Mesh(
    new THREE.TorusKnotGeometry(0.25, 0.07, 64, 8),
    new THREE.MeshStandardMaterial({ color: '#c96', metalness: 0.5, roughness: 0.35 }),
  );
  knot.position.set(-1.3, 1, 0.6);
  const lamp = new THREE.PointLight('#fb7', 16, 10);
  lamp.add(new THREE.Mesh(new THREE.SphereGeometry(0.05), new THREE.MeshBasicMaterial({ color: '#fed' })));
  const torch = new THREE.SpotLight('#9bf', 40, 14, 0.35, 0.4);
  torch.add(torch.target.translateZ(-1));
  world.add(createFloor(), createColumns(), tendril.mesh, knot, lamp, torch);
  world.traverse((object) => Object.assign(object, { castShadow: true, receiveShadow: true }));
  world.add(new THREE.HemisphereLight('#68a', '#321', 0.25));

  const camera = new THREE.PerspectiveCamera(55, 1, 0.05);
  const rig = new THREE.Group().add(camera);
  world.add(rig);
  camera.position.set(0, 3.2, 5.5);
  const controls = new OrbitControls(camera, shell.canvas);
  controls.target.y = 0.6;
  controls.update();
  renderer.on('sessionstart', () => rig.position.set(0, 0, 4));
  renderer.on('sessionend', () => rig.position.set(0, 0, 0));

  const scene = fromThree(world, { camera, onWarning: showProblem });
  // The bulb would otherwise shut its own light in.
  scene.configure(lamp, { holder: lamp });
  for (const controller of [scene.getController(0), scene.getController(1)]) {
    rig.add(controller);
    controller.addEventListener('connected', ({ data }) => {
      if (data.handedness !== 'right') return;
      controller.add(torch);
      torch.position.set(0, 0, 0);
      torch.quaternion.identity();
    });
    controller.addEventListener('disconnected', () => torch.parent === controller && world.add(torch));
  }
  const mixer = new THREE.AnimationMixer(tendril.mesh);
  mixer.clipAction(tendril.sway).play();

  await shell.start(scene, ({ time, deltaTime }) => {
    mixer.update(deltaTime);
    knot.rotation.set(time * 0.4, time * 0.6, 0);
    lamp.position.set(1.2 * Math.cos(time * 0.5), 2, 1.2 * Math.sin(time * 0.5));
    if (torch.parent !== world) return;
    copyPose(scene.camera, torch);
    // A light at the eye casts no shadow that the eye can see.
    torch.translateX(0.8).translateY(-0.3);
  });
  return { renderer, scene, torch };
});
