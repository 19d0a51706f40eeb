import {
  Fog,
  Geometry,
  LineGeometry,
  Material,
  type MaterialOptions,
  Mesh,
  Sprite,
  Texture,
  type Vec3,
} from 'gloam';
import {
  card,
  countPixels,
  countUnlike,
  draw,
  FRONT,
  type Path,
  paint,
  sceneOf,
  unlit,
} from '../support/material-stage.ts';
import { colorAt, floor, linear, mean, monoViews, rendererOf, viewsFromAbove } from '../support/probes.ts';
import { lamp, spot, sun } from '../support/scenes/case.ts';
import { BALL, CUBE, KNOT, place, RING, SHEET, seededRandom, turn } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

export { loadModules } from '../support/material-stage.ts';

const ABOVE = viewsFromAbove(6, 64);
const grey = (value: number): Vec3 => [value, value, value];
const encode = (value: number) =>
  255 * (value < 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055);
const middle = (pixels) => colorAt(pixels, FRONT[0], [0.01, 0.01, 0]);
const isRed = (r: number, g: number) => r > 128 && g < r / 2;

/** A wall behind the origin, and a light with volumes, which is what decides between the two paths. */
const backed = (color: Vec3, ...nodes) =>
  sceneOf(lamp([0, 3, 3]), card([0, 0, -2], 9, unlit(color)), place(CUBE, [0, 2.5, 2], 0.1), ...nodes);

/** The largest error of each surface against a linear blend, over backdrops from black to white. */
export async function blendErrors(path: Path) {
  const backdrops = [0, 0.01, 0.05, 0.2, 0.5, 1];
  const xOf = (i: number) => i * 0.6 - 1.5;
  const stripes = backdrops.map((value, i) => card([xOf(i), 0, 0], 0.6, unlit(grey(value))));
  const pane = card([0, 0, 0.01], 4, unlit(grey(1), { alphaMode: 'blend' }));
  const scene = backed(grey(0), pane, ...stripes);
  const errorOf = async (color: Vec3, opacity: number) => {
    Object.assign(pane.material, { color, opacity });
    const pixels = await draw(scene, FRONT, path);
    const errors = backdrops.flatMap((behind, i) =>
      colorAt(pixels, FRONT[0], [xOf(i), 0, 0]).map((byte, c) =>
        Math.abs(byte - encode(color[c] * opacity + behind * (1 - opacity))),
      ),
    );
    return Math.max(...errors);
  };
  return {
    white: await errorOf(grey(1), 0.5),
    smoke: await errorOf(grey(0), 0.5),
    mist: await errorOf(grey(0.3), 0.2),
    red: await errorOf([1, 0, 0], 0.5),
    clear: await errorOf([1, 0, 0], 0),
    solid: await errorOf([0.9, 0.2, 0], 1),
  };
}

/** The pixels of a half-clear white shape on black that show one layer of it, and more than one. */
export async function layers(path: Path) {
  const count = async (geometry: Geometry, doubleSided: boolean, ...others) => {
    const material = unlit(grey(1), { alphaMode: 'blend', opacity: 0.3, doubleSided });
    const mesh = place(geometry, [0, 0, 0], 2.5, {
      material,
      rotation: turn(0.9, 0.5, 0),
      castShadow: false,
    });
    const pixels = await draw(backed(grey(0), mesh, ...others), FRONT, path);
    const one = countPixels(pixels, (_, g) => Math.abs(g - encode(0.3)) < 14);
    return {
      one,
      more: countPixels(pixels, (_, g) => g > encode(0.3) + 20),
      red: countPixels(pixels, (r, g) => r > g + 40),
    };
  };
  const tube = new Geometry({ ...CUBE.data, indices: CUBE.data.indices.slice(12) });
  return {
    closed: [await count(KNOT, false), await count(BALL, true), await count(RING, true)],
    open: await count(tube, true),
    holding: await count(BALL, true, card([0, 0, 0.5], 0.8, unlit([1, 0, 0], { alphaMode: 'blend' }))),
  };
}

/** What shows through glass of a white wall, its brightest highlight on black, and its shadow as a share of the light. */
export async function glass(shape: 'pane' | 'ball' | 'box', options: MaterialOptions, path: Path) {
  const material = new Material({ transmission: 1, roughness: 0.25, ...options });
  const geometry = { pane: SHEET, ball: BALL, box: CUBE }[shape];
  const upright = place(geometry, [0, 0, 0], 2, { material, rotation: turn(Math.PI / 2, 0, 0) });
  const behind = middle(await draw(backed(grey(0.7), upright), FRONT, path)).map(
    (byte) => linear(byte) / 0.7,
  );
  const glint = middle(await draw(sceneOf(sun([0, 0, -1]), upright), FRONT, path));

  const light = lamp([0, 4, 0]);
  const scene = sceneOf(light, floor(), place(geometry, [0, 1.5, 0], 1, { material, shadowOnly: true }));
  const shaded = colorAt(await draw(scene, ABOVE, path), ABOVE[0], [0.1, 0, 0.05]);
  const renderer = await rendererOf(ABOVE, 'lit', { samples: 4 });
  const query = async () => (await renderer.queryLight([[0.1, 0.01, 0.05]]))[0].illuminance;
  const queried = await query();
  light.shadows = 'off';
  const bare = colorAt(await draw(scene, ABOVE, path), ABOVE[0], [0.1, 0, 0.05]);
  return {
    behind,
    glint,
    shadow: shaded.map((byte, c) => linear(byte) / linear(bare[c])),
    queried: queried / (await query()),
  };
}

/** The share of a far card's pixels that each cut-out covers. */
export async function coverage(path: Path) {
  const random = seededRandom(3);
  const alphas = {
    leaves: () => (random() < 0.3 ? 255 : 0),
    wires: (x: number) => (x % 8 === 0 ? 255 : 0),
    sieve: (x: number, y: number) => (x % 4 < 2 && y % 4 < 2 ? 0 : 255),
    evenlyAbove: () => 153,
    evenlyBelow: () => 102,
  };
  const shares: Record<string, number> = {};
  for (const [name, alphaAt] of Object.entries(alphas)) {
    const image = paint(64, 64, (x, y) => [255, 255, 255, alphaAt(x, y)]);
    const material = unlit([1, 0, 0], {
      alphaMode: 'mask',
      colorTexture: new Texture({ image, scale: [23, 23] }),
    });
    const scene = backed([0, 1, 0], card([0, 0, 0], 5, material));
    // It shows at any sample that has a depth and no colour.
    scene.background = [0, 0, 1];
    const { data } = await draw(scene, FRONT, path);
    const channel = (c: number) => mean([...data.filter((_, i) => i % 4 === c)]) / 255;
    shares[name] = channel(0);
    shares.unshaded = Math.max(shares.unshaded ?? 0, channel(2));
  }
  return shares;
}

/** The green of far leaves on black, as a share of what their cover and colour should give. */
export async function farLeafColors() {
  const found = [];
  for (const hole of [
    [0, 0, 0, 0],
    [0, 150, 0, 0],
  ]) {
    const image = paint(16, 16, (x, y) => (x % 4 > 1 && y % 4 > 1 ? [0, 150, 0, 255] : hole));
    const material = unlit(grey(1), {
      alphaMode: 'mask',
      colorTexture: new Texture({ image, scale: [90, 90] }),
    });
    const { data } = await draw(sceneOf(card([0, 0, 0], 5, material)));
    found.push(mean([...data.filter((_, i) => i % 4 === 1)]) / (150 / 4));
  }
  return found;
}

/** A ball's linear red just above its middle, and just below, under a bright sky and a dark ground. */
export async function horizon(options: MaterialOptions, ground = 0.05) {
  const scene = sceneOf(place(BALL, [0, 0, 0], 3, { material: new Material(options) }));
  Object.assign(scene.ambient, { sky: grey(0.6), ground: grey(ground) });
  const pixels = await draw(scene);
  return [0.3, -0.3].map((y) => linear(colorAt(pixels, FRONT[0], [0, y, 1.45])[0]));
}

/** A floor's colour in a box's shadow, beside it, and beyond the light's reach, each as a share of that with no box. */
export async function caughtShadow(
  lighting: string,
  options: MaterialOptions & { lightMap?: true },
  path: Path,
) {
  const pinned = { shadows: 'volume' };
  const lights = {
    lamp: [lamp([-1, 2, 0], 3.2)],
    map: [Object.assign(spot([-1, 2, 0], [0.5, 0, 0], 0.7), { shadows: 'map', shadowMapSize: 128 })],
    pair: [Object.assign(lamp([-1, 2, 0], 3.2), pinned), Object.assign(lamp([1, 2, 2], 3.2), pinned)],
  }[lighting];
  const lightMapTexture = options.lightMap && new Texture({ image: paint(1, 1, () => [160, 160, 160, 255]) });
  const material = new Material({ color: grey(0.5), roughness: 1, lightMapTexture, ...options });
  const box = place(CUBE, [0, 1, 0], 0.4, { shadowOnly: true });
  const scene = sceneOf(...lights, place(SHEET, [0, 0, 0], 12, { material, castShadow: false }), box);
  scene.background = grey(0.5);
  const points: Vec3[] = [
    [1, 0, 0],
    [-0.3, 0, -0.8],
    [2.8, 0, -2.8],
  ];
  const read = async () => {
    const pixels = await draw(scene, ABOVE, path);
    return points.map((point) => linear(colorAt(pixels, ABOVE[0], point)[0]));
  };
  const shadowed = await read();
  box.visible = false;
  const bare = await read();
  return { shares: shadowed.map((value, i) => value / bare[i]), bare };
}

/** The pixels that cross each line in a column or a row, counting partial cover. */
export async function lineWidths(path: Path) {
  const red = unlit([1, 0, 0]);
  const across = async (geometry: LineGeometry, options = {}, row?: number) => {
    const { data } = await draw(
      backed(grey(0), new Mesh({ geometry, material: red, ...options })),
      FRONT,
      path,
    );
    const reds = Array.from(
      { length: 64 },
      (_, i) => data[(row === undefined ? i * 64 + 32 : row * 64 + i) * 4],
    );
    return mean(reds) * (64 / 255);
  };
  const level = (z: number, widthPixels?: number) =>
    new LineGeometry({ positions: [-1, 0, z, 1, 0, z], widthPixels });
  const corners = [-1, 1, 0, 1, 1, 0, 1, -1, 0, -1, -1, 0];
  return {
    near: await across(level(3)),
    far: await across(level(-1.9)),
    wide: await across(level(0, 5)),
    mirrored: await across(level(0), { scale: [-3, 1, 1] }),
    fromBehindTheEye: await across(new LineGeometry({ positions: [0, -0.3, 5, 0, -0.3, -1] }), {}, 56),
    strip: await across(new LineGeometry({ positions: corners })),
    segments: await across(new LineGeometry({ positions: corners, indices: [0, 1, 1, 2] })),
    hidden: await across(level(-2.5)),
  };
}

/** The red pixels of a square a metre across, as seen from three sides at four metres. */
export async function spriteAreas(path: Path) {
  const areas = async (node: Mesh) => {
    const scene = sceneOf(lamp(), node);
    const found = [];
    for (const eye of [
      [0, 0, 4],
      [-4, 0, 0],
      [0, 3.464, -2],
    ] as Vec3[]) {
      const views = monoViews({ eye, target: [0, 0, 0], fovDegrees: 53.13, width: 64 });
      found.push(countPixels(await draw(scene, views, path), isRed));
    }
    return found;
  };
  return {
    free: await areas(
      new Sprite({ material: unlit([1, 0, 0], { alphaMode: 'blend' }), rotation: turn(1, 2, 3) }),
    ),
    opaque: await areas(new Sprite({ material: unlit([1, 0, 0]), angle: 0.5, scale: [-2, 0.5, 1] })),
    upright: await areas(new Sprite({ material: unlit([1, 0, 0]), upright: true })),
    mesh: await areas(card([0, 0, 0], 1, unlit([1, 0, 0]))),
  };
}

export async function added(path: Path) {
  const flame = (options: MaterialOptions = {}) => unlit([0.5, 0, 0], { additive: true, ...options });
  const over = async (behind: number, node: Mesh) =>
    middle(await draw(backed(grey(behind), node), FRONT, path));
  const sprite = new Sprite({ material: flame({ opacity: 0.5 }) });
  const foggy = backed(grey(0), card([0, 0, 0], 1, flame({ color: grey(0) })));
  foggy.fog = new Fog({ color: grey(0.4), density: 0.3 });
  const inFog = await draw(foggy, FRONT, path);
  return {
    onDark: await over(0.01, card([0, 0, 0], 1, flame())),
    halved: await over(0.01, sprite),
    onLight: await over(0.7, place(BALL, [0, 0, 0], 1, { material: flame() })),
    covering: await over(0.7, card([0, 0, 0], 1, flame({ additive: false }))),
    blackInFog: middle(inFog)[0] - colorAt(inFog, FRONT[0], [0.7, 0, 0])[0],
  };
}

/** The red pixels of things behind the wall. */
export async function onTop(path: Path) {
  const top = (options: MaterialOptions = {}) => unlit([1, 0, 0], { depthTest: false, ...options });
  const red = async (...nodes) => countPixels(await draw(backed(grey(0.2), ...nodes), FRONT, path), isRed);
  const halves = new Texture({
    image: paint(2, 1, (x) => [255, 255, 255, x * 200]),
    magFilter: 'nearest',
    minFilter: 'nearest',
    mipFilter: 'none',
  });
  const veil = card([0, 0, 2], 3, unlit([0, 1, 0], { alphaMode: 'blend' }));
  const panel = card([0, 0, 1], 3, top({ color: [0, 0, 1] }));
  return {
    card: await red(card([0, 0, -4], 2, top({ colorTexture: halves })), veil),
    cutout: await red(card([0, 0, -4], 2, top({ colorTexture: halves, alphaMode: 'mask' }))),
    ordered: await red(Object.assign(card([0, 0, -4], 2, top()), { renderOrder: 1 }), panel),
    unordered: await red(card([0, 0, -4], 2, top()), panel),
    tested: await red(card([0, 0, -4], 2, top({ depthTest: true }))),
  };
}

/** The red pixels of a decal in a slanted floor's plane, as a share of those with no floor. */
export async function decal(options: MaterialOptions, floorOffset: number, metresBelow: number, path: Path) {
  const views = monoViews({ eye: [0.3, 1.2, 3], target: [0, 0, 0], fovDegrees: 40, width: 64 });
  const ground = place(CUBE, [0, -0.5, 0], [9, 1, 9], {
    material: new Material({ polygonOffset: floorOffset }),
  });
  const material = new Material({ color: [1, 0, 0], roughness: 1, ...options });
  const mark = place(SHEET, [0, -metresBelow, 0], 1.5, {
    material,
    rotation: turn(0, 0.4, 0),
    castShadow: false,
  });
  const scene = sceneOf(Object.assign(lamp([0, 2.5, 0]), { shadowMapSize: 128 }), ground, mark);
  const seen = countPixels(await draw(scene, views, path), isRed);
  ground.visible = false;
  return seen / countPixels(await draw(scene, views, path), (r) => r > 128);
}

/** Every kind at once, for two eyes. Cut-down shaders link in only what the plan says that each draw needs. */
export async function cutDownAgainstGeneral() {
  const views = stereoViews({ eye: [0, 2, 3], target: [0, 0, 0], width: 48 });
  const lightMapTexture = new Texture({ image: paint(2, 1, (x) => [200, x * 200, 90, 255]) });
  const scene = sceneOf(
    lamp(),
    place(SHEET, [0, 0, 0], 6, { material: unlit(grey(0.6), { shadowOpacity: 0.7 }) }),
    place(CUBE, [-1, 0.5, 0], 0.8, { material: unlit(grey(1), { lightMapTexture }) }),
    place(CUBE, [1, 0.5, 0], 0.8, { material: unlit(grey(0.2)) }),
    new Mesh({ geometry: new LineGeometry({ positions: [-2, 1, 1, 2, 1, 1] }), material: unlit([0, 1, 0]) }),
  );
  const general = await draw(scene, views);
  const cutDown = await draw(scene, views, { specialised: true });
  return { unlike: countUnlike(general, cutDown), green: countPixels(cutDown, (r, g) => g > 200 && r < 50) };
}
