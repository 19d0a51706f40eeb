// What `shot` and the viewer make of a file before they draw it.
import { expect, test } from 'vitest';
import { dressScene } from '../../tools/shot/stage.ts';
import { surround } from '../../tools/shot/surroundings.ts';
import { Studio } from '../../xr-demos/viewer/studio.ts';
import { meshesOf } from '../support/gltf-builder.ts';
import { ball, box, insideOut, MATTE, sceneFile, UNLIT } from '../support/gltf-scenes.ts';

const sunlit = (intensity: number) =>
  sceneFile((s) => [s.yard(), s.light({ type: 'directional', intensity })]).load();
const ambientSeen = ({ ambient, exposure }) => ambient.sky[0] * exposure;

test("shot fits the exposure to a file's lights, even from another file, unless it is told one", async () => {
  const exposureOf = async (models, options = {}) => (await dressScene(models, options)).scene.exposure;
  const sunAlone = await sceneFile((s) => s.light({ type: 'directional', intensity: 683 })).load();
  const { scene } = await dressScene([await sceneFile((s) => s.yard()).load(), sunAlone], {});
  expect(scene.exposure * 683).toBeCloseTo(1.8, 0);
  expect(ambientSeen(scene)).toBeCloseTo(0.03);
  expect(await exposureOf([await sunlit(3)])).toBe(1);
  expect(await exposureOf([await sunlit(683)], { exposure: 2 })).toBe(2);
  expect(await exposureOf([await sunlit(683)], { light: [{ type: 'sun', direction: [0, -1, 0] }] })).toBe(1);
});

test('shot frames what is under a sky, and can shadow unlit surfaces', async () => {
  const model = await sceneFile((s) => [s.yard(UNLIT), s.mesh('up', insideOut(ball(100)), UNLIT)]).load();
  const { scene } = await dressScene([model], { 'unlit-shadows': 0.5 });
  expect(Math.hypot(...scene.camera.position)).toBeLessThan(15);
  expect(meshesOf(model).map(({ material }) => material.shadowOpacity)).toEqual([0.5, 0.5, 0]);
});

test("the viewer's lamps and ambient light look the same beside any file's lights", async () => {
  const studio = new Studio();
  const looks = [];
  for (const intensity of [3, 683]) {
    studio.show(await sunlit(intensity));
    looks.push([studio.lamps[0].intensity * studio.scene.exposure, ambientSeen(studio.scene)]);
  }
  expect(studio.scene.exposure * 683).toBeCloseTo(1.8, 0);
  expect(looks[1]).toEqual(looks[0].map((value) => expect.closeTo(value)));
});

test('the viewer brings a lamp into a small room', async () => {
  const studio = new Studio();
  const model = await sceneFile((s) => [
    s.mesh('cell', insideOut(box(1, 2.2, 2)), MATTE, [0, 1.1, 0]),
    s.camera([0, 1.6, 0.8]),
  ]).load();
  const isInside = () =>
    studio.lamps[0].position.every((x, i) => Math.abs(x - [0, 1.1, 0][i]) < [0.5, 1.1, 1][i]);
  studio.show(model);
  expect(isInside()).toBe(false);
  await studio.lightInterior(model);
  expect(isInside()).toBe(true);
});

test('polished metal gets surroundings to mirror, unless the file or a flag has chosen the light', async () => {
  const isSurrounded = async (roughnessFactor: number, options = {}, isLit = false) => {
    const file = sceneFile((s) => [
      s.mesh('ball', ball(1), { pbrMetallicRoughness: { roughnessFactor } }),
      isLit && s.light({}),
    ]);
    const stage = await dressScene([await file.load()], options);
    await surround(stage, options);
    return stage.scene.environment !== null;
  };
  expect([await isSurrounded(0.1), await isSurrounded(1, { environment: 'studio' })]).toEqual([true, true]);
  expect([
    await isSurrounded(1),
    await isSurrounded(0.1, { environment: 'none' }),
    await isSurrounded(0.1, { ambient: 0 }),
    await isSurrounded(0.1, {}, true),
  ]).toEqual(Array(4).fill(false));
});
