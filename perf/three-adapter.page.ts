import { fromThree } from 'gloam/three';
import * as THREE from 'three';
import { finishWebGL } from './engines/player.ts';

export interface Workload {
  /** Whether every object turns in every frame. */
  moving: boolean;
  /** Whether each has a geometry and a material of its own. */
  unique: boolean;
}

const OBJECTS = 2000;
const SIDE = 13;

/** Shadows are off, which is three.js at its fastest: a shadow map would draw every object again. */
function createScene({ moving, unique }: Workload): { scene: THREE.Scene; animate(): void } {
  const scene = new THREE.Scene().add(new THREE.PointLight(0xffffff, 100));
  const shared = new THREE.Mesh(new THREE.BoxGeometry(0.4, 0.4, 0.4), new THREE.MeshStandardMaterial());
  const meshes = Array.from({ length: OBJECTS }, (_, i) => {
    const mesh = unique ? new THREE.Mesh(shared.geometry.clone(), shared.material.clone()) : shared.clone();
    mesh.position.set((i % SIDE) - 6, (Math.floor(i / SIDE) % SIDE) - 6, -12 - Math.floor(i / SIDE ** 2));
    return mesh;
  });
  scene.add(...meshes);
  return {
    scene,
    animate() {
      for (let i = 0; moving && i < OBJECTS; i++) meshes[i].rotation.y += 0.01;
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

/** The two take turns, so that both meet the same machine, and each finds the caches as the other left them. */
export async function time(rounds: number): Promise<{ followMs: number[]; renderMs: number[] }> {
  const timed = (work: () => void): number => {
    subject.animate();
    const start = performance.now();
    work();
    return performance.now() - start;
  };
  const times = { followMs: [] as number[], renderMs: [] as number[] };
  for (let round = 0; round < rounds; round++) {
    times.followMs.push(timed(subject.follow));
    times.renderMs.push(timed(() => renderer.render(subject.scene, camera)));
    await finishWebGL(renderer.getContext() as WebGL2RenderingContext);
  }
  if (renderer.info.render.calls !== OBJECTS) throw new Error('three.js culled some of the objects.');
  return times;
}
