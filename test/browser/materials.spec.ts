// Each kind of material in several shapes, beside a near miss that must be left alone, in both kinds of frame.
import { BOTH_BROWSERS, expect, pageModule, test } from '../support/fixtures.ts';
import type * as Page from './materials.page.ts';

const inPage = (page) => pageModule<typeof Page>(page, 'materials.page.ts');
const near = (values: number[], digits = 1) => values.map((value) => expect.closeTo(value, digits));

test.beforeAll(({ sharedPage }) => inPage(sharedPage).loadModules());

for (const onePass of [true, false]) {
  const path = { onePass };

  test.describe(onePass ? 'in one pass' : 'with a stored mask', onePass ? BOTH_BROWSERS : {}, () => {
    test('a blend is near a linear one over any backdrop, and exact at either end', async ({
      sharedPage,
    }) => {
      const { white, smoke, mist, red, clear, solid } = await inPage(sharedPage).blendErrors(path);
      // Blending the bytes themselves is out by 60.
      expect(Math.max(white, smoke, mist)).toBeLessThan(15);
      expect(red).toBeLessThan(36);
      expect(Math.max(clear, solid)).toBeLessThan(1.5);
    });

    test('a closed blended mesh shows one layer and what it holds, and an open one every layer', async ({
      sharedPage,
    }) => {
      const { closed, open, holding } = await inPage(sharedPage).layers(path);
      for (const { one, more } of closed) expect([one > 500, more]).toEqual([true, 0]);
      expect(open.more).toBeGreaterThan(1000);
      expect(holding.red).toBeGreaterThan(150);
    });

    test('glass is seen through, keeps its highlight, and tints its shadow', async ({ sharedPage }) => {
      const { glass } = inPage(sharedPage);
      const pane = await glass('pane', { color: [1, 0.3, 0.1] }, path);
      expect([pane.behind, pane.shadow]).toEqual([near([0.96, 0.29, 0.1]), near([0.96, 0.29, 0.1])]);
      // Light crosses both sides of a solid.
      const ball = await glass('ball', {}, path);
      expect([ball.behind, ball.shadow]).toEqual([near([0.96, 0.96, 0.96]), near([0.92, 0.92, 0.92])]);
      expect(ball.queried).toBeCloseTo(0.92, 2);
      const half = await glass('box', { transmission: 0.5, color: [0.2, 1, 1] }, path);
      expect(half.shadow).toEqual(near([0.01, 0.23, 0.23]));
      for (const { glint } of [pane, ball, half]) expect(Math.min(...glint)).toBeGreaterThan(200);
      const metal = await glass('pane', { metallic: 1 }, path);
      expect([metal.behind, metal.shadow]).toEqual([near([0, 0, 0]), [0, 0, 0]]);
    });

    test('cut-outs keep their coverage at a distance, and an even alpha its side of the cutoff', async ({
      sharedPage,
    }) => {
      const { leaves, wires, sieve, ...rest } = await inPage(sharedPage).coverage(path);
      expect([leaves, wires, sieve]).toEqual(near([0.3, 0.125, 0.75]));
      expect(rest).toEqual({ evenlyAbove: 1, evenlyBelow: 0, unshaded: expect.closeTo(0, 3) });
    });

    test('shadows darken unlit surfaces and light maps by their shadowOpacity', async ({ sharedPage }) => {
      const shares = async (lighting, options) =>
        (await inPage(sharedPage).caughtShadow(lighting, options, path)).shares;
      expect(await shares('lamp', { unlit: true, shadowOpacity: 0.6 })).toEqual(near([0.42, 1, 1]));
      expect(
        await shares('pair', { unlit: true, shadowOpacity: 1 }),
        'the second light still arrives',
      ).toEqual(near([0.53, 1, 1]));
      const catcher = { unlit: true, shadowOpacity: 0.6, transmission: 1, color: [1, 1, 1] };
      expect(await shares('map', catcher)).toEqual(near([0.42, 1, 1]));
      expect(await shares('lamp', { unlit: true })).toEqual([1, 1, 1]);
      expect(await shares('lamp', { lightMap: true }), 'the baked light stays').toEqual(near([0.78, 1, 1]));
      expect(await shares('lamp', { lightMap: true, shadowOpacity: 1 })).toEqual(near([0.04, 1, 1]));
    });

    test('lines keep their width in pixels', async ({ sharedPage }) => {
      const { fromBehindTheEye, ...widths } = await inPage(sharedPage).lineWidths(path);
      const [two, four, five] = near([2, 4, 5]);
      expect(widths).toEqual({
        near: two,
        far: two,
        wide: five,
        mirrored: two,
        strip: four,
        segments: two,
        hidden: 0,
      });
      expect(fromBehindTheEye).toBeCloseTo(2, 0);
    });

    test('sprites face the viewer, and meshes do not', async ({ sharedPage }) => {
      const { free, opaque, upright, mesh } = await inPage(sharedPage).spriteAreas(path);
      for (const area of [...free, ...opaque, upright[0], upright[1]]) expect(area / 256).toBeCloseTo(1, 1);
      expect(upright[2] / 256, 'from 60° above').toBeCloseTo(0.47, 1);
      expect(mesh).toEqual([256, 0, 0]);
    });

    test('additive surfaces add light, and darken nothing', async ({ sharedPage }) => {
      const { onDark, halved, onLight, covering, blackInFog } = await inPage(sharedPage).added(path);
      expect([onDark, halved, onLight, covering]).toEqual(
        [
          [189, 25, 25],
          [139, 25, 25],
          [255, 218, 218],
          [188, 0, 0],
        ].map((color) => near(color, -0.5)),
      );
      expect(Math.abs(blackInFog)).toBeLessThanOrEqual(1);
    });

    test('without a depth test a surface is on top, in its renderOrder', async ({ sharedPage }) => {
      expect(await inPage(sharedPage).onTop(path)).toEqual({
        card: 256,
        cutout: 128,
        ordered: 256,
        unordered: 0,
        tested: 0,
      });
    });

    test('a polygon offset decides between surfaces in one plane, and no others', async ({ sharedPage }) => {
      const { decal } = inPage(sharedPage);
      expect(await decal({ polygonOffset: -1 }, 0, 0, path)).toBeGreaterThan(0.99);
      expect(await decal({ polygonOffset: -1, alphaMode: 'blend' }, 0, 0, path)).toBeGreaterThan(0.99);
      expect(await decal({}, 1, 0, path)).toBeGreaterThan(0.99);
      expect(await decal({ polygonOffset: 1 }, 0, 0, path)).toBe(0);
      expect(await decal({ polygonOffset: -1 }, 0, 0.1, path)).toBe(0);
    });
  });
}

test('cut-outs keep their coverage at one sample too', async ({ sharedPage }) => {
  const { leaves, wires, sieve } = await inPage(sharedPage).coverage({ samples: 1 });
  expect([leaves, wires, sieve]).toEqual(near([0.3, 0.125, 0.75]));
});

test(
  'far leaves keep their colour, whether their holes are black or not',
  BOTH_BROWSERS,
  async ({ sharedPage }) => {
    for (const share of await inPage(sharedPage).farLeafColors())
      expect(Math.abs(share - 1)).toBeLessThan(0.1);
  },
);

test('smooth metal mirrors the ambient horizon, and rough or plain surfaces blur it', async ({
  sharedPage,
}) => {
  const { horizon } = inPage(sharedPage);
  expect(await horizon({ metallic: 1, roughness: 0.1 })).toEqual(near([0.6, 0.05]));
  expect(await horizon({ metallic: 1, roughness: 0.1, color: [0.5, 1, 1] })).toEqual(near([0.3, 0.025]));
  expect(await horizon({ metallic: 1, roughness: 0.4 }, 0.6), 'no light is made or lost').toEqual(
    near([0.6, 0.6]),
  );
  expect(await horizon({ metallic: 1, roughness: 1 })).toEqual(near([0.38, 0.27]));
  expect(await horizon({ roughness: 0.1 })).toEqual(near([0.38, 0.27]));
});

test('cut-down shaders link in what each material needs', async ({ sharedPage }) => {
  const { unlike, green } = await inPage(sharedPage).cutDownAgainstGeneral();
  expect(unlike).toBe(0);
  expect(green).toBeGreaterThan(50);
});
