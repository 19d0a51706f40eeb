import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Rolldown } from 'vite';
import { ALIASES, filesBelow, ROOT } from './paths.ts';

/** Built files by name. The module itself is 'entry.js'. */
export type Bundle = Map<string, string | Uint8Array>;

function fingerprintSources(): string {
  const hash = createHash('sha1');
  const sources = ['src', 'tools', 'perf', 'test/support', 'xr-demos'].flatMap((name) =>
    filesBelow(join(ROOT, name)),
  );
  for (const path of [
    join(ROOT, 'package-lock.json'),
    ...sources.filter((name) => /\.(ts|wgsl)$/.test(name)),
  ]) {
    hash.update(`${path} ${statSync(path).mtimeMs}\n`);
  }
  return hash.digest('hex');
}

async function build(entry: string): Promise<Bundle> {
  const vite = await import('vite');
  const { output } = (await vite.build({
    configFile: false,
    root: ROOT,
    base: './',
    logLevel: 'silent',
    resolve: { alias: ALIASES },
    worker: { format: 'es' },
    build: {
      write: false,
      minify: false,
      modulePreload: false,
      target: 'es2022',
      rolldownOptions: {
        input: join(ROOT, entry),
        preserveEntrySignatures: 'exports-only',
        output: { entryFileNames: 'entry.js' },
      },
    },
  })) as Rolldown.RolldownOutput;
  return new Map(output.map((file) => [file.fileName, file.type === 'chunk' ? file.code : file.source]));
}

/** Builds a page's module as an app's bundler would, and keeps the result until a source file changes. */
export async function bundle(entry: string): Promise<Bundle> {
  const path = join(ROOT, '.cache/bundles', entry.replace(/\W/g, '-'));
  const fingerprint = fingerprintSources();
  try {
    const kept = deserialize(readFileSync(path));
    if (kept.fingerprint === fingerprint) return kept.files;
  } catch {
    // Nothing usable is kept.
  }
  const files = await build(entry);
  // Renamed into place, so that a run beside this one never reads half a file.
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, serialize({ fingerprint, files }));
  renameSync(`${path}.${process.pid}`, path);
  return files;
}
