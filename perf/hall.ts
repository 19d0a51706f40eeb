import type { Mesh, Vec3 } from 'gloam';
import * as THREE from 'three';
import { CUBE, fromThree, place, turn } from '../test/support/shapes.ts';

const BASE_TRIANGLES = 40_000;

/** A room of 12 × 4.5 × 24 m, from z = 2 to −22. More triangles make the same things smoother. */
export function hall(triangles = BASE_TRIANGLES): Mesh[] {
  const steps = (count: number): number => Math.round(count * Math.sqrt(triangles / BASE_TRIANGLES));
  const pillar = fromThree(new THREE.CylinderGeometry(0.28, 0.34, 4.5, steps(24), steps(8)));
  const bar = fromThree(new THREE.CylinderGeometry(0.025, 0.025, 3, steps(8), steps(4)));
  const props = Object.entries({
    knot: fromThree(new THREE.TorusKnotGeometry(0.3, 0.09, steps(124), steps(12))),
    ball: fromThree(new THREE.SphereGeometry(0.45, steps(32), steps(20))),
    ring: fromThree(new THREE.TorusGeometry(0.36, 0.11, steps(16), steps(44))),
  });
  const slab = (name: string, position: Vec3, size: Vec3): Mesh => place(CUBE, position, size, { name });

  const meshes = [
    slab('floor', [0, -0.1, -10], [12, 0.2, 24]),
    slab('ceiling', [0, 4.6, -10], [12, 0.2, 24]),
  ];
  for (const side of [-1, 1]) {
    meshes.push(slab('side wall', [6.1 * side, 2.25, -10], [0.2, 4.5, 24]));
    meshes.push(slab('end wall', [0, 2.25, -10 + 12.1 * side], [12, 4.5, 0.2]));
    for (let bay = 0; bay < 8; bay++) {
      const z = -1.5 - 2.6 * bay;
      const [name, geometry] = props[(bay + side + 1) % props.length];
      const x = side * (bay % 2 ? 1.5 : 4.2);
      meshes.push(
        place(pillar, [2.8 * side, 2.25, z], 1, { name: 'pillar' }),
        slab('plinth', [x, 0.3, z - 1.3], [0.6, 0.6, 0.6]),
        place(geometry, [x, 1.08, z - 1.3], 1, { name, rotation: turn(0, bay, 0) }),
      );
    }
    for (let i = 0; i < 20; i++)
      meshes.push(place(bar, [side * (0.9 + 0.25 * i), 1.5, -8.6], 1, { name: 'bar' }));
  }
  return meshes;
}

/** The hall, and copies of it far behind the viewer. */
export function halls(count: number): Mesh[] {
  return Array.from({ length: count }, (_, copy) =>
    hall().map((mesh) => {
      mesh.position[2] += 50 * copy;
      return mesh;
    }),
  ).flat();
}
