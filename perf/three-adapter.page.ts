import { fromThree } from 'gloam/three';
import * as THREE from 'three';
import { finishWebGL } from './engines/player.ts';

export interface Workload {
  /** 'moving' turns every object in every frame. 'frozen' is still, with `matrixAutoUpdate` off. */
  motion: 'frozen' | 'still' | 'moving';
  /** Whether each has a geometry and a material of its own. */
  unique: boolean;
}

const OBJECTS = 2000;
const SIDE = 13;

/** Shadows are off, which is three.js at its fastest: a shadow map would draw every object again. */
function createScene({ motion, unique }: Workload): { scene: THREE.Scene; animate(): void } {
  const scene = new THREE.Scene().add(new THREE.PointLight(0xffffff, 100));
  const shared = new THREE.Mesh(new THREE.BoxGeometry(0.4, 0.4, 0.4), new THREE.MeshStandardMaterial());
  const meshes = Array.from({ length: OBJECTS }, (_, i) => {
    const mesh = unique ? new THREE.Mesh(shared.geometry.clone(), shared.material.clone()) : shared.clone();
    mesh.position.set((i % SIDE) - 6, (Math.floor(i / SIDE) % SIDE) - 6, -12 - Math.floor(i / SIDE ** 2));
    // Where no rotation at all is fractional, V8 deoptimises three.js's `Matrix4.compose` over and over.
    mesh.rotation.y = i;
    return mesh;
  });
  scene.add(...meshes).updateMatrixWorld();
  scene.traverse((object) => Object.assign(object, { matrixAutoUpdate: motion !== 'frozen' }));
  return {
    scene,
    animate() {
      for (let i = 0; motion === 'moving' && i < OBJECTS; i++) meshes[i].rotation.y += 0.01;
    },
  };
}

const camera = new THREE.PerspectiveCamera(70);
const renderer = new THREE.WebGLRenderer();
renderer.setSize(32, 32);
let subject: ReturnType<typeof createScene> & { follow(): void };

export function load(workload: Workload): void {
  const { scene, animate } = createScene(workload);
  const mirror = fromThree(scene, { camera });
  // All that a frame does before it is planned, three.js's own matrices and Gloam's included.
  const follow = (): void => {
    mirror.advance(1 / 60);
    mirror.camera.updateWorld();
    mirror.update();
  };
  subject = { scene, animate, follow };
}

export function follow(frames: number): void {
  for (let frame = 0; frame < frames; frame++) {
    subject.animate();
    subject.follow();
  }
}

/** The jobs take turns, and each comes after a finished frame, so that all find the caches equally cold. */
export async function time(rounds: number): Promise<Record<'follow' | 'matrices' | 'render', number[]>> {
  const render = (): void => renderer.render(subject.scene, camera);
  const timed = async (work: () => void): Promise<number> => {
    subject.animate();
    const start = performance.now();
    work();
    const ms = performance.now() - start;
    if (work !== render) render();
    await finishWebGL(renderer.getContext() as WebGL2RenderingContext);
    return ms;
  };
  const times = { follow: [] as number[], matrices: [] as number[], render: [] as number[] };
  for (let round = 0; round < rounds; round++) {
    times.follow.push(await timed(subject.follow));
    times.matrices.push(await timed(() => subject.scene.updateMatrixWorld()));
    times.render.push(await timed(render));
  }
  if (renderer.info.render.calls !== OBJECTS) throw new Error('three.js culled some of the objects.');
  return times;
}
