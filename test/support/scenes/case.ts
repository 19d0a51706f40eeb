import { DirectionalLight, type Light, PointLight, Scene, type SceneNode, SpotLight, type Vec3 } from 'gloam';
import type { View } from '../../../src/frame/view.ts';
import { Judge } from '../judge.ts';
import type { Surface } from '../ray-caster.ts';
import { BALL, CUBE, KNOT, place, RING, SHEET, turn } from '../shapes.ts';
import { surfacesOfScene } from '../surfaces.ts';
import { type Head, stereoViews } from '../views.ts';

/** A scene to judge. */
export interface Case {
  scene: Scene;
  /** The scene's first light. */
  light: Light;
  views: View[];
  /** What rays meet, where that is not read from `scene`. */
  surfaces?: Surface[];
}

/** Cases by name, built on demand. `modelsUrl` is the folder of real models. */
export type CaseSet = Record<string, (modelsUrl: string) => Case | Promise<Case>>;

export const HEAD: Head = { eye: [0.9, 2.3, 3.6], target: [0, 0.5, 0] };

export function createCase(light: Light, nodes: SceneNode[], head: Partial<Head> = {}): Case {
  return { scene: new Scene().add(light, ...nodes), light, views: stereoViews({ ...HEAD, ...head }) };
}

export function judgeOf({ scene, light, views, surfaces }: Case): Judge {
  return new Judge(surfaces ?? surfacesOfScene(scene, light.holder), light, views);
}

export const lamp = (position: Vec3 = [-1.3, 3.1, 1.1], range = 9) => new PointLight({ position, range });
export const sun = (direction: Vec3 = [0.6, -1, -0.35]) => new DirectionalLight().lookAt(direction);
export const spot = (position: Vec3, target: Vec3, outerConeAngle = 0.6, range = 10) =>
  new SpotLight({ position, outerConeAngle, range }).lookAt(target);

/** A floor and a wall behind it. */
export function room(): SceneNode[] {
  return [place(SHEET, [0, 0, 0], 12), place(CUBE, [0, 2, -3.1], [12, 4.2, 0.2])];
}

/** Convex and not, closed and open, thick and thin, resting and afloat. */
export function props(): SceneNode[] {
  return [
    ...room(),
    place(KNOT, [-0.2, 1.1, 0.1], 1.3, { rotation: turn(0.5, 0.3, 0) }),
    place(CUBE, [1.4, 0.4, 0.6], 0.8, { rotation: turn(0, 0.5, 0) }),
    place(BALL, [-1.6, 0.45, -0.4], 0.9),
    place(RING, [0.8, 1.6, -1.3], 1.4, { rotation: turn(1, 0, 0.4) }),
    place(SHEET, [-0.9, 0.6, 1.4], 0.7, { rotation: turn(0.3, 0.2, -0.2) }),
    ...[0, 1, 2, 3, 4].map((i) => place(CUBE, [-1.9 + i * 0.33, 1, -1.7], [0.04, 2, 0.04])),
  ];
}
