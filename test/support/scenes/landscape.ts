import { DirectionalLight, type Mesh, type Vec3 } from 'gloam';
import * as THREE from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { CUBE, fromThree, place, SHEET, seededRandom, turn } from '../shapes.ts';
import type { Head } from '../views.ts';

/** From a hill, over land that runs from under 60 m away to over 300. */
export const OVERLOOK: Head = {
  eye: [0, 35, 0],
  target: [0, 0, -120],
  fovDegrees: 45,
  width: 256,
  height: 160,
};

export const farSun = (direction: Vec3 = [0.7, -0.55, 0.3]) =>
  new DirectionalLight({ shadows: 'map', shadowDistance: 60, farShadows: true }).lookAt(direction);

/** Towers and trees in turn: closed and open, solid and of bare sheets. */
function shapeOf(kind: number) {
  const grown = 1 + kind / 25;
  const trunk = new THREE.CylinderGeometry(0.3, 0.4, 4, 6).translate(0, 2, 0);
  const blade = () => new THREE.PlaneGeometry(5, 8).translate(0, 7, 0);
  const parts = [
    [new THREE.BoxGeometry(5, 22, 6).translate(0, 11, 0), new THREE.BoxGeometry(7, 2, 8).translate(0, 21, 0)],
    [trunk, new THREE.ConeGeometry(3, 9, 9, 1, true).translate(0, 7.5, 0)],
    [new THREE.CylinderGeometry(2.5, 3, 18, 12, 1, true).translate(0, 9, 0)],
    [trunk, new THREE.SphereGeometry(3.2, 10, 7).translate(0, 6.5, 0)],
    [trunk, blade(), blade().rotateY(Math.PI / 2)],
  ][kind % 5];
  return fromThree(mergeGeometries(parts).scale(grown, grown, grown));
}

/** The ground, and that many instances of so many geometries, from 60 to 300 m from the origin. */
export function landscape(count: number, kinds: number, radians = 1.2): Mesh[] {
  const random = seededRandom(7);
  const shapes = Array.from({ length: kinds }, (_, kind) => shapeOf(kind));
  const meshes = Array.from({ length: count }, (_, i) => {
    const [metres, angle] = [60 + 240 * random(), (random() - 0.5) * radians];
    const position: Vec3 = [metres * Math.sin(angle), 0, -metres * Math.cos(angle)];
    const size = 0.7 + 0.6 * random();
    return place(shapes[i % kinds], position, [i % 7 ? size : -size, size * (0.8 + 0.4 * random()), size], {
      rotation: turn(0, 6.3 * random(), 0),
    });
  });
  return [place(SHEET, [0, 0, 0], 800), place(CUBE, [-25, 12, -90], [4, 24, 7]), ...meshes];
}

/** Sixty towers and their ground, as an exporter that joins meshes would leave them. */
export function mergedLandscape(): Mesh[] {
  const random = seededRandom(3);
  const tower = () =>
    new THREE.BoxGeometry(4, 20, 4).translate((random() - 0.5) * 160, 10, -60 - 200 * random());
  const parts = [
    new THREE.PlaneGeometry(800, 800).rotateX(-Math.PI / 2),
    ...Array.from({ length: 60 }, tower),
  ];
  return [place(fromThree(mergeGeometries(parts)), [0, 0, 0])];
}
