// npm runs this after installing in a checkout, and when an app installs Gloam from a git URL or a folder.
// Only the app needs dist/. In a checkout, building it would just slow "npm ci" down.
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const typedIn = join(realpathSync(process.env.INIT_CWD ?? ROOT), '/');

// "npm ci --omit=dev" leaves nothing to build with.
if (existsSync(join(ROOT, 'node_modules/tsx')) || !typedIn.startsWith(ROOT)) {
  await import('./wrap-decoders.mjs');
}
if (!typedIn.startsWith(ROOT)) {
  (await import('tsx/esm/api')).register();
  await (await import('./package.ts')).buildPackage();
}
