import { existsSync, realpathSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createServer, normalizePath, type Plugin } from 'vite';
import { MODELS_FOLDER, ROOT } from '../../tools/paths.ts';
import { PLUG_INS } from '../../tools/plugin-build/modules.ts';
import { bundlePackagesOf } from '../../tools/vite-plugins.ts';
import { plugInPath, removeBuiltPlugIn } from './built-plug-in.ts';

export const HAS_MODELS = existsSync(join(MODELS_FOLDER, 'dungeon.glb'));
const models = HAS_MODELS ? realpathSync(MODELS_FOLDER) : MODELS_FOLDER;

/** Where a page finds a file of the repository. */
export const fileUrl = (path: string) => `/@fs/${normalizePath(path).replace(/^\//, '')}`;

/** Where a page finds one of the real models, such as 'graveyard/crypt.gltf'. */
export const modelUrl = (name: string) => fileUrl(join(models, name));

const blankPage: Plugin = {
  name: 'gloam:blank-page',
  configureServer({ middlewares }) {
    middlewares.use('/favicon.ico', (_, response) => response.writeHead(204).end());
    middlewares.use('/blank.html', (_, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html><body style="margin:0">'),
    );
  },
};

const builtPlugIn: Plugin = {
  name: 'gloam:built-plug-in',
  enforce: 'pre',
  resolveId(id) {
    const name = PLUG_INS.find((each) => normalizePath(id).endsWith(`/src/${each}/index.ts`));
    return name ? plugInPath(name) : null;
  },
};

/** Serves the demos as `npm start` does, and the tests' page modules too, on a free loopback port. */
export async function startServer() {
  const http = createHttpServer();
  const vite = await createServer({
    configFile: join(ROOT, 'vite.config.ts'),
    cacheDir: join(ROOT, '.cache/vite-test'),
    logLevel: 'error',
    plugins: [blankPage, builtPlugIn, bundlePackagesOf('test')],
    server: { middlewareMode: true, ws: { server: http }, watch: null, fs: { allow: [models] } },
  });
  http.on('request', vite.middlewares);
  await new Promise<void>((resolve) => http.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(http.address() as AddressInfo).port}`,
    async close() {
      await vite.close();
      http.closeAllConnections();
      http.close();
      removeBuiltPlugIn();
    },
  };
}
