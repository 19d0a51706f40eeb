import { Material, Texture } from 'gloam';
import { Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { createCase, judgeOf, lamp, spot } from '../support/scenes/case.ts';
import { SPINE } from '../support/scenes/spine.ts';
import { place, SHEET, turn } from '../support/shapes.ts';

const SIDE = 80;

/**
 * The eyes look down from 1 m at 2 × 2 m of floor, so a metre is 40 pixels. Behind them hangs a square of
 * 0.5 m, halfway to the light, so its shadow is a square of 1 m: 1,600 pixels in each eye.
 */
function square({ caster = {}, floor = {}, light = lamp([0, 4, 0]), x = 0 } = {}) {
  light.position[0] += x;
  const nodes = [place(SHEET, [x, 0, 0], 3, floor), place(SHEET, [x, 2, 0], 0.5, caster)];
  const head = { eye: [x, 1, 0], target: [x, 0, -1e-9], fovDegrees: 90, ipdMetres: 0, width: SIDE };
  return judgeOf(createCase(light, nodes, head));
}

function maskOf(isBlack) {
  const data = new Uint8Array(SIDE * 2 * SIDE * 4);
  for (let i = 0; i < data.length; i += 4) {
    data[i] = isBlack((i / 4) % SIDE, Math.floor(i / 4 / (SIDE * 2))) ? 0 : 255;
  }
  return { width: SIDE * 2, height: SIDE, data };
}

const squareAt = (left) => maskOf((x, y) => x >= left && x < left + 40 && y >= 20 && y < 60);
const shadowedIn = (judge) => judge.judge(judge.mask(), 0.25).shadowed / 2;

describe('the judge', () => {
  test('passes the mask that geometry predicts, 5 km from the origin too', () => {
    for (const x of [0, 5000.3]) {
      expect(square({ x }).judge(squareAt(20), 0.25)).toMatchObject({ lit: 9600, shadowed: 3200, wrong: 0 });
    }
  });

  test('counts each pixel of a wrong mask', () => {
    const judge = square();
    expect(
      judge.judge(
        maskOf(() => false),
        0.25,
      ).wrong,
    ).toBe(3200);
    expect(
      judge.judge(
        maskOf(() => true),
        0.25,
      ).wrong,
    ).toBe(9600);
    const speck = squareAt(20);
    speck.data[(5 * SIDE * 2 + SIDE + 5) * 4] = 0;
    expect(judge.judge(speck, 0.25).views.map(({ wrong }) => wrong)).toEqual([0, 1]);
  });

  test('forgives a shift of one pixel to maps alone, and of two to nobody', () => {
    const judge = square();
    expect(judge.judge(squareAt(21), 0.25).wrong).toBe(160);
    expect(judge.judge(squareAt(21), 1).wrong).toBe(0);
    // Two columns of 40 in each eye, less the ends of the one inside the true shadow, which touch light.
    expect(judge.judge(squareAt(22), 1).wrong).toBe(156);
  });

  test('at four samples, allows grey at an edge and nowhere else', () => {
    const judge = square();
    const wrongWith = (x, value, leastSamples = 1) => {
      const mask = squareAt(20);
      mask.data[(40 * SIDE * 2 + x) * 4] = value;
      return judge.judgeResolved(mask, undefined, leastSamples).wrong;
    };
    expect(wrongWith(0, 255)).toBe(0);
    // One false sample in four, in the light and in the shadow.
    expect([wrongWith(18, 191), wrongWith(21, 64)]).toEqual([1, 1]);
    // Where it takes two, one is not enough.
    expect([wrongWith(18, 191, 2), wrongWith(18, 128, 2), wrongWith(21, 128, 2)]).toEqual([0, 1, 1]);

    // The light moves, and the shadow's edge with it: to 19.75, which is inside pixel 19.
    const light = lamp([0.25 / 40, 4, 0]);
    const mask = squareAt(20);
    mask.data[(40 * SIDE * 2 + 19) * 4] = 191;
    expect(square({ light }).judgeResolved(mask).wrong).toBe(0);
  });

  test("skips what lies beyond the light's range or cone", () => {
    const discOfOneMetre = 2 * Math.PI * 40 ** 2;
    for (const light of [lamp([0, 4, 0], Math.sqrt(17)), spot([0, 4, 0], [0, 0, 0], Math.atan(1 / 4))]) {
      const { lit, shadowed } = square({ light }).judge(squareAt(20), 0.25);
      expect((lit + shadowed) / discOfOneMetre).toBeCloseTo(1, 1);
    }
  });

  test('sees only front faces, but is shadowed by both', () => {
    const upsideDown = { rotation: turn(Math.PI, 0, 0) };
    expect(shadowedIn(square({ caster: upsideDown }))).toBe(1600);
    expect(shadowedIn(square({ floor: upsideDown }))).toBe(0);
    expect(
      shadowedIn(square({ floor: { ...upsideDown, material: new Material({ doubleSided: true }) } })),
    ).toBe(1600);
    expect(shadowedIn(square({ floor: { scale: [-3, 3, 3] } }))).toBe(1600);
  });

  test("honours each mesh's flags", () => {
    expect(shadowedIn(square({ caster: { castShadow: false } }))).toBe(0);
    expect(shadowedIn(square({ caster: { visible: false } }))).toBe(0);
    expect(shadowedIn(square({ caster: { shadowOnly: true } }))).toBe(1600);
    expect(shadowedIn(square({ floor: { receiveShadow: false } }))).toBe(0);
  });

  test('lets light through the holes of an alpha mask', () => {
    const data = new Uint8Array(16).fill(255);
    data[3] = 0;
    const colorTexture = new Texture({ image: { width: 2, height: 2, data }, magFilter: 'nearest' });
    expect(
      shadowedIn(square({ caster: { material: new Material({ alphaMode: 'mask', colorTexture }) } })),
    ).toBe(1200);
  });
});

test.each([
  ['both eyes inside a volume', [true, true]],
  ["both eyes inside the sun's volume", [true, true]],
  ['one eye inside a volume', [true, false]],
  ['a volume cutting the near plane', [false, false]],
])('the case "%s" has its eyes where it says', (name, blocked) => {
  const subject = SPINE[name]();
  const judge = judgeOf(subject);
  const eyes = subject.views.map(({ worldFromView }) => new Vector3().fromArray(worldFromView, 12));
  expect(eyes.map((eye) => judge.isBlocked(eye))).toEqual(blocked);
});
