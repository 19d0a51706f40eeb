import { createShadowMask } from 'gloam/mask';
import * as THREE from 'three';
import { Judge, MAP_TOLERANCE_PIXELS, VOLUME_TOLERANCE_PIXELS } from '../support/judge.ts';
import { BROKEN_MESHES, LIGHT_PLACES, MESH_FLAGS, TRANSFORMS } from '../support/scenes/awkward.ts';
import { createCase, HEAD, judgeOf, lamp, props, spot, sun } from '../support/scenes/case.ts';
import { loadWithThree } from '../support/scenes/models.ts';
import { createLimb, posedSurfaces } from '../support/scenes/three.ts';
import { isOverdrawn, probeScissor } from '../support/scissor-probe.ts';
import { surfacesOfScene } from '../support/surfaces.ts';
import {
  at,
  bulb,
  cameraOf,
  casting,
  floor,
  glare,
  gloamLightOf,
  judgeLit,
  type Kind,
  litMaskOf,
  meshesOf,
  sharedHost,
  tallyOf,
} from '../support/three-host.ts';
import { stereoViews } from '../support/views.ts';

const KINDS: Kind[] = ['webgl', 'webgpu'];
const views = (width = 96) => stereoViews({ ...HEAD, width });
const white = () => new THREE.MeshLambertMaterial();

/** One eye of each case, to both renderers, since the rays cost more than the pictures. */
export async function judgeAwkward() {
  const { 'a proxy caster': _, 'a light inside its holder': __, ...flags } = MESH_FLAGS;
  const tallies = { webgl: {}, webgpu: {} };
  // A new light would build every material again.
  const lights = new Map();
  for (const [name, create] of Object.entries({
    ...BROKEN_MESHES,
    ...TRANSFORMS,
    ...LIGHT_PLACES,
    ...flags,
  })) {
    const subject = await create('');
    subject.views.length = 1;
    const judge = judgeOf(subject);
    const fresh = glare(subject.light);
    for (const kind of KINDS) {
      const host = await sharedHost(kind);
      const key = kind + fresh.type;
      const light = lights.get(key) ?? glare(subject.light);
      lights.set(key, Object.assign(light, { distance: fresh.distance }));
      light.position.copy(fresh.position);
      light.quaternion.copy(fresh.quaternion);
      host.show(light, ...meshesOf(subject));
      const picture = await host.picture(cameraOf(subject.views));
      tallies[kind][name] = tallyOf(judge.judge(picture, VOLUME_TOLERANCE_PIXELS));
    }
  }
  return tallies;
}

export async function judgeDungeon(kind: Kind, antialias: boolean, url: string, width: number) {
  const host = await sharedHost(kind, antialias);
  const level = casting(await loadWithThree(url));
  const lights = level.getObjectsByProperty('isLight', true);
  host.show(level);
  const [eye] = stereoViews({ eye: [0, 1.6, 0.8], target: [0, 1.6, -5], fovDegrees: 95, width });
  const surfaces = posedSurfaces(level);
  const tallies = [];
  for (const light of lights.slice(0, 2)) tallies.push(tallyOf(await judgeLit(host, [eye], light, surfaces)));
  return tallies;
}

export async function judgeCharacter(kind: Kind, url: string) {
  const host = await sharedHost(kind);
  const light = bulb();
  const rogue = await loadWithThree(url, { clip: '1H_Melee_Attack_Chop', seconds: 0.52 });
  host.show(...[light, floor(), rogue].map(casting));
  await host.shadows.prepare();
  return tallyOf(await judgeLit(host, views(128), light));
}

/** A skinned, a morphed and an instanced caster, in a material each, under four lights of three kinds. */
function createStage() {
  const { mesh: limb, elbow } = createLimb();
  limb.material.color.set('white');
  elbow.rotation.z = 0.9;
  const box = new THREE.BoxGeometry(0.5, 0.5, 0.5);
  box.morphAttributes.position = [box.clone().scale(2.5, 1, 0.4).attributes.position];
  const morphed = at(new THREE.Mesh(box, new THREE.MeshPhongMaterial()), 1.2, 0.8, 0.6);
  morphed.morphTargetInfluences[0] = 0.7;
  const posts = new THREE.InstancedMesh(new THREE.BoxGeometry(0.12, 1.2, 0.12), white(), 4);
  for (let i = 0; i < 4; i++)
    posts.setMatrixAt(i, new THREE.Matrix4().setPosition(-1.8 + i * 0.4, 0.6, -0.8));
  const hooked = white();
  hooked.onBeforeCompile = (shader) => {
    shader.fragmentShader = shader.fragmentShader.replace('vec4( diffuse,', 'vec4( diffuse * 0.9,');
  };
  // Not in the order of their channels.
  const lights = [
    at(new THREE.DirectionalLight(0xffffff, 0.5), 2, 3, 1),
    at(new THREE.SpotLight(0xffffff, 7, 0, 0.7), 0.3, 3, 2.5),
    at(new THREE.PointLight(0xffffff, 5), -1.3, 3.1, 1.1),
    at(new THREE.PointLight(0xffffff, 5), 1.5, 2.5, -1.5),
  ];
  return { lights, elbow, morphed, objects: [...lights, limb, morphed, posts, floor(hooked)].map(casting) };
}

export async function judgeFourLights(kind: Kind, antialias: boolean) {
  const host = await sharedHost(kind, antialias);
  const { lights, objects } = createStage();
  host.show(...objects);
  await host.shadows.prepare();
  const tallies = [];
  let greys = 0;
  for (const light of lights) {
    const { mask, isTooFaint, ...verdict } = await judgeLit(host, views(), light);
    greys += mask.data.filter((value, i) => i % 4 === 0 && value % 255 > 0 && !isTooFaint(i / 4)).length;
    tallies.push(tallyOf(verdict));
  }
  const maps = lights.filter(({ shadow }) => shadow.map).length;
  return { tallies, greys, maps, told: host.told, bytesCopied: host.shadows.stats.bytesCopied };
}

/** After a first frame, a light and a mesh go, a mesh comes, a material is swapped, and the picture grows. */
export async function judgeChanges(kind: Kind) {
  const host = await sharedHost(kind);
  const { lights, objects, morphed, elbow } = createStage();
  host.show(...objects);
  await host.shadows.prepare();
  await host.picture(cameraOf(views()));
  host.scene.remove(lights[2], morphed);
  host.scene.add(
    casting(at(new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshToonMaterial()), 1, 1, -0.5)),
  );
  objects.at(-1).material = new THREE.MeshPhysicalMaterial();
  elbow.rotation.z = -0.6;
  return tallyOf(await judgeLit(host, views(168), lights[3]));
}

/** Where the floor is lit on both sides of an outline, or dark on both, the outline must be so too. */
export async function countFringe(kind: Kind) {
  const host = await sharedHost(kind, true);
  const light = at(new THREE.DirectionalLight(0xffffff, 2), 0, 1, 0);
  // The disc is lit, and an unseen sheet below it keeps the floor dark.
  const disc = at(
    new THREE.Mesh(new THREE.CircleGeometry(0.8, 24).rotateX(-Math.PI / 2), white()),
    0,
    1,
    0.8,
  );
  const cover = at(floor(new THREE.MeshLambertMaterial({ colorWrite: false, depthWrite: false })), 0, 0.5, 0);
  cover.scale.setScalar(2);
  host.show(...[light, disc, cover, floor()].map(casting));
  const camera = cameraOf(views());
  const shown = await host.picture(camera);
  // The same picture with no shadow in it: a black floor.
  light.shadow.intensity = 0;
  host.scene.children[3].material.color.set('black');
  const wanted = await host.picture(camera);
  const reds = Array.from({ length: wanted.data.length / 4 }, (_, i) => [
    wanted.data[i * 4],
    shown.data[i * 4],
    i,
  ]);
  await probeScissor();
  const brightest = Math.max(...reds.map(([red]) => red));
  const describe = ([red, seen, i]) =>
    `${i % shown.width},${Math.floor(i / shown.width)}: ${seen} for ${red}`;
  return {
    outline: reds.filter(([red]) => red > 0 && red < brightest).length,
    fringe: reds
      .filter(([red, seen, i]) => Math.abs(red - seen) > 1 && !isOverdrawn(i, shown.width))
      .map(describe)
      .join('; '),
  };
}

export async function judgeCutout(kind: Kind) {
  const host = await sharedHost(kind);
  const holes = Uint8Array.from({ length: 64 }, (_, i) => (i % 4 < 3 || ((i >> 2) + (i >> 4)) % 2 ? 255 : 0));
  const map = Object.assign(new THREE.DataTexture(holes, 4, 4), { needsUpdate: true });
  const material = new THREE.MeshLambertMaterial({ map, alphaTest: 0.5 });
  const grate = at(
    new THREE.Mesh(new THREE.PlaneGeometry(1.6, 1.6).rotateX(-Math.PI / 2), material),
    0,
    1,
    0,
  );
  const light = bulb();
  host.show(...[light, grate, floor()].map(casting));
  await host.shadows.prepare();
  const surfaces = posedSurfaces(host.scene);
  const { uv } = grate.geometry.attributes;
  surfaces[0].isHole = (vertices, weights) => {
    const cell = (axis) =>
      Math.floor(4 * vertices.reduce((sum, v, i) => sum + weights[i] * uv.getComponent(v, axis), 0));
    return (cell(0) + cell(1)) % 2 === 0;
  };
  const { mask, isTooFaint } = await litMaskOf(host, cameraOf(views()), light);
  return tallyOf(
    new Judge(surfaces, gloamLightOf(light), views()).judge(mask, MAP_TOLERANCE_PIXELS, isTooFaint),
  );
}

export async function judgeCatcher(kind: Kind) {
  const host = await sharedHost(kind);
  const light = bulb();
  const box = at(new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshBasicMaterial()), 0, 1, 0);
  host.show(...[light, box, floor(new THREE.ShadowMaterial())].map(casting));
  box.receiveShadow = false;
  host.scene.background = new THREE.Color('white');
  const judge = new Judge(posedSurfaces(host.scene), gloamLightOf(light), views());
  return tallyOf(judge.judge(await host.picture(cameraOf(views())), VOLUME_TOLERANCE_PIXELS));
}

export async function judgePlainMask(samples: 1 | 4) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const lights = [lamp(), sun(), spot([1, 3, 2], [0, 0, 0]), null, lamp([2, 2, 0])];
  const { scene } = createCase(lights[0], [...props(), ...lights.slice(1).filter(Boolean)]);
  const mask = await createShadowMask(device, { samples });
  const texture = mask.render(scene, views(64), lights);
  const { width, height } = texture;
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const buffer = device.createBuffer({ size: width * height * 4, usage });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: width * 4 }, [width, height]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const bytes = new Uint8Array(buffer.getMappedRange());
  const tallies = lights.flatMap((light, i) => {
    if (!light) return [];
    const plane = { width, height: 64, data: bytes.subarray((i >> 2) * width * 64 * 4 + (i % 4)) };
    const judge = new Judge(surfacesOfScene(scene), light, views(64));
    return tallyOf(samples > 1 ? judge.judgeResolved(plane) : judge.judge(plane, VOLUME_TOLERANCE_PIXELS));
  });
  const refusals = [
    () => mask.render(scene, [], lights),
    () => mask.render(scene, views(), Array(9).fill(null)),
    () => mask.render(scene, views(9000), lights),
    () => mask.dispose() ?? mask.render(scene, views(), lights),
  ].map((attempt) => {
    try {
      return attempt();
    } catch ({ message }) {
      return message;
    }
  });
  device.destroy();
  return { size: [width, height], tallies, refusals };
}
