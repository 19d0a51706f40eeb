import {
  Geometry,
  type Light,
  Material,
  Mesh,
  Scene,
  SceneNode,
  SHADOW_MODES,
  Texture,
  type Vec3,
} from 'gloam';
import { IcosahedronGeometry } from 'three';
import { freshRenderer } from '../support/fresh-renderer.ts';
import { largestDifference } from '../support/probes.ts';
import { type Renderer, sharedRenderer } from '../support/renderers.ts';
import { limb } from '../support/scenes/awkward.ts';
import { HEAD, lamp, room, spot, sun } from '../support/scenes/case.ts';
import { CUBE, fromThree, place, SHEET, seededRandom, turn } from '../support/shapes.ts';

/** A software GPU pays for each triangle, however small the picture. */
const BALL = fromThree(new IcosahedronGeometry(0.5));
const MOST_THINGS = 8;
const MOST_LIGHTS = 2;
const FINAL_SIDE = 96;

/** The geometries that the soak made and then disposed of. Nothing should keep them alive. */
let discarded: WeakRef<Geometry>[] = [];

function createStage(seed: number, renderer: Renderer) {
  const random = seededRandom(seed);
  const pick = <T>(list: readonly T[]): T => list[Math.floor(random() * list.length)];
  const within = (low: number, high: number) => low + random() * (high - low);
  const somewhere = (low = 0.3, high = 1.8): Vec3 => [within(-2, 2), within(low, high), within(-2, 2)];
  const small = (light: Light) => Object.assign(light, { shadowMapSize: pick([64, 128]) });

  const key = small(lamp());
  const scene = new Scene().add(key, ...room(), place(CUBE, [0, 1, 0]));
  scene.camera.position = [...HEAD.eye];
  scene.camera.lookAt(HEAD.target);
  const things: SceneNode[] = [];
  const lights: Light[] = [];
  const parked: SceneNode[] = [];

  const textured = (alphaMode) => {
    const data = Uint8Array.from({ length: 64 }, () => random() * 256);
    return new Material({ alphaMode, colorTexture: new Texture({ image: { width: 4, height: 4, data } }) });
  };
  const makers = [
    () => place(CUBE, somewhere(), within(0.2, 0.9), { wall: random() < 0.5 }),
    () => place(new Geometry(pick([BALL, CUBE, SHEET]).data), somewhere(), 0.7),
    () => place(CUBE, somewhere(), 0.6, { material: textured(pick(['opaque', 'mask', 'blend'])) }),
    () => new SceneNode().add(...Array.from({ length: 12 }, () => place(CUBE, somewhere(), 0.1))),
    () => limb().root,
  ];
  const take = <T>(list: T[]) => list.splice(Math.floor(random() * list.length), 1);
  const meshes = () => {
    const found: Mesh[] = [];
    pick(things)?.traverse((node) => node instanceof Mesh && found.push(node));
    return found;
  };
  const dispose = (node: SceneNode) => {
    node.dispose();
    node.traverse((each) => {
      if (each instanceof Mesh && ![BALL, CUBE].includes(each.geometry))
        discarded.push(new WeakRef(each.geometry));
    });
  };
  const add = () => {
    if (things.length >= MOST_THINGS) return;
    const thing = (random() < 0.3 && parked.pop()) || pick(makers)();
    things.push(thing);
    scene.add(thing);
  };
  const move = () => {
    pick(things)?.traverse((node) => {
      node.rotation = turn(random(), random(), random());
      if (node instanceof Mesh) node.morphWeights.fill(random());
    });
  };

  const edits = [
    add,
    add,
    add,
    move,
    move,
    () => parked.push(...take(things).filter((thing) => scene.remove(thing))),
    () => take(things).forEach(dispose),
    () => Object.assign(pick(things) ?? {}, { visible: random() < 0.8 }),
    () => Object.assign(pick(things) ?? {}, { scale: [pick([-1, 1]), 1, 1] }),
    () =>
      Object.assign(pick(meshes()) ?? {}, {
        castShadow: random() < 0.8,
        shadowTechnique: pick(['auto', 'map']),
      }),
    () => Object.assign(pick(meshes()) ?? {}, { geometry: pick([BALL, CUBE]), morphWeights: [] }),
    () => Object.assign(pick([key, ...lights]), { position: somewhere(2.2, 3.4) }),
    () => Object.assign(pick([key, ...lights]), { shadows: pick(SHADOW_MODES) }),
    () => {
      if (lights.length >= MOST_LIGHTS) return take(lights).forEach(dispose);
      lights.push(small(pick([lamp(somewhere(), 3), spot(somewhere(2, 3), [0, 0, 0]), sun()])));
      return scene.add(lights.at(-1));
    },
    () => Object.assign(renderer, { shadows: pick(SHADOW_MODES), stereo: random() < 0.5 }),
    () => renderer.setSize(Math.floor(within(2, 17)), Math.floor(within(1, 13))),
    () => Object.assign(scene.camera, { position: [within(-2, 2), within(1, 3), 3.6] }).lookAt(HEAD.target),
  ];
  return {
    scene,
    key,
    edit: () => pick(edits)(),
    clear() {
      for (const list of [things, lights, parked]) list.splice(0).forEach(dispose);
    },
  };
}

/** Makes one edit before each frame. Between legs the scene is emptied, to see what memory stays. */
export async function soak(seed: number, legs: number, framesPerLeg: number) {
  discarded = [];
  const renderer = await sharedRenderer();
  const errors: string[] = [];
  const unsubscribe = renderer.on('error', ({ message }) => errors.push(message));
  const { scene, key, edit, clear } = createStage(seed, renderer);

  const restingBytes = async () => {
    clear();
    Object.assign(renderer, { shadows: 'auto', stereo: false, view: 'lit' }).setSize(16, 16);
    key.shadows = 'volume';
    for (const each of [new Scene(), scene]) await renderer.capture(each);
    return renderer.stats.gpuBytes;
  };
  // A technique that loads on need keeps its few fixed buffers.
  await renderer.prepare(new Scene().add(Object.assign(lamp(), { shadows: 'polar' })));
  const bytes = [];
  const techniques = new Set<string>();
  for (let leg = 0; leg < legs; leg++) {
    bytes.push(await restingBytes());
    for (let frame = 0; frame < framesPerLeg; frame++) {
      edit();
      // The maps that are judged must be those that the edits have left, not new ones.
      if (leg === legs - 1 && frame >= framesPerLeg - 200)
        Object.assign(key, { shadows: 'map', shadowMapSize: 256 });
      // Each new mix of lights and materials compiles a variant, which takes a software GPU a third of a second.
      renderer.optimisations.specialisedShaders = leg === legs - 1 && frame >= framesPerLeg - 50;
      renderer.render(scene, { deltaSeconds: 0.05 });
      for (const { technique } of renderer.stats.lights) techniques.add(technique);
      if (frame % 4 === 0) await renderer.finished();
    }
  }

  const fresh = await freshRenderer(1, 1);
  const masks = [];
  for (const [shadows, shadowFilter] of [
    ['map', 'hard'],
    ['map', 'pcf'],
    ['volume', 'hard'],
  ]) {
    Object.assign(key, { shadows, shadowFilter });
    const pictures = [];
    for (const each of [renderer, fresh]) {
      Object.assign(each, { view: 'mask', shadows: 'auto', stereo: true }).setSize(
        FINAL_SIDE * 2,
        FINAL_SIDE,
      );
      pictures.push(await each.capture(scene));
    }
    const shadowed = pictures[0].data.filter((value, i) => i % 4 === 0 && value < 128).length;
    masks.push({ shadows, shadowFilter, shadowed, difference: largestDifference(...pictures) });
  }
  fresh.dispose();
  bytes.push(await restingBytes());
  unsubscribe();
  return { errors, bytes, masks, techniques: [...techniques].sort() };
}

export function countDiscarded() {
  return { made: discarded.length, alive: discarded.filter((each) => each.deref()).length };
}
