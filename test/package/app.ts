// An app in a folder of its own, which installs Gloam as a user would.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../tools/paths.ts';

const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
/** Only this check uses webpack, so a checkout does not install it. */
const VERSIONS = { ...devDependencies, webpack: '^5.114.1' };

const THREE_APP = `
import { createRenderer } from 'gloam';
import { fromThree } from 'gloam/three';
import { PerspectiveCamera, Scene } from 'three';

const renderer = await createRenderer({ canvas: document.createElement('canvas') });
renderer.start(fromThree(new Scene(), { camera: new PerspectiveCamera() }));
`;

/** A command's output. npm's own variables are dropped, or a child npm would take this checkout for its project. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const own = /^(npm_(package|lifecycle|command|config_(local_prefix|loglevel))|INIT_CWD)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name)));
  const shell = process.platform === 'win32';
  try {
    return execFileSync(command, args, { cwd, env, shell, encoding: 'utf8', stdio: 'pipe' });
  } catch ({ stdout, stderr }) {
    throw new Error(`"${command} ${args.join(' ')}" failed in ${cwd}:\n${stdout}${stderr}`);
  }
}

/** No bundler has a config in it. A bare one has only Vite, and shows that three.js is optional. */
export function createApp(folder: string, gloam: string, isBare: boolean): void {
  const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  const tools = ['vite', 'typescript', ...(isBare ? [] : ['three', '@types/three', 'webpack', 'esbuild'])];
  const dependencies = { gloam, ...Object.fromEntries(tools.map((name) => [name, VERSIONS[name]])) };
  const compilerOptions = {
    strict: true,
    skipLibCheck: false,
    noEmit: true,
    target: 'es2022',
    module: 'nodenext',
    types: [],
  };
  const probe = `import { createProbe } from './probe.js';\nObject.assign(window, createProbe(scene, lamp));\n`;

  mkdirSync(folder, { recursive: true });
  write('package.json', JSON.stringify({ private: true, type: 'module', dependencies }));
  write('tsconfig.json', JSON.stringify({ compilerOptions }));
  write('index.html', read('xr-demos/minimal.html').replace('./shared/icon.svg', 'data:,'));
  write('minimal.ts', read('xr-demos/minimal.ts') + probe);
  copyFileSync(join(ROOT, 'test/package/probe.ts'), join(folder, 'probe.ts'));
  if (!isBare) write('three-app.ts', THREE_APP);
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund');
}
