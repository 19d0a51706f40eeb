import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { describeApi } from '../../tools/api.ts';
import { buildPackage, runTsc } from '../../tools/package.ts';
import { filesBelow, ROOT } from '../../tools/paths.ts';

const FOLDER = join(ROOT, '.cache/package');
const DIST = join(FOLDER, 'dist');
let apis: ReturnType<typeof buildPackage>;

beforeAll(() => {
  apis = buildPackage(DIST);
  copyFileSync(join(ROOT, 'package.json'), join(FOLDER, 'package.json'));
}, 120_000);

test('the API report and the reference are up to date', () => {
  for (const [path, text] of Object.entries(describeApi(apis))) {
    expect(readFileSync(join(ROOT, path), 'utf8'), `${path} is stale: run "npm run api"`).toBe(text);
  }
});

test.each(['gloam', 'gloam/three'])('Node imports %s, and finds just what is declared', (name) => {
  const script = `console.log(JSON.stringify(Object.keys(await import('${name}'))))`;
  const found = execFileSync(process.execPath, ['--input-type=module', '--eval', script], { cwd: FOLDER });
  const declared = [...apis[name].exports].filter(([, kind]) => kind === 'value').map(([each]) => each);
  expect(JSON.parse(found)).toEqual(declared.sort());
});

test('the declarations compile by themselves', () => {
  runTsc('--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext', join(DIST, 'three/index.d.ts'));
});

test('no module brings in a second three.js', () => {
  const scripts = filesBelow(DIST).filter((path) => path.endsWith('.js'));
  expect(scripts.length).toBeGreaterThan(100);
  expect(scripts.filter((path) => /(from |import\(?\s?)['"]three/.test(readFileSync(path, 'utf8')))).toEqual(
    [],
  );
});

test('publint finds nothing', async () => {
  const { messages } = await publint({ pkgDir: FOLDER, pack: false, level: 'warning' });
  expect(messages).toEqual([]);
});
