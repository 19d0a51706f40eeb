import { dirname, join } from 'node:path';
import basicSsl from '@vitejs/plugin-basic-ssl';
import { defineConfig } from 'vite';
import { ALIASES, filesBelow, ROOT } from './tools/paths.ts';
import { bundlePackagesOf, shaders } from './tools/vite-plugins.ts';

const root = join(ROOT, 'xr-demos');
const pages = filesBelow(root).filter((path) => dirname(path) === root && path.endsWith('.html'));

export default defineConfig(({ mode }) => ({
  root,
  base: './',
  appType: 'mpa',
  clearScreen: false,
  cacheDir: join(ROOT, '.cache/vite'),
  resolve: { alias: ALIASES },
  // WebXR and WebGPU need a secure page, which beyond loopback means HTTPS.
  plugins: [shaders(), bundlePackagesOf('src', 'xr-demos'), mode === 'headset' && basicSsl()],
  server: { host: mode === 'headset' ? true : '127.0.0.1', fs: { allow: [ROOT] } },
  worker: { format: 'es' },
  build: {
    outDir: join(ROOT, 'site'),
    emptyOutDir: true,
    target: 'es2022',
    rolldownOptions: { input: pages },
  },
}));
