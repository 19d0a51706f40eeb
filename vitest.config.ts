import { defineConfig } from 'vitest/config';
import { ALIASES } from './tools/paths.ts';
import { shaders } from './tools/vite-plugins.ts';

export default defineConfig({
  plugins: [shaders()],
  resolve: { alias: ALIASES },
  test: {
    include: ['test/unit/**/*.test.ts'],
    // It is there to end a hang. No test may depend on how fast the machine is.
    testTimeout: 120_000,
    // Importing three.js and the source anew for each file would take as long as the tests.
    isolate: false,
    maxWorkers: '100%',
  },
});
