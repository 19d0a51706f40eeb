// What every npm script runs: it installs what is missing, then starts the task of that name.
// It is plain JavaScript with no imports but Node's, since on a fresh clone nothing else exists yet.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

function fail(message) {
  console.error(message.replace(/\s*\n\s*/g, ' ').trim());
  process.exit(1);
}

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return;
  fail(`Gloam's tools run on Vite, which needs Node 20.19 or later (or 22.12 or later), but this is Node
    ${process.versions.node}. Update Node from https://nodejs.org and run the command again.`);
}

/** Compares versions, not dates, so that switching branches does not install again without need. */
function isInstalled() {
  const packagesOf = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8')).packages;
  if (!existsSync(join(ROOT, 'node_modules/.package-lock.json'))) return false;
  const installed = packagesOf('node_modules/.package-lock.json');
  return Object.entries(packagesOf('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

function install() {
  console.error('Installing dependencies...');
  // npm's output goes to stderr, since a task's stdout may be JSON. Windows starts npm only through a shell.
  const { status } = spawnSync(
    'npm',
    ['ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'],
    {
      cwd: ROOT,
      stdio: ['ignore', 2, 2],
      shell: process.platform === 'win32',
    },
  );
  if (status !== 0) fail('"npm ci" failed. Check the network and the messages above, then try again.');
}

checkNode();
if (!isInstalled()) install();
(await import('tsx/esm/api')).register();
try {
  const { runTask } = await import('./index.ts');
  await runTask(process.argv[2], process.argv.slice(3));
} catch (error) {
  if (process.env.GLOAM_DEBUG) throw error;
  fail(error?.message ?? String(error));
}
