// An app with the plug-in and nothing else of Gloam's, so that all which loads on need has yet to be fetched.
import * as webgl from 'gloam/three-webgl';
import * as webgpu from 'gloam/three-webgpu';
import * as THREE from 'three';
import { WebGPURenderer } from 'three/webgpu';

const SIZE = 32;
const opaque = () => Object.assign(new THREE.DataTexture(new Uint8Array(4).fill(255)), { needsUpdate: true });
const box = (options = {}) => new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshLambertMaterial(options));

const CASTERS = {
  textured: () => box({ map: opaque() }),
  instanced: () => new THREE.InstancedMesh(new THREE.BoxGeometry(), new THREE.MeshLambertMaterial(), 1),
  cutout: () => box({ map: opaque(), alphaTest: 0.5 }),
  morphed() {
    const mesh = box();
    mesh.geometry.morphAttributes.position = [mesh.geometry.attributes.position];
    mesh.updateMorphTargets();
    return mesh;
  },
  skinned() {
    const { geometry, material } = box();
    const weights = Float32Array.from({ length: 24 * 4 }, (_, i) => Number(i % 4 === 0));
    geometry.setAttribute('skinIndex', new THREE.Uint16BufferAttribute(24 * 4, 4));
    geometry.setAttribute('skinWeight', new THREE.BufferAttribute(weights, 4));
    const bone = new THREE.Bone();
    const mesh = new THREE.SkinnedMesh(geometry, material).add(bone);
    mesh.bind(new THREE.Skeleton([bone]));
    return mesh;
  },
};

type Caster = keyof typeof CASTERS;

/** The first caster is there before the plug-in is. Each of the others then takes its place, beside the view. */
export async function castInTurn(kind: 'webgl' | 'webgpu', ...names: Caster[]) {
  const renderer = new (kind === 'webgl' ? THREE.WebGLRenderer : WebGPURenderer)({ antialias: true });
  const camera = new THREE.PerspectiveCamera().translateZ(5);
  const sun = new THREE.DirectionalLight('white', 3).translateX(3).translateY(-1).translateZ(3);
  const dim = [new THREE.PointLight('white', 0.01), new THREE.SpotLight('white', 0.01).translateY(-1)];
  const wall = new THREE.Mesh(new THREE.PlaneGeometry(20, 20), new THREE.MeshLambertMaterial());
  const place = new THREE.Group().translateX(3).translateZ(3);
  const scene = new THREE.Scene().add(sun, ...dim.map((light) => light.translateZ(2)), wall, place);
  const show = (name: Caster) => {
    place.clear().add(CASTERS[name]());
    scene.traverse((each) => Object.assign(each, { castShadow: true, receiveShadow: true }));
  };
  const look = () => {
    renderer.render(scene, camera);
    const context = new OffscreenCanvas(SIZE, SIZE).getContext('2d', { willReadFrequently: true });
    context.drawImage(renderer.domElement, 0, 0);
    const isLit = (at: number) => context.getImageData(at, at, 1, 1).data[0] > 50;
    return isLit(2) ? (isLit(SIZE / 2) ? 'no shadow' : 'shadow') : 'dark';
  };

  renderer.setSize(SIZE, SIZE);
  performance.clearResourceTimings();
  show(names[0]);
  const shadows = await { webgl, webgpu }[kind].attachShadows(renderer, scene, {
    onFallback() {},
    onWarning: console.error,
  });
  const steps = {};
  for (const name of names) {
    if (name !== names[0]) show(name);
    const first = look();
    await shadows.prepare();
    const fetched = performance
      .getEntriesByType('resource')
      .map(({ name }) => name.replace(/.*\/|\..*/g, ''));
    performance.clearResourceTimings();
    steps[name] = { first, prepared: look(), fetched };
  }
  return {
    steps,
    hasMap: Boolean(sun.shadow.map),
    code: shadows.fallback?.code,
    isBuilt: !('drawMask' in shadows),
  };
}
