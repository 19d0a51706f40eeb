// Environments and light maps, against three.js's picture of the same scene.
import { Environment, type EnvironmentOptions, Geometry, Material, Texture } from 'gloam';
import * as THREE from 'three';
import { countUnlike, draw, FRONT, type Path, paint, sceneOf } from '../support/material-stage.ts';
import { colorAt, linear, mean, monoViews } from '../support/probes.ts';
import { lamp } from '../support/scenes/case.ts';
import { BALL, fromThree, place } from '../support/shapes.ts';

export { loadModules } from '../support/material-stage.ts';

const SIDE = 96;
const EYE = [0.4, 1.5, 4] as const;
const VIEWS = monoViews({ eye: [...EYE], target: [0, 0, 0], fovDegrees: 50, width: SIDE });

function hdr(width: number, radiance: (direction: THREE.Vector3) => number[]) {
  const height = width / 2;
  const texels = Array.from({ length: width * height }, (_, i) => {
    const longitude = (((i % width) + 0.5) / width - 0.5) * 2 * Math.PI;
    const polar = ((Math.floor(i / width) + 0.5) / height) * Math.PI;
    return [...radiance(new THREE.Vector3().setFromSphericalCoords(1, polar, Math.PI / 2 - longitude)), 1];
  });
  return { width, height, data: Float32Array.from(texels.flat()) };
}

/** A blue sky, a brown ground that is redder to one side, and a small lamp far brighter than either. */
const OUTDOORS = hdr(256, (direction) => {
  if (direction.dot(new THREE.Vector3(0.6, 0.64, 0.48)) > 0.99) return [30, 26, 20];
  const { x, y } = direction;
  return y > 0 ? [0.35 - 0.2 * y, 0.4 - 0.15 * y, 0.55] : [0.2 + 0.1 * x, 0.12, 0.06];
});

let three: THREE.WebGLRenderer | undefined;

function drawInThree(scene: THREE.Scene) {
  three ??= new THREE.WebGLRenderer({ antialias: true });
  three.setSize(SIDE, SIDE);
  const camera = new THREE.PerspectiveCamera(50);
  camera.position.set(...EYE);
  camera.lookAt(0, 0, 0);
  three.render(scene, camera);
  const pen = new OffscreenCanvas(SIDE, SIDE).getContext('2d');
  pen.drawImage(three.domElement, 0, 0);
  return pen.getImageData(0, 0, SIDE, SIDE);
}

function inThree({ width, height, data }, options: object) {
  const half = data instanceof Float32Array;
  const texels = half ? Uint16Array.from(data, THREE.DataUtils.toHalfFloat) : data;
  const texture = new THREE.DataTexture(
    texels,
    width,
    height,
    THREE.RGBAFormat,
    half ? THREE.HalfFloatType : undefined,
  );
  const filters = { magFilter: THREE.LinearFilter, minFilter: THREE.LinearFilter };
  return Object.assign(texture, filters, options, { needsUpdate: true });
}

/** The mean error of each picture, over the pixels that show something. */
function meanError(ours, theirs) {
  const errors = [];
  for (let i = 0; i < ours.data.length; i += 4) {
    if (ours.data[i] + theirs.data[i] === 0) continue;
    for (let c = i; c < i + 3; c++) errors.push(Math.abs(ours.data[c] - theirs.data[c]));
  }
  return { error: mean(errors), share: errors.length / 3 / SIDE ** 2 };
}

export async function environmentAgainstThree() {
  const ball = new THREE.SphereGeometry(0.42, 32, 16);
  const geometry = fromThree(ball);
  const [ours, theirs] = [sceneOf(), new THREE.Scene()];
  for (const [column, roughness] of [0.05, 0.3, 0.6, 1].entries()) {
    for (const [row, metallic] of [0, 0.5, 1].entries()) {
      const color: [number, number, number] = [0.8, 0.6, 0.3];
      const mesh = place(geometry, [column * 0.86 - 1.3, row - 1, 0], 1, {
        material: new Material({ color, metallic, roughness }),
      });
      const twin = new THREE.Mesh(
        ball,
        new THREE.MeshStandardMaterial({ color: new THREE.Color(...color), metalness: metallic, roughness }),
      );
      twin.position.fromArray(mesh.position);
      ours.add(mesh);
      theirs.add(twin);
    }
  }
  const environment = new Environment({
    image: OUTDOORS,
    intensity: 0.9,
    rotation: 0.7,
    backgroundIntensity: 0,
  });
  ours.environment = environment;
  theirs.environment = inThree(OUTDOORS, { mapping: THREE.EquirectangularReflectionMapping, flipY: true });
  theirs.environmentIntensity = 0.9;
  theirs.environmentRotation.y = theirs.backgroundRotation.y = 0.7;
  const surfaces = meanError(await draw(ours, VIEWS), drawInThree(theirs));
  environment.backgroundIntensity = 1;
  theirs.background = theirs.environment;
  return { surfaces, withBackground: meanError(await draw(ours, VIEWS), drawInThree(theirs)) };
}

/** A floor, a box and an unlit ball, whose second UVs differ from their first, under a light map and a lamp. */
export async function lightMapAgainstThree(path: Path) {
  const image = paint(16, 16, (x, y) => [60 + x * 12, 60 + y * 11, (x >> 2) % 2 ? 180 : 70, 255]);
  const lightMapTexture = new Texture({ image, uvSet: 1, wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge' });
  const lightMap = inThree(image, { channel: 1, colorSpace: THREE.SRGBColorSpace });
  const light = Object.assign(lamp([-1, 2.5, 1]), { intensity: 4 });
  const twinLight = new THREE.PointLight('white', 4, 9);
  twinLight.position.fromArray(light.position);
  const [ours, theirs] = [sceneOf(light), new THREE.Scene().add(twinLight)];
  const shapes = [
    new THREE.PlaneGeometry(5, 5).rotateX(-Math.PI / 2).translate(0, -0.5, 0),
    new THREE.BoxGeometry().translate(-0.8, 0, 0),
    new THREE.SphereGeometry(0.5).translate(0.8, 0, 0),
  ];
  for (const [i, shape] of shapes.entries()) {
    const uvs1 = (shape.attributes.uv.array as Float32Array).map((u) => 0.9 - 0.7 * u);
    const material = new Material({
      color: [0.7, 0.6, 0.5],
      unlit: i === 2,
      lightMapTexture,
      lightMapIntensity: 0.8,
    });
    ours.add(
      place(new Geometry({ ...fromThree(shape).data, uvs1 }), [0, 0, 0], 1, { material, castShadow: false }),
    );
    // three.js measures a light map as irradiance.
    const shared = { color: new THREE.Color(0.7, 0.6, 0.5), lightMap, lightMapIntensity: 0.8 * Math.PI };
    const twin =
      i === 2
        ? new THREE.MeshBasicMaterial(shared)
        : new THREE.MeshStandardMaterial({ ...shared, roughness: 0.8 });
    theirs.add(new THREE.Mesh(shape.setAttribute('uv1', new THREE.BufferAttribute(uvs1, 2)), twin));
  }
  return meanError(await draw(ours, VIEWS, path), drawInThree(theirs));
}

const lit = (options: EnvironmentOptions, material: Material) =>
  Object.assign(sceneOf(lamp([0, 0, -3]), place(BALL, [0, 0, 0], 2, { material })), {
    environment: new Environment(options),
  });

/** White things in even light vanish, whatever the image's type. Each is the pixels that differ from the background. */
export async function furnace(path: Path) {
  const bytes = paint(8, 4, () => [188, 188, 188, 255]);
  const floats = hdr(8, () => Array(3).fill(linear(188)));
  const images = [
    floats,
    { ...floats, data: Uint16Array.from(floats.data, THREE.DataUtils.toHalfFloat) },
    await createImageBitmap(new ImageData(new Uint8ClampedArray(bytes.data), 8)),
  ];
  const materials = [{ metallic: 1, roughness: 0 }, { metallic: 1, roughness: 1 }, { roughness: 0.5 }];
  const even = { data: new Uint8Array(64 * 64 * 4).fill(188) };
  const unlike = [];
  for (const [i, image] of images.entries())
    unlike.push(countUnlike(await draw(lit({ image }, new Material(materials[i])), FRONT, path), even));
  const dimmed = lit({ image: images[2], intensity: 0.5 }, new Material());
  return { unlike, dimmed: countUnlike(await draw(dimmed, FRONT, path), even) };
}

/** Red lies towards +X and green towards +Z, with a few texels that are no numbers. */
export async function directions() {
  const image = hdr(32, ({ x, y, z }) => [Math.max(x, 0) * 0.7, Math.max(z, 0) * 0.7, Math.max(y, 0) * 0.7]);
  image.data.set([Number.NaN, -5, -Infinity], image.data.length - 4);
  const scene = lit({ image }, new Material({ metallic: 1, roughness: 0 }));
  const at = async (...point: [number, number, number]) =>
    colorAt(await draw(scene), FRONT[0], point).map(linear);
  const mirror = [await at(0.61, 0, 0.79), await at(0, 0, 1), await at(0, 0.61, 0.79)];
  scene.environment.rotation = Math.PI / 2;
  const { gpuBytes } = (await draw(scene)).stats;
  const turnedBackground = await at(0, -1.6, 0);
  scene.environment = null;
  return {
    mirror,
    turnedBackground,
    freed: gpuBytes - (await draw(scene)).stats.gpuBytes,
    without: await at(0, 0, 1),
  };
}
