import { Camera, Scene } from 'gloam';
import { describe, expect, test } from 'vitest';
import { parseFlags } from '../../tools/flags.ts';
import { frameScene } from '../../tools/shot/framing.ts';
import { lightScene } from '../../tools/shot/lights.ts';
import { checkStageOptions, SHOT_FLAGS } from '../../tools/shot/options.ts';
import { lamp } from '../support/scenes/case.ts';
import { CUBE, place, SHEET, turn } from '../support/shapes.ts';

function parse(line: string) {
  const parsed = parseFlags('', SHOT_FLAGS, line.split(' '));
  checkStageOptions(parsed.values);
  return parsed;
}

describe('flags', () => {
  test('take values after an equals sign or a space, and lights repeat', () => {
    const line =
      'a.glb --eye -1,2,3e1 --beams b.glb --light=sun:0,-2,0 --light=spot:1,2,3:0,0,-5:30:inf --features=none';
    expect(parse(line)).toEqual({
      positionals: ['a.glb', 'b.glb'],
      values: {
        eye: [-1, 2, 30],
        beams: 0.5,
        features: [],
        light: [
          { type: 'sun', direction: [0, -1, 0] },
          { type: 'spot', position: [1, 2, 3], direction: [0, 0, -1], degrees: 30, range: Infinity },
        ],
      },
    });
  });

  test.each([
    '--eye=1,2',
    '--eye=1,,2',
    '--eye=NaN,0,0',
    '--eye=1,2,3 --target=1,2,3',
    '--fov=180',
    '--size=0x10',
    '--size=5000x10 --ipd=0.06',
    '--ipd=-1',
    '--light=point:0,0,0:-1',
    '--light=spot:0,0,0:0,-1,0:91:5',
    '--light=sun:0,0,0',
    '--light=area:0,0,0',
    '--samples=2',
    '--frames=1.5',
    '--without=everything',
    '--walls=(',
    '--out',
    '--constructor=1',
  ])('%s is refused by name', (line) => {
    expect(() => parse(line)).toThrow(line.match(/^--\w+/)[0]);
  });
});

describe('framing', () => {
  test.each([0.001, 1, 5000])('the near plane cuts nothing at a scale of %d', (scale) => {
    const scene = new Scene().add(
      place(SHEET, [0, 0, 0], 100 * scale, { rotation: turn(0, 0, Math.PI / 4) }),
    );
    frameScene(scene, undefined, { eye: [0, 0.01 * scale, 0], target: [0, 0, -scale] });
    expect(scene.camera.nearMetres).toBeLessThan((0.01 * scale * Math.SQRT1_2) / 1.5);
    expect(scene.camera.nearMetres).toBeGreaterThan(0.001 * scale);
  });

  test("a file's camera is used without its scale", () => {
    const camera = new Camera({
      position: [1, 2, 3],
      rotation: turn(0, 1, 0),
      scale: [9, 9, 9],
      fovYRadians: 1.2,
    });
    const scene = new Scene().add(place(CUBE, [0, 0, 0]), camera);
    frameScene(scene, camera, {});
    expect(scene.camera).toMatchObject({ position: [1, 2, 3], scale: [1, 1, 1], fovYRadians: 1.2 });
    expect(scene.camera.rotation).toEqual(camera.rotation.map((value) => expect.closeTo(value)));
  });
});

test("a --light replaces the file's lights, and a scene with none gets a sun", () => {
  const names = (nodes, line) => {
    const scene = new Scene().add(place(CUBE, [0, 0, 0]), ...nodes);
    const { values } = parse(line);
    return lightScene(scene, frameScene(scene, undefined, values), values).map(({ name }) => name);
  };
  const own = () => Object.assign(lamp(), { name: 'own' });
  expect(names([own()], 'a.glb')).toEqual(['own']);
  expect(names([own()], '--light=point:0,2,0:5')).toEqual(['point']);
  expect(names([], 'a.glb')).toEqual(['sun']);
});
