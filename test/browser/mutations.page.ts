import {
  Camera,
  Environment,
  Fog,
  Geometry,
  Material,
  PointLight,
  RectLight,
  Scene,
  SceneNode,
  Sprite,
  Texture,
  type TextureOptions,
} from 'gloam';
import { Matrix4 } from 'three';
import { freshRenderer } from '../support/fresh-renderer.ts';
import { floor, largestDifference } from '../support/probes.ts';
import { lamp, spot, sun } from '../support/scenes/case.ts';
import { BALL, CUBE, place, turn } from '../support/shapes.ts';

/** Coloured, and with holes in no regular pattern. */
function patchwork(seed = 0, options: Partial<TextureOptions> = {}) {
  const data = Uint8Array.from(
    { length: 64 },
    (_, i) => [30, 255, 160, 255, 90][(i * 3 + seed + (i >> 4)) % 5],
  );
  return new Texture({ image: { width: 4, height: 4, data }, magFilter: 'nearest', ...options });
}

const { positions, uvs } = CUBE.data;
const corners = Array.from({ length: CUBE.vertexCount }, (_, i) => positions[i * 3 + 1] > 0);
const RIGGED = new Geometry({
  ...CUBE.data,
  uvs1: uvs?.map((u) => 1 - u / 2),
  joints: corners.flatMap((top) => [Number(top), 0, 0, 0]),
  weights: corners.flatMap(() => [1, 0, 0, 0]),
  morphTargets: [{ positions: positions.map((x) => x / 2) }],
});
const TWO_UV_SETS = new Geometry({ ...CUBE.data, uvs1: RIGGED.data.uvs1 });

/** One mesh on a floor, under a still light of every technique. */
function createStage() {
  const texture = patchwork();
  const material = new Material({ colorTexture: texture });
  const mesh = place(TWO_UV_SETS, [0, 0.6, 0], 1, { material, wall: true });
  const parent = new SceneNode().add(mesh);
  const joints = [0, 1].map(() => new SceneNode({ position: [0, 0.6, 0] }));
  const skin = { joints, jointFromMesh: joints.map(() => new Matrix4().toArray()) };
  const mover = place(CUBE, [0.9, 0.3, 0.9], 0.2);
  const small = { shadowMapSize: 64, intensity: 8 };
  const lights = {
    volume: Object.assign(lamp([-1.5, 2.2, 0.5]), small, { shadows: 'volume' }),
    cube: Object.assign(lamp([1.5, 2.2, -1]), small, { shadows: 'map' }),
    spot: Object.assign(spot([1.5, 2.5, 1], [0, 0, 0], 0.7), small, { shadows: 'map', intensity: 16 }),
    sun: Object.assign(sun([0.2, -1, 0.8]), small, { shadows: 'map', intensity: 0.7, shadowDistance: 12 }),
    polar: new PointLight({ position: [-0.9, 0.8, -1], range: 5, intensity: 6, shadows: 'polar' }),
  };
  const ground = floor(8);
  const scene = new Scene().add(...Object.values(lights), ground, parent, mover, ...joints);
  const { camera, ambient } = scene;
  ambient.sky = ambient.ground = [0.1, 0.1, 0.1];
  camera.position = [0.5, 3.2, 3];
  camera.lookAt([0, 0, 0]);
  const fog = new Fog({ color: [0.3, 0.1, 0.1], density: 0.2, heightFalloff: 0.5 });
  const environment = new Environment({ image: patchwork(3).image });
  // It is in every stage, hidden, since each mix of modules compiles the general shaders again.
  const sprite = new Sprite({
    position: [0.1, 1.4, 0.8],
    material: new Material({ lightMapTexture: texture, unlit: true, alphaMode: 'blend' }),
    visible: false,
  });
  scene.add(sprite);
  const panel = new RectLight({ ...small, position: [0.5, 2.5, -0.5], range: 6 }).lookAt([0, 0, 0]);
  const parts = { scene, camera, ambient, fog, ground, mesh, parent, material, texture, mover, skin };
  return { ...parts, ...lights, environment, sprite, panel, joint: joints[1] };
}

type Stage = ReturnType<typeof createStage>;
type Setting = (stage: Stage) => unknown;
/** The part of the stage and its field, the new value or what makes it, and how the stage is set first. */
type Change = [path: `${keyof Stage}.${string}`, value: unknown, ...settings: (keyof typeof SETTINGS)[]];

const SETTINGS = {
  cutout: ({ material }) => Object.assign(material, { alphaMode: 'mask' }),
  glass: ({ material }) => Object.assign(material, { alphaMode: 'blend', opacity: 0.7 }),
  mapped: ({ mesh }) => Object.assign(mesh, { shadowTechnique: 'map' }),
  unseen: ({ mesh }) => Object.assign(mesh, { shadowOnly: true }),
  proxied: ({ mesh }) => Object.assign(mesh, { shadowProxy: BALL }),
  rigged: ({ mesh }) => Object.assign(mesh, { geometry: RIGGED, morphWeights: [0] }),
  skinned: ({ mesh, skin }) => Object.assign(mesh, { geometry: RIGGED, morphWeights: [0], skin }),
  bumpy: ({ material }) => Object.assign(material, { normalTexture: patchwork(1) }),
  occluded: ({ material }) => Object.assign(material, { occlusionTexture: patchwork(1) }),
  glowing: ({ material }) => Object.assign(material, { emissive: [0.5, 0.5, 0.5] }),
  baked: ({ material }) => Object.assign(material, { lightMapTexture: patchwork(1) }),
  sprited: ({ sprite }) => Object.assign(sprite, { visible: true }),
  flush: ({ mesh }) => Object.assign(mesh, { position: [0, -0.501, 0] }),
  overshadowed: ({ scene }) => scene.add(place(CUBE, [-0.7, 1.7, 0.25], 0.4, { shadowOnly: true })),
  surrounded: ({ scene, environment }) => Object.assign(scene, { environment }),
  soft: ({ spot }) => Object.assign(spot, { shadowFilter: 'pcss', radius: 0.01 }),
  projecting: ({ spot }) => Object.assign(spot, { texture: patchwork(1) }),
  projectingSame: ({ spot, texture }) =>
    Object.assign(spot, { texture: new Texture({ image: texture.image }) }),
  paneled: ({ scene, panel }) => scene.add(panel),
  shortSighted: ({ sun }) => Object.assign(sun, { shadowDistance: 2 }),
  foggy: ({ scene, fog }) => Object.assign(scene, { fog }),
  // With the pinned one, these fill the four places for volumes and leave `cube` out.
  contested: ({ scene, cube }) => {
    Object.assign(cube, { shadows: 'auto', priority: 1e-3 });
    scene.add(...[0, 1, 2].map((i) => Object.assign(lamp([i, 3, 2]), { intensity: 1, shadowMapSize: 64 })));
  },
} satisfies Record<string, Setting>;

const LOCAL = ['volume', 'cube', 'spot', 'polar'] as const;
const skinOf = ({ skin }: Stage) => ({ ...skin, joints: [skin.joints[0], new SceneNode()] });
const inverted = ({ texture }: Stage) => (texture.image as ImageData).data.map((byte) => 255 - byte);
/** Its shadow alone must then change the picture. */
const inShadows = (path: Change[0], value: unknown): Change[] => [
  [path, value, 'cutout', 'unseen'],
  [path, value, 'glass', 'unseen'],
];

const CHANGES: Record<string, Change[]> = {
  SceneNode: [
    ['mesh.position', [0.4, 0.6, 0]],
    ['mesh.rotation', turn(0, 0.7, 0)],
    ['mesh.scale', [-1, 1, 0.5]],
    ['mesh.matrix', new Matrix4().makeShear(0, 0, 0.5, 0, 0, 0).setPosition(0, 0.6, 0).toArray()],
    ['mesh.visible', false],
    ['parent.position', [0.4, 0, 0]],
    ['parent.visible', false],
    ['joint.position', [0.5, 0.9, 0], 'skinned'],
    ...LOCAL.map((light): Change => [`${light}.position`, [-1, 1, 1.5]]),
    ['spot.rotation', turn(-1.5, 0, 0)],
    ['sun.rotation', turn(-1, 1, 0)],
    ['volume.visible', false],
    ['cube.visible', false],
    ['polar.visible', false],
  ],
  Mesh: [
    ['mesh.castShadow', false],
    ['ground.receiveShadow', false],
    ['mesh.shadowOnly', true],
    ['mesh.wall', false],
    ['sprite.renderOrder', -1, 'glass', 'sprited'],
    ['mesh.skin', skinOf, 'skinned'],
    ['mesh.skin', skinOf, 'rigged', 'unseen'],
    ['mesh.morphWeights', [1], 'rigged'],
    ['mesh.geometry', BALL],
    [
      'mesh.material',
      () => new Material({ alphaMode: 'mask', colorTexture: patchwork(2) }),
      'cutout',
      'unseen',
    ],
    ['mesh.shadowProxy', BALL],
    ['mesh.shadowProxy', CUBE, 'proxied'],
    ['mesh.shadowTechnique', 'map'],
    ['mesh.shadowTechnique', 'inset'],
    ['mesh.shadowTechnique', 'capsules', 'skinned'],
  ],
  Material: [
    ['material.alphaMode', 'mask'],
    ['material.alphaMode', 'mask', 'mapped', 'unseen'],
    ['material.alphaMode', 'opaque', 'cutout', 'mapped', 'unseen'],
    ['material.alphaMode', 'blend'],
    ['material.alphaMode', 'mask', 'glass', 'unseen'],
    ['material.alphaCutoff', 0.9, 'cutout', 'unseen'],
    ['material.color', [1, 0, 0]],
    ['material.color', [1, 0, 0], 'glass', 'unseen'],
    ...inShadows('material.opacity', 0.3),
    ...inShadows('material.colorTexture', () => patchwork(2)),
    ['material.colorTexture', null],
    ['material.metallic', 1],
    ['material.roughness', 0.3],
    ['material.emissive', [1, 0, 0]],
    ['material.metallicRoughnessTexture', () => patchwork(1)],
    ['material.normalTexture', () => patchwork(1)],
    ['material.normalScale', 0, 'bumpy'],
    ['material.occlusionTexture', () => patchwork(1)],
    ['material.occlusionStrength', 0, 'occluded'],
    ['material.emissiveTexture', () => patchwork(1), 'glowing'],
    ['material.doubleSided', true, 'cutout'],
    ['material.unlit', true],
    ['material.transmission', 1],
    ['material.transmission', 1, 'glass', 'unseen'],
    ['material.additive', true],
    ['material.depthTest', false, 'flush'],
    ['material.polygonOffset', -1, 'flush'],
    ['material.lightMapTexture', () => patchwork(1)],
    ['material.lightMapIntensity', 0.2, 'baked'],
    ['material.shadowOpacity', 1, 'baked', 'overshadowed'],
  ],
  Sprite: [
    ['sprite.upright', true, 'sprited'],
    ['sprite.angle', 1, 'sprited'],
  ],
  Environment: [
    ['environment.intensity', 0.2, 'surrounded'],
    ['environment.rotation', 2, 'surrounded'],
    ['environment.backgroundIntensity', 0, 'surrounded'],
    ['environment.backgroundBlur', 1, 'surrounded'],
  ],
  Texture: [
    ...inShadows('texture.uvSet', 1),
    ...inShadows('texture.offset', [0.25, 0]),
    ...inShadows('texture.rotation', 1),
    ...inShadows('texture.scale', [0.5, 0.25]),
    ...inShadows('texture.image', inverted),
    ['texture.image', inverted, 'projectingSame', 'unseen'],
  ],
  Light: [
    ['cube.color', [1, 0, 0]],
    ['volume.intensity', 0],
    ['spot.intensity', 40],
    ['volume.shadows', 'map'],
    ['cube.shadows', 'volume'],
    ['cube.shadows', 'polar'],
    ['polar.shadows', 'off'],
    ['spot.shadowFilter', 'hard'],
    ['spot.shadowFilter', 'pcf', 'soft'],
    ['cube.shadowMapSize', 256],
    ['spot.radius', 0.5, 'soft'],
    ['polar.radius', 0.4],
    ['cube.priority', 100, 'contested'],
    ...[...LOCAL, 'sun' as const].map((light): Change => [`${light}.holder`, ({ parent }) => parent]),
  ],
  LocalLight: LOCAL.map((light): Change => [`${light}.range`, 3]),
  SpotLight: [
    ['spot.texture', () => patchwork(1)],
    ['spot.texture', () => patchwork(2), 'projecting'],
    ['spot.innerConeAngle', 0.6],
    ['spot.outerConeAngle', 0.4],
    ['spot.outerConeAngle', 1.3],
  ],
  DirectionalLight: [
    ['sun.cascades', 1],
    ['sun.shadowDistance', 3],
    ['sun.farShadows', true, 'shortSighted'],
  ],
  RectLight: [
    ['panel.width', 2, 'paneled'],
    ['panel.height', 0.1, 'paneled'],
  ],
  Scene: [
    ['scene.ambientOcclusion', true],
    ['scene.contactShadows', true],
    ['scene.capsuleShadows', true, 'skinned'],
    ['scene.camera', ({ camera }) => new Camera({ position: [0, 3, 4], rotation: camera.rotation })],
    ['scene.fog', ({ fog }) => fog],
    ['scene.environment', ({ environment }) => environment],
    ['scene.background', [0, 0, 1]],
    ['scene.exposure', 2],
  ],
  Camera: [
    ['camera.fovYRadians', 1.5],
    ['camera.nearMetres', 3.5],
  ],
  Ambient: [
    ['ambient.sky', [0.5, 0, 0]],
    ['ambient.ground', [1, 0, 0]],
  ],
  Fog: [
    ['fog.color', [0, 1, 0], 'foggy'],
    ['fog.density', 0.6, 'foggy'],
    ['fog.baseHeight', 2, 'foggy'],
    ['fog.heightFalloff', 0, 'foggy'],
    ['fog.beams', 1, 'foggy'],
  ],
};

export const changedFields = () =>
  Object.entries(CHANGES).flatMap(([type, changes]) =>
    changes.map(([path]) => `${type}.${path.split('.')[1]}`),
  );

/** Returns the function that takes the change back. An image is not assigned but painted over. */
function apply(stage: Stage, [path, given]: Change) {
  const [part, field] = path.split('.');
  const { texture } = stage;
  const { data } = texture.image as ImageData;
  const old = field === 'image' ? data.slice() : stage[part][field];
  const set = (value) => {
    if (field !== 'image') return Object.assign(stage[part], { [field]: value });
    data.set(value);
    texture.update();
  };
  set(typeof given === 'function' ? given(stage) : Array.isArray(given) ? [...given] : given);
  return () => set(old);
}

async function judgeChange(change: Change) {
  const [path, , ...settings] = change;
  const [stage, twin] = [createStage(), createStage()];
  for (const name of settings) for (const each of [stage, twin]) SETTINGS[name](each);
  const [warm, fresh] = [await freshRenderer(48, 40), await freshRenderer(48, 40)];
  try {
    await warm.capture(stage.scene);
    // A caster that moves puts the still ones in the cache.
    stage.mover.position[0] = twin.mover.position[0] = 1;
    await warm.capture(stage.scene);
    const before = await warm.capture(stage.scene);
    const redrawn = warm.stats.mapTriangles + warm.stats.dispatches;
    const undo = apply(stage, change);
    const after = await warm.capture(stage.scene);
    undo();
    apply(twin, change);
    return {
      name: [path, ...settings].join(', '),
      redrawn,
      effect: largestDifference(before, after),
      error: largestDifference(after, await fresh.capture(twin.scene)),
      errorUndone: largestDifference(before, await warm.capture(stage.scene)),
    };
  } finally {
    warm.dispose();
    fresh.dispose();
  }
}

export async function judgeChanges() {
  const results = [];
  for (const change of Object.values(CHANGES).flat()) results.push(await judgeChange(change));
  return results;
}
