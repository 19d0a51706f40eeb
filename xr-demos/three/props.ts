// What the two three.js pages show.
import * as THREE from 'three';

const COLUMNS = 18;
const TENDRIL_BONES = 6;
const TENDRIL_METRES = 2.4;

export function createFloor(): THREE.Mesh {
  const context = new OffscreenCanvas(128, 128).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.fillStyle = '#555';
  context.fillRect(0, 0, 128, 128);
  context.fillStyle = '#aaa';
  context.fillRect(2, 2, 124, 124);
  const map = new THREE.CanvasTexture(context.canvas);
  map.colorSpace = THREE.SRGBColorSpace;
  map.wrapS = map.wrapT = THREE.RepeatWrapping;
  map.repeat.setScalar(24);
  const geometry = new THREE.PlaneGeometry(24, 24).rotateX(-Math.PI / 2);
  return new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ map, roughness: 0.7 }));
}

export function createColumns(): THREE.InstancedMesh {
  const geometry = new THREE.CylinderGeometry(0.1, 0.14, 1.6, 6).translate(0, 0.8, 0);
  const columns = new THREE.InstancedMesh(
    geometry,
    new THREE.MeshLambertMaterial({ flatShading: true }),
    COLUMNS,
  );
  for (let i = 0; i < COLUMNS; i++) {
    const place = new THREE.Matrix4().makeRotationY(((i + 0.5) / COLUMNS) * 2 * Math.PI);
    columns.setMatrixAt(i, place.multiply(new THREE.Matrix4().makeTranslation(0, 0, 2.6)));
    columns.setColorAt(i, new THREE.Color().setHSL(i / COLUMNS, 0.3, 0.6));
  }
  return columns;
}

export function createTendril(): { mesh: THREE.SkinnedMesh; sway: THREE.AnimationClip } {
  const step = TENDRIL_METRES / TENDRIL_BONES;
  const geometry = new THREE.CylinderGeometry(0.02, 0.25, TENDRIL_METRES, 12, 24).translate(
    0,
    TENDRIL_METRES / 2,
    0,
  );
  const { position } = geometry.attributes;
  const along = Array.from({ length: position.count }, (_, i) =>
    THREE.MathUtils.clamp(position.getY(i) / step, 0, TENDRIL_BONES - 1.001),
  );
  const joints = along.flatMap((at) => [Math.floor(at), Math.floor(at) + 1, 0, 0]);
  const weights = along.flatMap((at) => [1 - (at % 1), at % 1, 0, 0]);
  geometry.setAttribute('skinIndex', new THREE.Uint16BufferAttribute(joints, 4));
  geometry.setAttribute('skinWeight', new THREE.Float32BufferAttribute(weights, 4));

  const mesh = new THREE.SkinnedMesh(geometry, new THREE.MeshPhongMaterial({ color: '#6a8' }));
  const bones = Array.from({ length: TENDRIL_BONES }, (_, i) =>
    new THREE.Bone().translateY(i > 0 ? step : 0),
  );
  for (const [i, bone] of bones.entries()) (bones[i - 1] ?? mesh).add(bone);
  mesh.updateMatrixWorld();
  mesh.bind(new THREE.Skeleton(bones));

  const times = Array.from({ length: 33 }, (_, key) => key / 8);
  const tracks = bones.slice(1).map(({ uuid }, i) => {
    const angles = times.map((time) => 0.45 * Math.sin((time * Math.PI) / 2 - i));
    return new THREE.NumberKeyframeTrack(`${uuid}.rotation[z]`, times, angles);
  });
  return { mesh, sway: new THREE.AnimationClip('sway', 4, tracks) };
}
