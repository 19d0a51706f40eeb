import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { describeApi } from '../../tools/api.ts';
import { buildPackage, runTsc } from '../../tools/package.ts';
import { filesBelow, ROOT, SUBPATHS } from '../../tools/paths.ts';
import { PLUG_INS } from '../../tools/plugin-build/modules.ts';
import { namesIn } from '../../tools/plugin-build/property-names.ts';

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

// The build goes by three.js's typings, which leave some of its properties out. This goes by its code.
test('the built plug-in keeps each name that it shares with three.js', () => {
  const readText = (path: string) => readFileSync(path, 'utf8');
  const scriptsIn = (root: string, folders: readonly string[], extension: string) =>
    folders
      .flatMap((name) => filesBelow(join(root, name)))
      .filter((path) => path.endsWith(extension))
      .map(readText);
  const sources = scriptsIn(join(ROOT, 'src'), ['plugin', ...PLUG_INS], '.ts').map(
    (text) => transformSync(text, { loader: 'ts' }).code,
  );
  const built = namesIn(scriptsIn(DIST, PLUG_INS, '.js')).uses;
  const builds = ['three', 'aframe/node_modules/three'].flatMap((name) =>
    ['core', 'module', 'webgpu'].map((part) => join(ROOT, `node_modules/${name}/build/three.${part}.js`)),
  );
  const threes = new Set(builds.flatMap((path) => readText(path).match(/(?<=\.)\w+/g)));
  const lost = [...namesIn(sources).uses.keys()].filter((name) => !built.has(name));
  expect(lost.length).toBeGreaterThan(50);
  // three.js only happens to have these too: one is a function of gl-matrix, and two are on Gloam's own objects.
  expect(lost.filter((name) => threes.has(name)).sort()).toEqual(['colorFormat', 'invert', 'views']);
});

test('publint finds nothing', async () => {
  const { messages } = await publint({ pkgDir: FOLDER, pack: false, level: 'warning' });
  expect(messages).toEqual([]);
});
