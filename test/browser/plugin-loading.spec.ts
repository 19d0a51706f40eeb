// What the plug-in fetches, and when. `npm run perf:size` counts only what an ordinary scene does.
import { expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './plugin-loading.page.ts';

const inPage = (page) => pageModule<typeof Page>(page, 'plugin-loading.page.ts');
const AT_ONCE = { first: 'shadow', prepared: 'shadow', fetched: [] };
const fetching = (first: string, ...files: string[]) => ({
  first,
  prepared: 'shadow',
  fetched: expect.arrayContaining(files),
});

/** `isBuilt` shows that pages are given the package's plug-in, with its short names. */
const SERVED = { hasMap: false, isBuilt: !process.env.GLOAM_DEBUG };

for (const kind of ['webgl', 'webgpu'] as const) {
  test.describe(kind, () => {
    test('rigid, solid meshes fetch no more script, and the others fetch theirs', async ({ blankPage }) => {
      if (kind === 'webgpu') needsThoroughRun();
      expect(await inPage(blankPage).castInTurn(kind, 'textured', 'instanced', 'morphed', 'cutout')).toEqual({
        ...SERVED,
        steps: {
          textured: AT_ONCE,
          instanced: AT_ONCE,
          morphed: fetching('no shadow', 'posing'),
          cutout: fetching('no shadow', 'cutouts', 'maps'),
        },
      });
    });

    for (const [name, file] of Object.entries({ skinned: 'posing', morphed: 'posing', cutout: 'cutouts' })) {
      test(`attaching waits for the code for a ${name} caster`, async ({ blankPage }) => {
        needsThoroughRun();
        expect(await inPage(blankPage).castInTurn(kind, name)).toEqual({
          ...SERVED,
          steps: { [name]: fetching('shadow', file) },
        });
      });
    }
  });
}

test("three.js's maps take over if that code cannot be fetched", async ({ blankPage, problems }) => {
  needsThoroughRun();
  problems.allow(/Failed to load resource/);
  await blankPage.route('**/posing.*', (route) => route.abort());
  expect(await inPage(blankPage).castInTurn('webgl', 'morphed')).toMatchObject({
    hasMap: true,
    code: 'fetch-failed',
  });
});
