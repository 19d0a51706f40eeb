// Exposure, ranges, default lights and enclosed lights. Brightness is checked against the inverse square law.
import { createDefaultLights, fitExposure, Material, PointLight, Scene, SceneNode, type Vec3 } from 'gloam';
import {
  DoubleSide,
  MeshBasicMaterial,
  Raycaster,
  Mesh as ThreeMesh,
  TorusKnotGeometry,
  Vector3,
} from 'three';
import { describe, expect, test } from 'vitest';
import { Inventory } from '../../src/frame/inventory.ts';
import { EnclosureWatch } from '../../src/lighting/enclosures.ts';
import { RayCaster, spreadDirections } from '../../src/lighting/rays.ts';
import {
  ball,
  box,
  GLOWING,
  insideOut,
  MATTE,
  panels,
  type SceneWriter,
  sceneFile,
} from '../support/gltf-scenes.ts';
import { planner } from '../support/planner.ts';
import { lamp, spot } from '../support/scenes/case.ts';
import { BALL, CUBE, fromThree, place, SHEET, turn } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

type Write = (scene: SceneWriter) => unknown;

test('rays meet what those of three.js meet, through a mirroring, uneven scale', () => {
  const geometry = new TorusKnotGeometry(0.4, 0.12, 64, 8);
  const theirs = new ThreeMesh(geometry, new MeshBasicMaterial({ side: DoubleSide }));
  theirs.scale.set(-2, 1, 3);
  theirs.quaternion.fromArray(turn(0.3, 1, 0));
  theirs.updateMatrixWorld();
  const rays = RayCaster.of(place(fromThree(geometry), [0, 0, 0], [-2, 1, 3], { rotation: turn(0.3, 1, 0) }));
  const from: Vec3 = [0.01, 0.02, 0.03];
  let hits = 0;
  for (const direction of spreadDirections(200)) {
    const [expected] = new Raycaster(new Vector3(...from), new Vector3(...direction)).intersectObject(theirs);
    const hit = rays.cast(from, direction, () => true);
    expect(hit?.metres ?? -1).toBeCloseTo(expected?.distance ?? -1, 4);
    if (hit?.isFront) hits++;
  }
  expect(hits).toBeGreaterThan(40);
});

describe('exposure', () => {
  const room = (s: SceneWriter) => [
    s.mesh('inside', insideOut(box(6, 3, 6)), MATTE, [0, 1.5, 0]),
    s.mesh('outside', box(7, 4, 7), MATTE, [0, 1.5, 0]),
  ];
  /** With the lux on the floor below the light. */
  const UNFIT: Record<string, [Write, number]> = {
    'a 1000 W lamp': [(s) => [s.yard(), s.camera(), s.light({ intensity: 54351 }, [0, 5, 0])], 54351 / 25],
    'a sun, with no camera': [(s) => [s.yard(), s.light({ type: 'directional', intensity: 683 })], 683],
    'a narrow spot light': [
      (s) => [
        s.yard(),
        s.camera(),
        s.light({ type: 'spot', intensity: 5435, spot: { outerConeAngle: 0.4 } }),
      ],
      5435 / 4,
    ],
    'a lamp in a house, with no camera': [
      (s) => [room(s), s.light({ intensity: 5435 }, [0, 1.5, 0])],
      5435 / 2.25,
    ],
    'a lamp in its bulb': [
      (s) => [
        s.yard(),
        s.camera(),
        s.light({ intensity: 5435 }),
        s.mesh('bulb', ball(0.1), GLOWING, [0, 2, 0]),
      ],
      5435 / 4,
    ],
    'a lamp far too dim': [(s) => [s.yard(), s.camera(), s.light({ intensity: 0.002 })], 0.002 / 4],
  };
  test.each(Object.entries(UNFIT))('is fitted to %s, which keeps its units', async (_, [write, lux]) => {
    const file = sceneFile(write);
    const model = await file.load();
    const radiance = (lux * model.exposure * 0.8) / Math.PI;
    expect(radiance).toBeGreaterThan(0.3);
    expect(radiance).toBeLessThan(2);
    expect(model.warnings.join()).toContain(`model.exposure, which is ${model.exposure}`);
    expect(model.lights[0].intensity).toBe(file.json.extensions.KHR_lights_punctual.lights[0].intensity);
    const glow = model.find('bulb')?.material.emissive[0];
    if (glow) expect(glow * model.exposure).toBeCloseTo(1);
  });

  const FIT: Record<string, Write> = {
    'an ordinary lamp': (s) => [s.yard(), s.camera(), s.light({})],
    'a hot spot under a low lamp': (s) => [s.yard(), s.camera(), s.light({}, [0, 0.1, 0])],
    'a bright lamp far above': (s) => [s.yard(), s.camera(), s.light({ intensity: 20000 }, [0, 90, 0])],
    'a dark view of a bright scene': (s) => [s.yard(MATTE, 400), s.camera(), s.light({}, [0, 2, 150])],
    'a bright lamp that is shut in': (s) => [
      s.yard(),
      s.camera(),
      s.light({}),
      s.light({ intensity: 5435 }, [-1, 1, 0]),
      s.mesh('safe', box(0.3), MATTE, [-1, 1, 0]),
    ],
  };
  test.each(Object.entries(FIT))('stays for %s', async (_, write) => {
    expect(await sceneFile(write).load()).toMatchObject({ exposure: 1, warnings: [] });
  });

  test('fitExposure sets it for any scene, and keeps one that is good', async () => {
    const light = new PointLight({ position: [0, 4, -3], intensity: 16000 });
    const scene = new Scene().add(place(SHEET, [0, 0, -3], 6), light);
    scene.camera.lookAt([0, 0, -3]);
    expect((await fitExposure(scene)) * (1000 / Math.PI)).toBeCloseTo(0.55, 0);
    scene.exposure *= 0.5;
    const chosen = scene.exposure;
    expect([await fitExposure(scene), await fitExposure(new Scene())]).toEqual([chosen, 1]);
    await expect(fitExposure(light)).rejects.toMatchObject({ code: 'invalid-argument' });
  });
});

describe('a light with no range', () => {
  const VIEWS = stereoViews({ eye: [0, 2, 4], target: [0, 0, 0] });
  const planned = (light, exposure = 1) => {
    const scene = Object.assign(new Scene().add(place(SHEET, [0, 0, 0], 8), light), { exposure });
    const plan = planner(scene);
    return (settings = {}) => plan(VIEWS, settings).sceneLights[0];
  };

  test.each([
    [10, 1],
    [54351, 0.002],
    [0.01, 50],
  ])('of %d cd at an exposure of %d ends where it is a level above black', (intensity, exposure) => {
    const { range } = planned(new PointLight({ position: [0, 1, 0], intensity }), exposure)().emitter;
    const levelsAt = (metres) => ((intensity * exposure) / metres ** 2 / Math.PI) * 12.92 * 255;
    expect(levelsAt(range)).toBeLessThan(1.1);
    expect(levelsAt(range / 2)).toBeGreaterThan(1);
  });

  test('is culled from afar, unless it is given a range or the view is the mask', () => {
    const far = (range: number) => planned(new PointLight({ position: [0, 300, 0], intensity: 1, range }));
    expect(far(Infinity)().technique).toBe('culled');
    expect(far(Infinity)({ view: 'mask' }).technique).not.toBe('culled');
    expect(far(400)().technique).not.toBe('culled');
  });

  test('keeps its range while it flickers', () => {
    const light = new PointLight({ position: [0, 1, 0] });
    const frame = planned(light);
    const ranges = [17, 15, 17, 15].map(
      (intensity) => Object.assign(light, { intensity }) && frame().emitter.range,
    );
    expect(ranges).toEqual(Array(4).fill(256));
  });
});

describe('default lights', () => {
  const room = (s: SceneWriter, scale = 1) =>
    s.mesh('room', insideOut(box(6 * scale, 3 * scale, 6 * scale)), MATTE, [0, 1.5 * scale, 0]);
  /** With the half-width and the height of the room that a lamp must be in. */
  const INDOORS: Record<string, [Write, number, number]> = {
    'a room': [(s) => [room(s), s.camera()], 3, 3],
    'a room in centimetres': [(s) => [room(s, 100), s.camera([0, 160, 250])], 300, 300],
    'a room of panels, from a corner under its ceiling': [
      (s) => [
        panels(4).map((panel) => s.mesh('wall', insideOut(panel), MATTE, [0, 2, 0])),
        s.camera([-1.9, 3.9, 1.9]),
      ],
      2,
      4,
    ],
    'a room seen through the back of its wall': [(s) => [room(s), s.camera([0, 3, 8])], 3, 3],
  };
  test.each(Object.entries(INDOORS))('put a lamp inside %s', async (_, [write, halfWidth, height]) => {
    const model = await sceneFile(write).load();
    const lights = await createDefaultLights(model, model.cameras[0]);
    expect(lights.map(({ name }) => name)).toEqual(['lamp']);
    const [
      {
        position: [x, y, z],
        intensity,
      },
    ] = lights;
    expect(Math.max(Math.abs(x), Math.abs(z))).toBeLessThan(halfWidth);
    expect(Math.abs(y - height / 2)).toBeLessThan(height / 2);
    const luxOnFarWall = intensity / (z + halfWidth) ** 2;
    expect(luxOnFarWall).toBeGreaterThan(0.3);
    expect(luxOnFarWall).toBeLessThan(5);
  });

  test('are a sun alone out of doors, under a sky too', async () => {
    const model = await sceneFile((s) => [
      s.yard(),
      s.camera(),
      s.mesh('up', insideOut(ball(90)), GLOWING),
    ]).load();
    expect((await createDefaultLights(model, model.cameras[0])).map(({ name }) => name)).toEqual(['sun']);
  });
});

describe('enclosed lights', () => {
  const AT: Vec3 = [0, 1, 0];
  const named = (light) => Object.assign(light, { name: 'wick' });
  const walls = (count: number) =>
    panels(1)
      .slice(0, count)
      .map((panel, i) => place(fromThree(panel), AT, 1, { name: `wall ${i}` }));
  function watch(...nodes) {
    const scene = new Scene().add(place(SHEET, [0, 0, 0], 20, { name: 'floor' }), ...nodes);
    const inventory = new Inventory();
    const enclosures = new EnclosureWatch(inventory);
    return (viewer: Vec3 = [0, 1.6, 5]) => {
      inventory.update(scene);
      enclosures.checkNow(scene.lights);
      const notices = [];
      enclosures.report(notices, scene.lights, viewer);
      inventory.endFrame();
      return notices;
    };
  }

  test.each([
    ['a ball', () => [named(lamp(AT)), place(BALL, AT, 0.2, { name: 'globe' })], /"wick".*"globe"/],
    ['six walls', () => [named(spot(AT, [0, 0, 0])), ...walls(6)], /"wick".*"wall \d".* and 3 more/],
    [
      'a cover and the floor',
      () => [named(lamp([0, 0.7, 0])), new SceneNode({ position: [0, -0.51, 0] }).add(...walls(5))],
      /"wick".*"wall/,
    ],
  ])('one in %s is named', (_, nodes, notice) =>
    expect(watch(...nodes())()).toEqual([expect.stringMatching(notice)]),
  );

  test.each([
    ['an open box', () => [lamp(AT), ...walls(5)]],
    [
      'glass',
      () => [lamp(AT), place(CUBE, AT, 1, { material: new Material({ alphaMode: 'blend', opacity: 0.3 }) })],
    ],
    ['a box that casts nothing', () => [lamp(AT), place(CUBE, AT, 1, { castShadow: false })]],
    ['a hall wider than its range', () => [lamp(AT, 1.5), place(CUBE, AT, 4)]],
    ["the viewer's own room", () => [lamp(AT, 30), place(CUBE, AT, 12)]],
  ])('one in %s is not', (_, nodes) => expect(watch(...nodes())()).toEqual([]));

  test('the notice follows the lid, the holder and the light', () => {
    const [light, parts] = [lamp(AT), walls(6)];
    const notices = watch(light, ...parts);
    const counts = [
      () => {},
      () => (parts[4].position = [3, 1, 0]),
      () => (parts[4].position = [...AT]),
      () => (light.holder = parts[0]),
      () => (light.holder = null),
      () => parts[1].dispose(),
      () => light.parent.add(parts[1]),
      () => (light.position = [2, 1, 0]),
    ].map((change) => [change(), notices().length][1]);
    expect(counts).toEqual([1, 0, 1, 0, 1, 0, 1, 0]);
  });
});
