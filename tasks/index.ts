import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../tools/paths.ts';
import { generateShaders } from '../tools/shaders.ts';

/** Runs a package's command on this Node, with no shell. A failure ends the process with its status. */
function run(packageName: string, command: string, args: string[], env: NodeJS.ProcessEnv = {}): void {
  const folder = join(ROOT, 'node_modules', packageName);
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const { status } = spawnSync(process.execPath, [join(folder, bin[command]), ...args], {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...process.env, ...env },
  });
  if (status !== 0) process.exit(status ?? 1);
}

async function serve(args: string[], headset: boolean): Promise<void> {
  // Colour codes would split the URL for a program that reads it.
  if (!process.stdout.isTTY) process.env.NO_COLOR = '1';
  // In this process, so that stopping it stops the server.
  process.argv = [process.execPath, 'vite', '--config', join(ROOT, 'vite.config.ts')];
  process.argv.push(...(headset ? ['--mode', 'headset'] : []), ...args);
  if (headset)
    console.log('Open the Network address in the headset, and accept its self-signed certificate.');
  await import(new URL('../node_modules/vite/bin/vite.js', import.meta.url).href);
}

/** Arguments pick test files by name, and skip lint and types. */
async function test(filters: string[]): Promise<void> {
  const { chosenBrowser, findOrInstallChromium } = await import('../tools/browser.ts');
  const { installFirefox } = await import('../tools/firefox.ts');
  const env = { GLOAM_CHROMIUM: findOrInstallChromium() };
  if (chosenBrowser() !== 'chromium') installFirefox();
  if (filters.length === 0) {
    run('@biomejs/biome', 'biome', ['check']);
    run('typescript', 'tsc', []);
  }
  const picked = filters.length > 0;
  run('vitest', 'vitest', ['run', ...(picked ? ['--passWithNoTests'] : []), ...filters], env);
  run(
    '@playwright/test',
    'playwright',
    ['test', ...(picked ? ['--pass-with-no-tests'] : []), ...filters],
    env,
  );
}

// Each task imports only what it needs, which keeps `shot` quick to start.
const TASKS: Record<string, (args: string[]) => unknown> = {
  start: (args) => serve(args, false),
  headset: (args) => serve(args, true),
  build: (args) => run('vite', 'vite', ['build', ...args]),
  test,
  perf: async (args) => (await import('../perf/index.ts')).perf(args),
  budget: async (args) => (await import('../tools/budget/index.ts')).budget(args),
  'perf:three': () => import('../perf/three-adapter.ts'),
  'perf:plugin': async (args) => (await import('../perf/plugin.ts')).perfPlugin(args),
  'perf:size': () => import('../perf/bundle-size.ts'),
  package: async () => (await import('../tools/package.ts')).buildPackage(),
  api: async () => (await import('../tools/api.ts')).writeApi(),
  'check-package': () => import(new URL('../test/package/check.ts', import.meta.url).href),
  shot: async (args) => (await import('../tools/shot/index.ts')).shot(args),
};

export async function runTask(name: string, args: string[]): Promise<void> {
  if (!Object.hasOwn(TASKS, name)) {
    throw new Error(`There is no task "${name}". Choose one of: ${Object.keys(TASKS).join(', ')}.`);
  }
  // Installing writes the decoders, but `git clean` and `--ignore-scripts` leave a tree without them.
  await import(new URL('../tools/wrap-decoders.mjs', import.meta.url).href);
  generateShaders();
  await TASKS[name](args);
}
