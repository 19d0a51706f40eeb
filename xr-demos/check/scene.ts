// A stage, as Gloam sees it.
import { mat4 } from 'gl-matrix';
import {
  type Color,
  DirectionalLight,
  Geometry,
  type Light,
  Material,
  Mesh,
  PointLight,
  Scene,
  SpotLight,
  Texture,
  type View,
} from 'gloam';
import { Shape } from '../level/shape.ts';
import {
  type Box,
  CONE_RADIANS,
  EYE,
  LATTICE_SQUARES,
  type Lamp,
  RANGE_METRES,
  type Stage,
} from './trials.ts';

const NEAR_METRES = 0.05;
const IPD_METRES = 0.064;
const LATTICE_TEXELS = 128;
/** By the number of lamps. Lamp n alone lights channel n. */
const COLORS: Color[][] = [
  [[1, 1, 1]],
  [
    [1, 0, 0],
    [0, 1, 1],
  ],
  [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
];
const MATT = { color: [1, 1, 1] as Color, metallic: 0, roughness: 1 };

function createLattice({ min: [x0, y, z0], max: [x1, , z1] }: Box): Mesh {
  const square = (texel: number): number => Math.floor((texel * LATTICE_SQUARES) / LATTICE_TEXELS);
  const data = new Uint8Array(LATTICE_TEXELS ** 2 * 4).fill(255);
  for (let i = 0; i < LATTICE_TEXELS ** 2; i++) {
    if ((square(i % LATTICE_TEXELS) + square(Math.floor(i / LATTICE_TEXELS))) % 2 === 1) data[i * 4 + 3] = 0;
  }
  const image = { width: LATTICE_TEXELS, height: LATTICE_TEXELS, data };
  const colorTexture = new Texture({
    image,
    mipFilter: 'none',
    wrapU: 'clamp-to-edge',
    wrapV: 'clamp-to-edge',
  });
  return new Mesh({
    geometry: new Geometry({
      positions: [x0, y, z0, x0, y, z1, x1, y, z1, x1, y, z0],
      uvs: [0, 0, 0, 1, 1, 1, 1, 0],
      indices: [0, 1, 2, 0, 2, 3],
    }),
    material: new Material({ ...MATT, colorTexture, alphaMode: 'mask', doubleSided: true }),
  });
}

function createLight({ kind, position, intensity }: Lamp, color: Color, shadows: Stage['shadows']): Light {
  const common = { position, intensity, color, shadows };
  if (kind === 'sun') return new DirectionalLight({ ...common, shadowDistance: 20 }).lookAt([0, 0, 0]);
  if (kind === 'point') return new PointLight({ ...common, range: RANGE_METRES });
  const cone = { innerConeAngle: CONE_RADIANS.inner, outerConeAngle: CONE_RADIANS.outer };
  return new SpotLight({ ...common, ...cone, range: RANGE_METRES }).lookAt([0, 0, 0]);
}

export function createScene({ boxes, lamps, shadows }: Stage): { scene: Scene; lights: Light[] } {
  const scene = new Scene();
  scene.background = scene.ambient.sky = scene.ambient.ground = [0, 0, 0];
  scene.camera.position = [...EYE];
  scene.camera.lookAt([0, 0, 0.6]);
  const material = new Material(MATT);
  for (const box of boxes) {
    const solid = (): Geometry => new Shape().box(box.min, box.max).toGeometry('box');
    const wall = shadows === 'polar' && box.max[1] > 0;
    scene.add(box.isLattice ? createLattice(box) : new Mesh({ geometry: solid(), material, wall }));
  }
  const lights = lamps.map((lamp, i) => createLight(lamp, COLORS[lamps.length - 1][i], shadows));
  return { scene: scene.add(...lights), lights };
}

/** Two square eyes, side by side. Each sees more on its outer side, as in a headset. */
export function eyesOf({ camera }: Scene, pixels: number): View[] {
  return [-1, 1].map((side, eye) => {
    const [left, right, bottom, top] = [-0.6 + side * 0.05, 0.6 + side * 0.05, -0.65, 0.55].map(
      (slope) => slope * NEAR_METRES,
    );
    return {
      worldFromView: mat4.translate([], camera.updateWorld(), [(side * IPD_METRES) / 2, 0, 0]) as number[],
      clipFromView: mat4.frustum([], left, right, bottom, top, NEAR_METRES, 100) as number[],
      nearMetres: NEAR_METRES,
      viewport: { x: eye * pixels, y: 0, width: pixels, height: pixels },
    };
  });
}
