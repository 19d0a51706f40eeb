// `npm run check-package`: installs Gloam into empty folders, from a tarball and from git, and uses it there.
// The git install takes the last commit, not the working tree.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from '@playwright/test';
import { launchBrowser } from '../../tools/browser.ts';
import { ROOT } from '../../tools/paths.ts';
import { createApp, run } from './app.ts';
import { checkPage, type Expected } from './page.ts';
import { buildPlugin, checkPlugin, PLUG_INS } from './plugin.ts';
import { SETUPS, toJavaScript } from './setups.ts';

async function step(name: string, work: () => unknown): Promise<void> {
  const detail = await work();
  console.log(`ok  ${name}${typeof detail === 'string' ? `: ${detail}` : ''}`);
}

/** Serves an app with its own copy of Vite: from source, or the files of one of its folders as they are. */
async function serve<T>(
  folder: string,
  outDir: string | null,
  check: (browser: Browser, url: string) => Promise<T>,
): Promise<T> {
  const vite = await import(pathToFileURL(createRequire(join(folder, '/')).resolve('vite')).href);
  const address = { host: '127.0.0.1', port: 0 };
  const config = { root: folder, logLevel: 'error', appType: 'mpa', server: address, preview: address };
  const server = outDir
    ? await vite.preview({ ...config, build: { outDir } })
    : await (await vite.createServer(config)).listen();
  const browser = await launchBrowser();
  try {
    return await check(browser, server.resolvedUrls.local[0]);
  } finally {
    await browser.close();
    await server.close();
  }
}

function checkServed(
  folder: string,
  outDir: string | null,
  page: string,
  expected: Expected,
): Promise<string> {
  return serve(folder, outDir, (browser, url) => checkPage(browser, url + page, expected));
}

async function checkApp(name: string, folder: string, source: string, isBare: boolean): Promise<void> {
  const node = (...args: string[]) => void run(folder, 'node', ...args);
  await step(`${name}: installs ${isBare ? 'without' : 'beside'} three.js`, () =>
    createApp(folder, source, isBare),
  );
  await step(`${name}: imports in Node`, () =>
    node(
      '--input-type=module',
      '--eval',
      "await import('gloam'); await import('gloam/three'); await import('gloam/mask');",
    ),
  );
  await step(`${name}: its types compile, strictly`, () => node('node_modules/typescript/bin/tsc'));
  await step(`${name}: builds with Vite`, () => node('node_modules/vite/bin/vite.js', 'build'));
  await step(`${name}: runs as built`, () => checkServed(folder, 'dist', '', { thread: 'file' }));
}

const folder = mkdtempSync(join(tmpdir(), 'gloam-package-'));
try {
  run(ROOT, 'npm', 'pack', '--pack-destination', folder);
  const tarball = join(folder, readdirSync(folder)[0]);
  await step('publint', () => void run(ROOT, 'node', 'node_modules/publint/src/cli.js', '--strict', tarball));
  const app = join(folder, 'packed');
  await checkApp('npm pack', app, `file:${tarball}`, false);
  for (const entry of Object.keys(PLUG_INS)) {
    await step(`npm pack: gloam/${entry} compiles, builds and casts a shadow`, async () => {
      buildPlugin(app, entry);
      await serve(app, `${entry}/dist`, checkPlugin);
      rmSync(join(app, entry), { recursive: true });
    });
  }
  await step('npm pack: runs on the dev server', () => checkServed(app, null, '', { thread: 'file' }));
  toJavaScript(app);
  for (const [name, { build, ...expected }] of Object.entries(SETUPS)) {
    await step(`npm pack: runs under ${name}`, async () => checkServed(app, '.', await build(app), expected));
  }
  const commit = run(ROOT, 'git', 'rev-parse', 'HEAD').trim();
  await checkApp('git URL', join(folder, 'cloned'), `git+${pathToFileURL(ROOT).href}#${commit}`, true);
  rmSync(folder, { recursive: true });
} catch (error) {
  console.error(`${error.message}\nThe apps are kept in ${folder}.`);
  process.exitCode = 1;
}
