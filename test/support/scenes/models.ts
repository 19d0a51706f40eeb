// glTF files. Gloam loads and poses what is drawn, and three.js loads and poses what the rays meet.
import { Document, type GLTF, WebIO } from '@gltf-transform/core';
import { type Light, loadGltf, type Vec3 } from 'gloam';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { place, SHEET } from '../shapes.ts';
import { surfacesOfScene, surfacesOfThree } from '../surfaces.ts';
import type { Head } from '../views.ts';
import { type Case, type CaseSet, createCase, lamp, spot, sun } from './case.ts';

export interface Pose {
  clip: string;
  seconds: number;
}

export async function loadWithThree(url: string, pose?: Pose): Promise<THREE.Object3D> {
  const { scene, animations } = await new GLTFLoader().loadAsync(url);
  if (pose) {
    const mixer = new THREE.AnimationMixer(scene);
    mixer.clipAction(animations.find(({ name }) => name === pose.clip) as THREE.AnimationClip).play();
    mixer.setTime(pose.seconds);
  }
  return scene;
}

async function loadBoth(url: string, pose?: Pose) {
  const [model, theirs] = await Promise.all([loadGltf(url), loadWithThree(url, pose)]);
  if (pose) {
    model.play(pose.clip);
    model.seek(pose.seconds);
  }
  return { model, surfaces: surfacesOfThree(theirs) };
}

/** Gives a point in units of the model's radius, from its centre. */
type Around = (x: number, y: number, z: number) => Vec3;
type Lighting = (at: Around, radius: number) => Light;

const LAMP: Lighting = (at, radius) => lamp(at(-1.2, 1.9, 1.1), 7 * radius);
const SPOT: Lighting = (at, radius) => spot(at(1.7, 1.7, 0.7), at(0, 0, 0), 0.7, 7 * radius);
const SUN: Lighting = () => sun([0.7, -1, -0.5]);

/** The model fills the view, over a floor. */
async function onFloor(url: string, lighting: Lighting, pose?: Pose): Promise<Case> {
  const { model, surfaces } = await loadBoth(url, pose);
  const bounds = new THREE.Box3();
  for (const { positions } of surfaces) bounds.union(new THREE.Box3().setFromArray(positions));
  const { center, radius } = bounds.getBoundingSphere(new THREE.Sphere());
  const at: Around = (x, y, z) => new THREE.Vector3(x, y, z).multiplyScalar(radius).add(center).toArray();
  const floor = place(SHEET, [center.x, bounds.min.y - 0.02 * radius, center.z], 8 * radius);
  const head = {
    eye: at(0.6, 0.9, 1.5),
    target: at(0, -0.2, 0),
    nearMetres: radius / 30,
    ipdMetres: radius / 15,
  };
  return {
    ...createCase(lighting(at, radius), [model, floor], head),
    surfaces: [...surfaces, ...surfacesOfScene(floor)],
  };
}

/** One of the level's lights comes first. The others stay, to show that they leave its mask alone. */
async function dungeon(modelsUrl: string, lightIndex: number, head: Head): Promise<Case> {
  const { model, surfaces } = await loadBoth(`${modelsUrl}/dungeon.glb`);
  const light = model.lights[lightIndex];
  light.position = light.getWorldPosition();
  return { ...createCase(light, [model], { fovDegrees: 95, width: 192, ...head }), surfaces };
}

const ENTRANCE: Head = { eye: [0, 1.6, 0.8], target: [0, 1.6, -5] };

export const DUNGEON: CaseSet = {
  'dungeon, light in hand': (url) => dungeon(url, 0, ENTRANCE),
  'dungeon, light in the hall': (url) => dungeon(url, 1, ENTRANCE),
  'dungeon, light in the cell': (url) => dungeon(url, 2, { eye: [-0.6, 1.6, -6.5], target: [1.5, 1, -10] }),
  'dungeon, far light': (url) => dungeon(url, 3, { eye: [0.4, 1.6, -14.5], target: [0, 1, -20] }),
};

const FILES: [string, Lighting, Pose?][] = [
  ['AnimatedMorphSphere.glb', LAMP, { clip: 'Globe', seconds: 3.1 }],
  ['AntiqueCamera.glb', LAMP],
  ['Fox.glb', SUN, { clip: 'Run', seconds: 0.43 }],
  ['Rat.glb', SPOT, { clip: 'RatArmature|Rat_Run', seconds: 0.27 }],
  ['Rogue_Hooded.glb', LAMP, { clip: '1H_Melee_Attack_Chop', seconds: 0.52 }],
  ['Spider.glb', LAMP, { clip: 'SpiderArmature|Spider_Walk', seconds: 0.41 }],
  ['SimpleSparseAccessor.gltf', LAMP],
  ['TriangleWithoutIndices.gltf', SUN],
  ['dungeon/floor_tile_big_grate.glb', LAMP],
  ['dungeon/floor_wood_large.glb', SPOT],
  ['dungeon/stairs.glb', SUN],
  ['dungeon/torch_mounted.glb', LAMP],
  ['dungeon/wall_gated.glb', SPOT],
  ['graveyard/crypt.gltf', SUN],
  ['graveyard/fence_gate.gltf', LAMP],
  ['graveyard/pumpkin_orange_jackolantern.gltf', SPOT],
  ['graveyard/ribcage.gltf', SPOT],
  ['graveyard/tree_dead_large.gltf', SUN],
];

export const MODELS: CaseSet = Object.fromEntries(
  FILES.map(([name, lighting, pose]) => [name, (url: string) => onFloor(`${url}/${name}`, lighting, pose)]),
);

/** A .glb with one primitive, drawn in the given mode, for each list of points. */
export function primitivesGlb(
  ...primitives: [GLTF.MeshPrimitiveMode, Vec3[]][]
): Promise<Uint8Array<ArrayBuffer>> {
  const document = new Document();
  const buffer = document.createBuffer();
  const mesh = document.createMesh();
  for (const [mode, points] of primitives) {
    const array = new Float32Array(points.flat());
    const positions = document.createAccessor('', buffer).setType('VEC3').setArray(array);
    mesh.addPrimitive(document.createPrimitive().setMode(mode).setAttribute('POSITION', positions));
  }
  document.createScene().addChild(document.createNode().setMesh(mesh));
  return new WebIO().writeBinary(document);
}

const [POINTS, LINES, STRIP, FAN] = [0, 1, 5, 6] as const;
const spiral = Array.from({ length: 40 }, (_, i): Vec3 => {
  const angle = (i >> 1) * 0.45;
  return [Math.sin(angle), angle / 6 + (i % 2 ? 0 : 0.4), Math.cos(angle)];
});
const star = Array.from({ length: 12 }, (_, i): Vec3 => {
  const radius = i % 2 ? 0.4 : 1;
  return [radius * Math.sin(i / 2), 0, radius * Math.cos(i / 2)];
});

async function generated(...primitives: Parameters<typeof primitivesGlb>): Promise<Case> {
  return onFloor(URL.createObjectURL(new Blob([await primitivesGlb(...primitives)])), LAMP);
}

export const PRIMITIVE_MODES: CaseSet = {
  'a strip': () => generated([STRIP, spiral]),
  'a fan': () => generated([FAN, [[0, 0.8, 0], ...star]]),
  'points and lines beside a strip': () => generated([POINTS, star], [STRIP, spiral], [LINES, star]),
};
