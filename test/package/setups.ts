// The ways other than Vite to get the app into a browser. Each bundler runs with its defaults.
import assert from 'node:assert/strict';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../../tools/paths.ts';
import { run } from './app.ts';
import type { Expected } from './page.ts';

interface Setup extends Expected {
  /** Returns the page's path in the app's folder. */
  build(app: string): string | Promise<string>;
}

/** Writes src/index.js, which is where webpack looks. */
export function toJavaScript(app: string): void {
  run(app, 'node', 'node_modules/typescript/bin/tsc', '--noEmit', 'false', '--outDir', 'src');
  renameSync(join(app, 'src/minimal.js'), join(app, 'src/index.js'));
}

function writePage(app: string, script: string, { head = '', kind = 'type="module"' } = {}): string {
  const html = readFileSync(join(app, 'index.html'), 'utf8')
    .replace('type="module" src="./minimal.ts"', `${kind} src="${script}"`)
    .replace('</head>', `${head}</head>`);
  writeFileSync(join(app, 'page.html'), html);
  return 'page.html';
}

async function webpack(app: string): Promise<string> {
  const stats = await promisify(createRequire(join(app, '/'))('webpack'))({
    mode: 'production',
    context: app,
    output: { path: join(app, 'webpack') },
  });
  const { errors, warnings } = stats.toJson();
  const complaints = [...errors, ...warnings].map(({ message }) => message);
  assert.deepEqual(
    complaints.filter((text) => !/size limit|performance recommendations/.test(text)),
    [],
  );
  // Its output is a classic script, which finds its other files by `document.currentScript`.
  return writePage(app, './webpack/main.js', { kind: 'defer' });
}

function esbuild(app: string, ...flags: string[]): string {
  run(app, 'npx', 'esbuild', 'src/index.js', '--bundle', '--format=esm', '--outdir=esbuild', ...flags);
  return writePage(app, './esbuild/index.js');
}

/** The very one that the manual gives. */
function importMap(app: string, head = ''): string {
  const manual = readFileSync(join(ROOT, 'docs/getting-started.md'), 'utf8');
  const [element, json] = manual.match(/<script type="importmap">([\s\S]*?)<\/script>/);
  for (const path of Object.values(JSON.parse(json).imports)) readFileSync(join(app, path));
  return writePage(app, './src/index.js', { head: head + element });
}

const NO_WORKERS = `<meta http-equiv="Content-Security-Policy" content="worker-src 'none'">`;

export const SETUPS: Record<string, Setup> = {
  webpack: { build: webpack, thread: 'file' },
  esbuild: { build: esbuild, thread: 'packed', isOneFile: true },
  'esbuild --splitting --minify': {
    build: (app) => esbuild(app, '--splitting', '--minify'),
    thread: 'packed',
  },
  'an import map': { build: importMap, thread: 'packed' },
  'a policy that forbids workers': { build: (app) => importMap(app, NO_WORKERS), thread: 'main' },
};
