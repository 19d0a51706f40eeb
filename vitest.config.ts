import { defineConfig } from 'vitest/config';
import { ALIASES } from './tools/paths.ts';
import { shaders } from './tools/vite-plugins.ts';

export default defineConfig({
  plugins: [shaders()],
  resolve: { alias: ALIASES },
  // The timeout is there to end a hang. No test may depend on how fast the machine is.
  test: { include: ['test/unit/**/*.test.ts'], testTimeout: 120_000 },
});
