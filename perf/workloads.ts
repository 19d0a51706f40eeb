// The benchmark's scenes, as files and plain data that every engine reads alike.
import { loadGltf, type Mesh, type PointLight, type Vec2, type Vec3 } from 'gloam';
import { cubeCloud } from '../test/support/scenes/cubes.ts';
import { landscape, OVERLOOK } from '../test/support/scenes/landscape.ts';
import { place, SHEET } from '../test/support/shapes.ts';
import type { Head } from '../test/support/views.ts';
import { toGlb } from './glb.ts';
import { hall, halls } from './hall.ts';
import type { SceneName } from './rows.ts';

/** A file's own lights are ignored. */
export interface Workload {
  levelUrl: string;
  crowd?: Crowd;
  lights: WorkloadLight[];
  head: Required<Pick<Head, 'eye' | 'target' | 'fovDegrees'>>;
}

/** Copies of one animated file. */
export interface Crowd {
  url: string;
  clip: string;
  members: { position: Vec3; startSeconds: number }[];
}

export interface WorkloadLight {
  position: Vec3;
  range: number;
  intensity: number;
  /** Makes it a spot light. */
  cone?: { direction: Vec3; outerRadians: number };
  /** Makes it a rectangle of this width and height that faces down, or a sun that shines towards the origin. */
  shape?: Vec2 | 'sun';
}

export const FRAME_SECONDS: number = 1 / 72;

/** Each light sways about its home. */
export function lightPosition({ position: [x, y, z] }: WorkloadLight, frame: number): Vec3 {
  return [x + 0.05 * Math.sin(frame), y, z + 0.05 * Math.cos(frame)];
}

const urlOf = async (meshes: Mesh[]): Promise<string> => URL.createObjectURL(new Blob([await toGlb(meshes)]));
const lamp = (position: Vec3, range = 9, intensity = 12): WorkloadLight => ({ position, range, intensity });
const floor = (): Mesh => place(SHEET, [0, 0, 0], 30);

async function inHall(meshes: Mesh[]): Promise<Workload> {
  return {
    levelUrl: await urlOf(meshes),
    lights: [lamp([3.9, 2.2, -6]), lamp([-1.2, 2.6, -2]), lamp([-1.6, 2, -11]), lamp([1, 3, -16])],
    head: { eye: [0.2, 1.6, 0.8], target: [0, 1.4, -6], fovDegrees: 95 },
  };
}

async function dungeon(modelsUrl: string): Promise<Workload> {
  const levelUrl = `${modelsUrl}/dungeon.glb`;
  const { lights, cameras } = await loadGltf(levelUrl);
  const [x, y, z] = cameras[0].getWorldPosition();
  return {
    levelUrl,
    lights: lights.map((light) =>
      lamp(light.getWorldPosition(), (light as PointLight).range, light.intensity),
    ),
    head: { eye: [x, y, z], target: [x, y, z - 1], fovDegrees: (cameras[0].fovYRadians * 180) / Math.PI },
  };
}

/** The same spot light in either level, in the viewer's right hand. */
function withFlashlight(workload: Workload): Workload {
  const cone = { direction: [0.15, -0.1, -1] as Vec3, outerRadians: 0.6 };
  const [x, y, z] = workload.head.eye;
  return { ...workload, lights: [{ ...lamp([x + 0.25, y - 0.3, z - 0.2], 14, 80), cone }] };
}

/** Small lights between the hall's pillars and props: 8 or all of the places of an 8 × 8 grid. */
async function candles(count: 8 | 64): Promise<Workload> {
  const columns = [-5.1, -3.5, -2.1, -0.7, 0.7, 2.1, 3.5, 5.1];
  const lights = Array.from({ length: count }, (_, i) => {
    const [rank, pass] = [i % 8, Math.floor(i / 8)];
    return lamp([columns[(3 * rank + 2 + pass) % 8], 1.2, -0.8 - 2.6 * rank], 2.5, 1.5);
  });
  return { ...(await inHall(hall())), lights };
}

async function characters(modelsUrl: string): Promise<Workload> {
  const members = Array.from({ length: 20 }, (_, i) => ({
    position: [(i % 5) * 2 - 4, 0, -2 - 2 * Math.floor(i / 5)] as Vec3,
    startSeconds: i * 0.13,
  }));
  return {
    levelUrl: await urlOf([floor()]),
    crowd: { url: `${modelsUrl}/Rogue_Hooded.glb`, clip: 'Walking_A', members },
    lights: [lamp([-3, 3.6, -1]), lamp([3, 3.6, -1]), lamp([-3, 3.6, -7]), lamp([3, 3.6, -7])],
    head: { eye: [0.5, 2.6, 1.8], target: [0, 0.8, -4], fovDegrees: 95 },
  };
}

/** A thousand towers and trees of twenty kinds, all round the viewer. */
async function onLand(): Promise<Workload> {
  return {
    levelUrl: await urlOf(landscape(1000, 20, 2 * Math.PI)),
    lights: [{ ...lamp([-70, 55, -30], Infinity, 2), shape: 'sun' }],
    head: { eye: OVERLOOK.eye, target: OVERLOOK.target, fovDegrees: 95 },
  };
}

export function cubeMeshes(count: number): Mesh[] {
  return [floor(), ...cubeCloud(count)];
}

/** The light is above every cube, and the eyes are outside every volume. The CPU extractor relies on both. */
async function cubes(count: number): Promise<Workload> {
  return {
    levelUrl: await urlOf(cubeMeshes(count)),
    lights: [lamp([-0.6, 5, 0.4], 12, 50)],
    head: { eye: [0.6, 2.8, 3.6], target: [0, 0.4, -0.5], fovDegrees: 80 },
  };
}

export function createWorkload(scene: SceneName, modelsUrl: string): Promise<Workload> {
  const named: Record<string, () => Promise<Workload>> = {
    dungeon: () => dungeon(modelsUrl),
    characters: () => characters(modelsUrl),
    flashlight: async () => withFlashlight(await inHall(hall())),
    'dungeon-flashlight': async () => withFlashlight(await dungeon(modelsUrl)),
    landscape: onLand,
    tube: async () => ({
      ...(await inHall(hall())),
      lights: [{ ...lamp([0, 3.5, -4], 7, 80), shape: [1.5, 0.15] }],
    }),
    'candles-8': () => candles(8),
    'candles-64': () => candles(64),
    hall: () => inHall(hall()),
    'hall-400k': () => inHall(hall(400_000)),
    'hall-1m': () => inHall(hall(1_000_000)),
    'ten-halls': () => inHall(halls(10)),
  };
  return named[scene]?.() ?? cubes(Number(scene.replace('cubes-', '')));
}
