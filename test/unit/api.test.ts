import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { describeApi } from '../../tools/api.ts';
import { buildPackage, runTsc } from '../../tools/package.ts';
import { filesBelow, ROOT, SUBPATHS } from '../../tools/paths.ts';

const FOLDER = join(ROOT, '.cache/package');
const DIST = join(FOLDER, 'dist');
let apis: Awaited<ReturnType<typeof buildPackage>>;

beforeAll(async () => {
  apis = await buildPackage(DIST);
  copyFileSync(join(ROOT, 'package.json'), join(FOLDER, 'package.json'));
}, 120_000);

test('the API report and the reference are up to date', () => {
  for (const [path, text] of Object.entries(describeApi(apis))) {
    expect(readFileSync(join(ROOT, path), 'utf8'), `${path} is stale: run "npm run api"`).toBe(text);
  }
});

test.each(['gloam', ...SUBPATHS.map((name) => `gloam/${name}`)])(
  'Node imports %s, and finds just what is declared',
  (name) => {
    const script = `console.log(JSON.stringify(Object.keys(await import('${name}'))))`;
    const found = execFileSync(process.execPath, ['--input-type=module', '--eval', script], { cwd: FOLDER });
    const declared = [...apis[name].exports].filter(([, kind]) => kind === 'value').map(([each]) => each);
    expect(JSON.parse(found)).toEqual(declared.sort());
  },
);

test('the declarations compile by themselves', () => {
  const entries = SUBPATHS.map((name) => join(DIST, name, 'index.d.ts'));
  runTsc('--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext', ...entries);
});

test("only the plug-ins import three.js, each its own renderer's build", () => {
  const scripts = filesBelow(DIST).filter((path) => path.endsWith('.js'));
  expect(scripts.length).toBeGreaterThan(100);
  const imports = scripts.flatMap((path) =>
    [...readFileSync(path, 'utf8').matchAll(/(?:from |import\(?\s?)['"](three[^'"]*)/g)].map(
      ([, name]) => `${basename(dirname(path))}: ${name}`,
    ),
  );
  expect([...new Set(imports)].sort()).toEqual([
    'three-webgl: three',
    'three-webgpu: three/tsl',
    'three-webgpu: three/webgpu',
  ]);
});

test('publint finds nothing', async () => {
  const { messages } = await publint({ pkgDir: FOLDER, pack: false, level: 'warning' });
  expect(messages).toEqual([]);
});
