// Scenes written in three.js, for the adapter.
import * as THREE from 'three';
import type { Surface } from '../ray-caster.ts';
import { surfacesOfThree } from '../surfaces.ts';

/** A cylinder two metres tall, which bends at its middle. */
export function createLimb() {
  const geometry = new THREE.CylinderGeometry(0.15, 0.15, 2, 8, 8).translate(0, 1, 0);
  const { position } = geometry.attributes;
  const bends = Array.from({ length: position.count }, (_, i) =>
    THREE.MathUtils.smoothstep(position.getY(i), 0.6, 1.4),
  );
  geometry.setAttribute(
    'skinIndex',
    new THREE.Uint16BufferAttribute(
      bends.flatMap(() => [0, 1, 0, 0]),
      4,
    ),
  );
  geometry.setAttribute(
    'skinWeight',
    new THREE.Float32BufferAttribute(
      bends.flatMap((w) => [1 - w, w, 0, 0]),
      4,
    ),
  );
  const elbow = Object.assign(new THREE.Bone(), { name: 'elbow' }).translateY(1);
  const shoulder = new THREE.Bone().add(elbow);
  const mesh = new THREE.SkinnedMesh(geometry, new THREE.MeshStandardMaterial({ color: 'tan' })).add(
    shoulder,
  );
  mesh.updateMatrixWorld();
  mesh.bind(new THREE.Skeleton([shoulder, elbow]));
  return { mesh, shoulder, elbow };
}

function singlesOf(mesh: THREE.Mesh): THREE.Mesh[] {
  if (!(mesh instanceof THREE.InstancedMesh)) return [mesh];
  return Array.from({ length: mesh.count }, (_, i) => {
    const single = Object.assign(new THREE.Mesh(mesh.geometry, mesh.material), { matrixAutoUpdate: false });
    mesh.getMatrixAt(i, single.matrix).premultiply(mesh.matrixWorld);
    return single;
  });
}

/** As three.js poses them, with instances, `castShadow` and `receiveShadow`. */
export function posedSurfaces(root: THREE.Object3D): Surface[] {
  const surfaces: Surface[] = [];
  root.updateMatrixWorld(true);
  root.traverseVisible((mesh) => {
    if (!(mesh instanceof THREE.Mesh)) return;
    const roles = { casts: mesh.castShadow, receives: mesh.receiveShadow };
    for (const single of singlesOf(mesh)) surfaces.push({ ...surfacesOfThree(single)[0], ...roles });
  });
  return surfaces;
}
