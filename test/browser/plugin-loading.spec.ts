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

test('rigid, solid meshes fetch no more script, and the others fetch theirs', async ({ blankPage }) => {
  expect(await inPage(blankPage).castInTurn('textured', 'instanced', 'morphed', 'cutout')).toEqual({
    hasMap: false,
    steps: {
      textured: AT_ONCE,
      instanced: AT_ONCE,
      morphed: fetching('no shadow', 'posing'),
      cutout: fetching('no shadow', 'cutouts', 'maps'),
    },
  });
});

for (const name of ['morphed', 'cutout'] as const) {
  test(`attaching waits for the code for a ${name} caster`, async ({ blankPage }) => {
    needsThoroughRun();
    expect(await inPage(blankPage).castInTurn(name)).toEqual({
      hasMap: false,
      steps: { [name]: fetching('shadow') },
    });
  });
}

test("three.js's maps take over if that code cannot be fetched", async ({ blankPage, problems }) => {
  needsThoroughRun();
  problems.allow(/Failed to load resource/);
  await blankPage.route('**/plugin/posing.*', (route) => route.abort());
  expect(await inPage(blankPage).castInTurn('morphed')).toMatchObject({ hasMap: true, code: 'fetch-failed' });
});
