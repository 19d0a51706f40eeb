// Caches must never show: after any change to a scene, a frame equals that of a renderer with no history.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../tools/paths.ts';
import { expect, pageModule, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';
import type * as Page from './mutations.page.ts';

const mutations = (page) => pageModule<typeof Page>(page, 'mutations.page.ts');
/** Besides these, every kind of node. */
const SCENE_CLASSES = ['SceneNode', 'Material', 'Texture', 'Fog', 'Ambient', 'Environment'];
const NEVER_DRAWN = ['SceneNode.name', 'Material.name', 'Model.speed'];

/** Every field of the public API that an app can assign, in the classes that a frame reads. */
function mutableFields() {
  const report = readFileSync(join(ROOT, 'api-report.md'), 'utf8');
  const classes = report.matchAll(
    /^declare (?:abstract )?class (\w+)(?: extends (\w+))?.*\{$([\s\S]*?)^\}/gm,
  );
  return [...classes]
    .filter(([, name, base]) => SCENE_CLASSES.includes(name) || /^(SceneNode|Mesh|\w*Light)$/.test(base))
    .flatMap(([, name, , body]) =>
      [...body.matchAll(/^ {4}(?:set (\w+)\(|(\w+)\??:)/gm)].map(([, a, b]) => `${name}.${a ?? b}`),
    );
}

test('every mutable field is changed by the test below', async ({ sharedPage }) => {
  const covered = new Set([...(await mutations(sharedPage).changedFields()), ...NEVER_DRAWN]);
  expect([...covered].sort()).toEqual([...mutableFields(), 'Texture.image'].sort());
});

test('a change under still lights gives the picture of a fresh renderer, and so does undoing it', async ({
  sharedPage,
}) => {
  needsThoroughRun();
  const results = await mutations(sharedPage).judgeChanges();
  expect
    .soft(
      results.filter(({ redrawn }) => redrawn > 0),
      'the caches were not warm',
    )
    .toEqual([]);
  expect
    .soft(
      results.filter(({ effect }) => effect < 4),
      'the change did not show',
    )
    .toEqual([]);
  expect(
    results.filter(({ error, errorUndone }) => error + errorUndone > 0),
    'stale',
  ).toEqual([]);
});
