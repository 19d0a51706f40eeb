// three.js at its best: both eyes in one ArrayCamera, so that maps are drawn once; no tone mapping and no
// output pass; still objects frozen; and still lights' maps kept.
import type { View } from 'gloam';
import type { Shadows } from 'gloam/three-webgl';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { clone } from 'three/addons/utils/SkeletonUtils.js';
import { color, texture, vec4 } from 'three/tsl';
import { DirectRenderPipeline, WebGPURenderer } from 'three/webgpu';
import { FRAME_SECONDS, lightPosition, type Workload, type WorkloadLight } from '../workloads.ts';
import { type Assignment, finishWebGL, keep, type Player, pixelsOf } from './player.ts';

interface Backend {
  renderer: THREE.WebGLRenderer | WebGPURenderer;
  render(scene: THREE.Scene, camera: THREE.Camera): void;
  finish(): Promise<void>;
}

async function createWebGL(antialias: boolean): Promise<Backend> {
  const renderer = new THREE.WebGLRenderer({ antialias, powerPreference: 'high-performance' });
  return {
    renderer,
    render: (scene, camera) => renderer.render(scene, camera),
    finish: () => finishWebGL(renderer.getContext() as WebGL2RenderingContext),
  };
}

async function createWebGPU(antialias: boolean): Promise<Backend> {
  const renderer = await new WebGPURenderer({
    antialias,
    alpha: false,
    powerPreference: 'high-performance',
  }).init();
  const { device } = renderer.backend as { device?: GPUDevice };
  if (!device) throw new Error('three.js found no WebGPU, and fell back on WebGL.');
  const pipeline = new DirectRenderPipeline(renderer);
  return {
    renderer,
    render: (scene, camera) => pipeline.render(scene, camera),
    finish: () => device.queue.onSubmittedWorkDone(),
  };
}

/** The level and the crowd, and a function that poses them. The ray caster takes its triangles from here too. */
export async function loadScene({
  levelUrl,
  crowd,
}: Workload): Promise<{ scene: THREE.Scene; pose(frame: number): void }> {
  const scene = new THREE.Scene().add((await new GLTFLoader().loadAsync(levelUrl)).scene);
  scene.updateMatrixWorld();
  for (const light of scene.getObjectsByProperty('isLight', true)) light.removeFromParent();
  scene.traverse((node) => Object.assign(node, { matrixAutoUpdate: false }));

  const mixers: THREE.AnimationMixer[] = [];
  if (crowd) {
    const original = await new GLTFLoader().loadAsync(crowd.url);
    const clip = original.animations.find(({ name }) => name === crowd.clip) as THREE.AnimationClip;
    for (const { position } of crowd.members) {
      const member = clone(original.scene);
      member.position.fromArray(position);
      scene.add(member);
      mixers.push(new THREE.AnimationMixer(member).clipAction(clip).play().getMixer());
    }
  }
  scene.traverse((node) => Object.assign(node, { castShadow: true, receiveShadow: true }));
  return {
    scene,
    pose(frame) {
      crowd?.members.forEach(({ startSeconds }, i) => {
        mixers[i].setTime(startSeconds + frame * FRAME_SECONDS);
      });
    },
  };
}

/** The WebGPU renderer samples a colour map's alpha in its shadow passes, opaque or not. This spares it that. */
function hideAlpha(node: THREE.Object3D): void {
  const { material } = node as THREE.Mesh<THREE.BufferGeometry, THREE.MeshStandardMaterial>;
  if (!material?.map) return;
  Object.assign(material, {
    colorNode: vec4(texture(material.map).rgb.mul(color(material.color)), 1),
    map: null,
  });
}

function createLight({ intensity, range, cone }: WorkloadLight): THREE.PointLight | THREE.SpotLight {
  if (!cone) return new THREE.PointLight(0xffffff, intensity, range);
  const light = new THREE.SpotLight(0xffffff, intensity, range, cone.outerRadians, 1);
  light.target.position.fromArray(cone.direction);
  return light.add(light.target);
}

function createCamera(views: View[], { head }: Workload, system: THREE.CoordinateSystem): THREE.ArrayCamera {
  const eyes = views.map(({ worldFromView, nearMetres, viewport: { x, y, width, height } }) => {
    const eye = new THREE.PerspectiveCamera(head.fovDegrees, width / height, nearMetres, 100);
    eye.coordinateSystem = system;
    eye.viewport = new THREE.Vector4(x, y, width, height);
    eye.applyMatrix4(new THREE.Matrix4().fromArray(worldFromView));
    eye.updateMatrixWorld();
    eye.updateProjectionMatrix();
    return eye;
  });
  // The parent sorts objects and places lights, so it stands at an eye.
  const camera = new THREE.ArrayCamera(eyes);
  THREE.PerspectiveCamera.prototype.copy.call(camera, eyes[0]);
  return camera;
}

const backends = new Map<string, Promise<Backend>>();

/** With `attach`, the shadows are the plug-in's. It gets a renderer of its own, so as to leave the peer's alone. */
export async function playThree(
  { row, entrant, workload, views }: Assignment,
  attach?: (renderer: Backend['renderer'], scene: THREE.Scene) => Promise<Shadows>,
): Promise<Player> {
  const create = entrant.engine === 'three-webgl' ? createWebGL : createWebGPU;
  const backend = await keep(backends, `${entrant.engine} ${row.samples} ${Boolean(attach)}`, () =>
    create(row.samples > 1),
  );
  const { renderer } = backend;
  renderer.setSize(row.width * 2, row.height);
  renderer.shadowMap.enabled = true;
  renderer.info.autoReset = false;

  const { scene, pose } = await loadScene(workload);
  if (renderer instanceof WebGPURenderer) scene.traverse(hideAlpha);
  const camera = createCamera(views, workload, renderer.coordinateSystem);
  const lights = workload.lights.map(createLight);
  for (const light of lights) {
    light.castShadow = entrant.shadows !== 'off';
    light.shadow.mapSize.setScalar(row.mapSize);
    light.shadow.camera.near = 0.1;
    light.shadow.normalBias = 0.02;
    light.shadow.autoUpdate = row.moving;
    light.shadow.needsUpdate = true;
    scene.add(light);
  }

  const shadows = await attach?.(renderer, scene);
  const counts = { drawCalls: 0, triangles: 0 };
  const draw = (frame: number): void => {
    for (let i = 0; i < lights.length; i++)
      lights[i].position.fromArray(lightPosition(workload.lights[i], frame));
    pose(frame);
    renderer.info.reset();
    backend.render(scene, camera);
    const { render } = renderer.info;
    counts.drawCalls = 'drawCalls' in render ? render.drawCalls : render.calls;
    counts.triangles = render.triangles;
  };
  return {
    draw,
    finish: backend.finish,
    counts: () => counts,
    picture(frame) {
      draw(frame);
      return pixelsOf(renderer.domElement);
    },
    keepFirstLightOnly() {
      for (const light of lights.slice(1)) light.intensity = 0;
    },
    dispose() {
      shadows?.dispose();
      for (const light of lights) light.dispose();
      scene.traverse((node) => node instanceof THREE.Mesh && node.geometry.dispose());
    },
  };
}
