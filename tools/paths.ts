import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT: string = fileURLToPath(new URL('..', import.meta.url));

/** Real models, which are not part of the repository. */
export const MODELS_FOLDER: string = resolve(ROOT, process.env.GLOAM_MODELS ?? '../shared/models');

/** The package's entry points besides 'gloam' itself. Each is a folder of src/. */
export const SUBPATHS = ['mask', 'three', 'three-webgl', 'three-webgpu'] as const;

/** The package's own names, so that demos and tools import it as users do. */
export const ALIASES: { find: RegExp; replacement: string }[] = ['', ...SUBPATHS].map((folder) => ({
  find: new RegExp(`^gloam${folder && `/${folder}`}$`),
  replacement: join(ROOT, 'src', folder, 'index.ts'),
}));

/** Every file below a folder, or none if there is no such folder. */
export function filesBelow(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesBelow(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

/** npm runs scripts in the package's folder, but a user's paths start where the command was typed. */
export function userPath(path: string): string {
  const typedIn = resolve(ROOT) === process.cwd() ? process.env.INIT_CWD : undefined;
  return resolve(typedIn ?? '', path);
}

/** Writes a file that a user named, making its folder if need be. */
export function writeOutput(path: string, data: string | Uint8Array): void {
  try {
    mkdirSync(dirname(userPath(path)), { recursive: true });
    writeFileSync(userPath(path), data);
  } catch (error) {
    throw new Error(
      `Cannot write "${path}" (${(error as NodeJS.ErrnoException).code}). Choose another path.`,
    );
  }
}
