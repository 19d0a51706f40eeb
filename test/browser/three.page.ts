import { type Pixels, PointLight, SpotLight } from 'gloam';
import { fromThree } from 'gloam/three';
import * as THREE from 'three';
import { GLTFExporter } from 'three/addons/exporters/GLTFExporter.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { toReport } from '../support/judge.page.ts';
import { Judge, VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { toPng } from '../support/pictures.ts';
import { sharedRenderer } from '../support/renderers.ts';
import { HEAD } from '../support/scenes/case.ts';
import { createLimb, posedSurfaces } from '../support/scenes/three.ts';
import { stereoViews } from '../support/views.ts';

const SIDE = 128;

/** From a URL, or else a limb that bends, which goes through a file of its own. */
async function loadCharacter(url?: string, clipName = 'bend') {
  const loader = new GLTFLoader();
  const bend = new THREE.QuaternionKeyframeTrack('elbow.quaternion', [0, 1], [0, 0, 0, 1, 0, 0, 0.8, 0.6]);
  const options = { binary: true, animations: [new THREE.AnimationClip('bend', 1, [bend])] };
  const { scene, animations } = url
    ? await loader.loadAsync(url)
    : await loader.parseAsync(await new GLTFExporter().parseAsync(createLimb().mesh, options), '');
  const mixer = new THREE.AnimationMixer(scene);
  mixer.clipAction(THREE.AnimationClip.findByName(animations, clipName)).play();
  scene.scale.setScalar(0.8);
  return { character: scene, mixer: mixer.update(0.2) };
}

function shadowed<T extends THREE.Object3D>(object: T): T {
  object.traverse((each) => Object.assign(each, { castShadow: true, receiveShadow: true }));
  return object;
}

function meshAt(
  geometry: THREE.BufferGeometry,
  material: THREE.Material | THREE.Material[],
  ...at: number[]
) {
  const mesh = shadowed(new THREE.Mesh(geometry, material));
  mesh.position.fromArray(at);
  return mesh;
}

async function createWorld(url?: string, clipName?: string) {
  const { character, mixer } = await loadCharacter(url, clipName);
  const plain = new THREE.MeshStandardMaterial({ color: 'silver', roughness: 0.6 });
  const floor = meshAt(new THREE.PlaneGeometry(12, 12).rotateX(-Math.PI / 2), plain, 0, 0, 0);
  const mirrored = meshAt(new THREE.TorusKnotGeometry(0.3, 0.09, 48, 6), plain, 1.3, 0.8, 0.6);
  mirrored.scale.set(-1, 1.2, 1);
  const posts = new THREE.InstancedMesh(new THREE.BoxGeometry(0.15, 1.2, 0.15), plain, 7);
  for (let i = 0; i < posts.count; i++) {
    posts.setMatrixAt(i, new THREE.Matrix4().makeRotationY(i).setPosition(i * 0.5 - 1.8, 0.6, -1));
    posts.setColorAt(i, new THREE.Color().setHSL(i / 7, 0.8, 0.6));
  }
  const lamp = new THREE.PointLight('white', 16, 12);
  lamp.position.set(-1.3, 3.1, 1.6);
  const root = shadowed(new THREE.Scene().add(lamp, floor, mirrored, posts, character));
  const camera = new THREE.PerspectiveCamera(70, 1, 0.05);
  const rig = new THREE.Group().add(camera);
  camera.position.fromArray(HEAD.eye);
  camera.lookAt(...HEAD.target);
  return { root: root.add(rig), rig, camera, lamp, floor, mirrored, posts, character, mixer, plain };
}

/** Judges the frame after each edit. three.js alone says where the triangles, the light and the eyes are. */
export async function judgeEdits(url?: string, clipName?: string) {
  const { root, rig, camera, lamp, mirrored, posts, character, mixer, plain } = await createWorld(
    url,
    clipName,
  );
  const scene = fromThree(root, { camera });
  const spot = shadowed(new THREE.SpotLight('white', 30, 12, 0.7));
  const crate = meshAt(new THREE.BoxGeometry(0.6, 0.6, 0.6), Array(6).fill(plain), -1, 0.7, 1);
  const edits = {
    'the first frame': () => {},
    'the mixer advanced': () => mixer.update(0.35),
    'the character moved, and the rig turned': () => {
      character.position.x = -0.4;
      rig.rotation.y = 0.5;
    },
    'instances moved and dropped': () => {
      posts.setMatrixAt(1, new THREE.Matrix4().makeRotationZ(1).setPosition(0.3, 1.6, 1));
      posts.instanceMatrix.needsUpdate = true;
      posts.count = 5;
    },
    'a mesh of six groups added, and the lamp moved': () => {
      root.add(crate);
      lamp.position.x = 0.8;
    },
    'vertices edited': () => mirrored.geometry.scale(1.6, 1, 0.7),
    'castShadow switched off, and a mesh removed': () => {
      mirrored.castShadow = false;
      root.remove(crate);
    },
    'the lamp replaced by a spot light': () => {
      spot.position.set(-2, 3, 2);
      spot.target.position.set(0.5, 0, -0.5);
      root.remove(lamp).add(spot, spot.target);
    },
  };

  const renderer = await sharedRenderer({ width: SIDE * 2, height: SIDE });
  Object.assign(renderer, { view: 'mask', stereo: true });
  const reports = [];
  for (const [name, edit] of Object.entries(edits)) {
    edit();
    const mask = await renderer.capture(scene);
    const eye = camera.getWorldPosition(new THREE.Vector3());
    const target = camera.getWorldDirection(new THREE.Vector3()).add(eye);
    const views = stereoViews({ eye: eye.toArray(), target: target.toArray(), width: SIDE });
    const light = lamp.parent
      ? new PointLight({ position: [...lamp.position], range: 12 })
      : new SpotLight({ position: [...spot.position], range: 12, outerConeAngle: 0.7 }).lookAt([
          ...spot.target.position,
        ]);
    reports.push(
      toReport(name, new Judge(posedSurfaces(root), light, views).judge(mask, VOLUME_TOLERANCE_PIXELS)),
    );
  }
  return reports;
}

/** Four unlike quarters, so that a flip or a turn shows. */
function paint(colors: string[], colorSpace: string = THREE.NoColorSpace) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
  const context = canvas.getContext('2d');
  colors.forEach((fillStyle, i) => {
    Object.assign(context, { fillStyle }).fillRect((i % 2) * 32, (i >> 1) * 32, 32, 32);
  });
  return Object.assign(new THREE.CanvasTexture(canvas), { colorSpace });
}

/** A wall of tiles, one for each way in which a material is converted. */
function createTiles() {
  const colors = ['#e33', '#3c3', '#33e', '#dd8'];
  const slopes = ['#80e0d0', '#e080d0', '#8020d0', '#2080d0'];
  const greys = ['#fff', '#000', '#444', '#bbb'];
  const turned = Object.assign(paint(colors, THREE.SRGBColorSpace), {
    rotation: 0.6,
    wrapS: THREE.RepeatWrapping,
  });
  turned.repeat.setScalar(1.5);
  const materials = [
    new THREE.MeshBasicMaterial({ map: paint(colors, THREE.SRGBColorSpace) }),
    new THREE.MeshLambertMaterial({ map: paint(colors) }),
    new THREE.MeshPhongMaterial({ map: turned }),
    new THREE.MeshStandardMaterial({ normalMap: paint(slopes) }),
    new THREE.MeshStandardMaterial({ normalMap: Object.assign(paint(slopes), { flipY: false }) }),
    new THREE.MeshStandardMaterial({ color: 'orange', alphaMap: paint(greys), alphaTest: 0.5 }),
    new THREE.MeshPhysicalMaterial({ color: 'black', emissive: '#aaa', emissiveMap: turned }),
    new THREE.MeshStandardMaterial({ color: 'teal', side: THREE.BackSide }),
  ];
  return materials.map((material, i) => {
    const tile = meshAt(
      new THREE.PlaneGeometry(1.3, 1.3),
      material,
      (i % 4) * 1.4 - 2.6,
      0.7 + (i >> 2) * 1.4,
      -1.5,
    );
    return material.side === THREE.BackSide ? tile.rotateY(Math.PI) : tile;
  });
}

/** How far the lit picture, without shadows, is from that of three.js's own renderer. */
export async function compareLit() {
  const side = 256;
  const { root, camera } = await createWorld();
  const spot = new THREE.SpotLight('#f84', 25, 0, 0.35, 0.6).translateX(2).translateY(2);
  const sun = new THREE.DirectionalLight('#acf', 0.7).translateX(1).translateZ(1.5);
  const sky = new THREE.HemisphereLight('#88f', '#842', 0.3);
  root.add(...createTiles(), spot, sun, sky, new THREE.AmbientLight('white', 0.1));
  root.traverse((each) => Object.assign(each, { castShadow: false }));
  root.background = new THREE.Color('#234');
  return compare(root, camera, side);
}

/** The same for sprites, a line, a glow, a HUD and a decal, before a panorama. */
export function compareOverlays() {
  const map = paint(['#a33', '#3a3', '#33a', '#aa6'], THREE.SRGBColorSpace);
  const card = (material, ...at: number[]) => meshAt(new THREE.PlaneGeometry(), material, ...at);
  const basic = (fields) => new THREE.MeshBasicMaterial(fields);
  // On the camera's axis, facing the head and facing the picture's plane are the same.
  const sprite = new THREE.Sprite(new THREE.SpriteMaterial({ map, rotation: 0.5 })).translateZ(-3);
  sprite.center.set(0.2, 0.7);
  sprite.scale.set(1, 0.6, 1);
  // Along the middle of a row of pixels.
  const ends = [-1.4, 1.4].map((x) => new THREE.Vector3(x, (25.5 / 32) * 1.5, -3));
  const root = new THREE.Scene().add(
    sprite,
    new THREE.Line(new THREE.BufferGeometry().setFromPoints(ends)),
    card(basic({ color: 'black' }), 1.25, 0.75, -4),
    card(basic({ map, blending: THREE.AdditiveBlending, transparent: true }), 1.25, 0.75, -3.99),
    card(basic({ color: 'red', polygonOffset: true, polygonOffsetUnits: -4 }), -1.25, -1.25, -4),
    card(basic({ color: 'blue' }), -1.25, -1.25, -4),
    card(basic({ color: 'blue' }), 1.25, -1.25, -4),
    card(basic({ color: 'lime', depthTest: false, transparent: true }), 2.5, -2.5, -8),
  );
  root.traverse((each) => Object.assign(each, { castShadow: false }));
  root.background = paint(['#622', '#262', '#226', '#662'], THREE.SRGBColorSpace);
  root.background.mapping = THREE.EquirectangularReflectionMapping;
  root.backgroundRotation.y = 1.3;
  return compare(root, new THREE.PerspectiveCamera(THREE.MathUtils.radToDeg(2 * Math.atan(0.5))), 64);
}

async function compare(root: THREE.Scene, camera: THREE.PerspectiveCamera, side: number) {
  const warnings: string[] = [];
  const scene = fromThree(root, { camera, onWarning: (message) => warnings.push(message) });
  const renderer = await sharedRenderer({ width: side, height: side });
  const ours = await renderer.capture(scene);

  const peer = new THREE.WebGLRenderer();
  peer.setSize(side, side);
  peer.render(root, camera);
  const context = new OffscreenCanvas(side, side).getContext('2d');
  context.drawImage(peer.domElement, 0, 0);
  const theirs: Pixels = context.getImageData(0, 0, side, side);
  peer.dispose();

  const differences = Array.from({ length: side * side }, (_, pixel) =>
    Math.max(...[0, 1, 2].map((i) => Math.abs(ours.data[pixel * 4 + i] - theirs.data[pixel * 4 + i]))),
  );
  return {
    warnings,
    meanDifference: differences.reduce((sum, each) => sum + each) / differences.length,
    shareOver24: differences.filter((each) => each > 24).length / differences.length,
    pictures: { ours: toPng(ours), theirs: toPng(theirs) },
  };
}

function createCinema() {
  const film = document.createElement('canvas');
  const context = film.getContext('2d');
  context.fillRect(0, 0, film.width, film.height);
  const video = Object.assign(document.createElement('video'), {
    muted: true,
    srcObject: film.captureStream(),
  });
  const map = Object.assign(new THREE.VideoTexture(video), { colorSpace: THREE.SRGBColorSpace });
  const screen = new THREE.Mesh(new THREE.PlaneGeometry(9, 9), new THREE.MeshBasicMaterial({ map }));
  video.play();
  return { context, scene: fromThree(screen.translateZ(-1), { camera: new THREE.PerspectiveCamera() }) };
}

let cinema: ReturnType<typeof createCinema>;

/** Plays a frame of one colour, and returns how far the picture is from it. A video lags, so ask again. */
export async function showInVideo(color: number[]) {
  cinema ??= createCinema();
  const { context, scene } = cinema;
  Object.assign(context, { fillStyle: `rgb(${color})` }).fillRect(
    0,
    0,
    context.canvas.width,
    context.canvas.height,
  );
  const { data } = await (await sharedRenderer({ width: 4, height: 4 })).capture(scene);
  return Math.max(...color.map((value, i) => Math.abs(value - data[i])));
}
