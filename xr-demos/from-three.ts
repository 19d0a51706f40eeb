// A scene that is built, animated and steered with three.js, and drawn by Gloam.
import { copyPose, fromThree } from 'gloam/three';
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { runPage, showProblem } from './shared/dom.ts';
import { RENDERER_CHOICES, Shell } from './shared/shell.ts';

const COLUMNS = 18;
const TENDRIL_BONES = 6;
const TENDRIL_METRES = 2.4;

function createFloor(): THREE.Mesh {
  const context = new OffscreenCanvas(128, 128).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.fillStyle = '#555';
  context.fillRect(0, 0, 128, 128);
  context.fillStyle = '#aaa';
  context.fillRect(2, 2, 124, 124);
  const map = new THREE.CanvasTexture(context.canvas);
  map.colorSpace = THREE.SRGBColorSpace;
  map.wrapS = map.wrapT = THREE.RepeatWrapping;
  map.repeat.setScalar(24);
  const geometry = new THREE.PlaneGeometry(24, 24).rotateX(-Math.PI / 2);
  return new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ map, roughness: 0.7 }));
}

function createColumns(): THREE.InstancedMesh {
  const geometry = new THREE.CylinderGeometry(0.1, 0.14, 1.6, 6).translate(0, 0.8, 0);
  const columns = new THREE.InstancedMesh(
    geometry,
    new THREE.MeshLambertMaterial({ flatShading: true }),
    COLUMNS,
  );
  for (let i = 0; i < COLUMNS; i++) {
    const place = new THREE.Matrix4().makeRotationY(((i + 0.5) / COLUMNS) * 2 * Math.PI);
    columns.setMatrixAt(i, place.multiply(new THREE.Matrix4().makeTranslation(0, 0, 2.6)));
    columns.setColorAt(i, new THREE.Color().setHSL(i / COLUMNS, 0.3, 0.6));
  }
  return columns;
}

function createTendril(): { mesh: THREE.SkinnedMesh; sway: THREE.AnimationClip } {
  const step = TENDRIL_METRES / TENDRIL_BONES;
  const geometry = new THREE.CylinderGeometry(0.02, 0.25, TENDRIL_METRES, 12, 24).translate(
    0,
    TENDRIL_METRES / 2,
    0,
  );
  const { position } = geometry.attributes;
  const along = Array.from({ length: position.count }, (_, i) =>
    THREE.MathUtils.clamp(position.getY(i) / step, 0, TENDRIL_BONES - 1.001),
  );
  const joints = along.flatMap((at) => [Math.floor(at), Math.floor(at) + 1, 0, 0]);
  const weights = along.flatMap((at) => [1 - (at % 1), at % 1, 0, 0]);
  geometry.setAttribute('skinIndex', new THREE.Uint16BufferAttribute(joints, 4));
  geometry.setAttribute('skinWeight', new THREE.Float32BufferAttribute(weights, 4));

  const mesh = new THREE.SkinnedMesh(geometry, new THREE.MeshPhongMaterial({ color: '#6a8' }));
  const bones = Array.from({ length: TENDRIL_BONES }, (_, i) =>
    new THREE.Bone().translateY(i > 0 ? step : 0),
  );
  for (const [i, bone] of bones.entries()) (bones[i - 1] ?? mesh).add(bone);
  mesh.updateMatrixWorld();
  mesh.bind(new THREE.Skeleton(bones));

  const times = Array.from({ length: 33 }, (_, key) => key / 8);
  const tracks = bones.slice(1).map(({ uuid }, i) => {
    const angles = times.map((time) => 0.45 * Math.sin((time * Math.PI) / 2 - i));
    return new THREE.NumberKeyframeTrack(`${uuid}.rotation[z]`, times, angles);
  });
  return { mesh, sway: new THREE.AnimationClip('sway', 4, tracks) };
}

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
  const mixer = new THREE.AnimationMixer(tendril.mesh);
  mixer.clipAction(tendril.sway).play();

  await shell.start(scene, ({ time, deltaTime, inputs }) => {
    mixer.update(deltaTime);
    knot.rotation.set(time * 0.4, time * 0.6, 0);
    lamp.position.set(1.2 * Math.cos(time * 0.5), 2, 1.2 * Math.sin(time * 0.5));
    const hand = inputs.find(({ handedness }) => handedness === 'right');
    copyPose(hand?.ray ?? scene.camera, torch);
    // A light at the eye casts no shadow that the eye can see.
    if (!hand) torch.translateX(0.8).translateY(-0.3);
  });
  return { renderer, scene, torch };
});
