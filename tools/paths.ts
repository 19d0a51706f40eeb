import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT: string = fileURLToPath(new URL('..', import.meta.url));

/** Real models, which are not part of the repository. */
export const MODELS_FOLDER: string = resolve(ROOT, process.env.GLOAM_MODELS ?? '../shared/models');

/** The package's own names, so that demos and tools import it as users do. */
export const ALIASES: { find: RegExp; replacement: string }[] = [
  { find: /^gloam$/, replacement: join(ROOT, 'src/index.ts') },
  { find: /^gloam\/three$/, replacement: join(ROOT, 'src/three/index.ts') },
];

/** Every file below a folder, or none if there is no such folder. */
export function filesBelow(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesBelow(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}
