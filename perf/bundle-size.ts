// `npm run perf:size`: what an app downloads before its first frame, built by Vite from the package's own files.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, type Rolldown } from 'vite';
import { buildPackage, DIST } from '../tools/package.ts';
import { ROOT } from '../tools/paths.ts';
import { formatTable } from '../tools/table.ts';

const MOST_CORE_KB = 80;
const MOST_PLUGIN_KB = 50;
const ENTRY = '\0entry';

/** Gzipped KB of a module and all that it imports statically. What it loads on need is counted apart. */
async function measure(code: string): Promise<{ atOnce: number; onNeed: number }> {
  const { output } = (await build({
    configFile: false,
    root: ROOT,
    logLevel: 'silent',
    plugins: [
      {
        name: 'entry',
        resolveId: (id) => (id === ENTRY ? id : null),
        load: (id) => (id === ENTRY ? code : null),
      },
    ],
    build: { write: false, rolldownOptions: { input: ENTRY, external: /^three(\/|$)/ } },
  })) as Rolldown.RolldownOutput;
  const chunks = output.filter((file) => file.type === 'chunk');
  const first = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports } of first) {
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) first.add(chunk);
  }
  const kb = (list: Rolldown.OutputChunk[]): number =>
    list.reduce((sum, { code }) => sum + gzipSync(code, { level: 9 }).length / 1000, 0);
  return { atOnce: kb([...first]), onNeed: kb(chunks.filter((chunk) => !first.has(chunk))) };
}

const values = [...(await buildPackage()).gloam.exports].flatMap(([name, kind]) =>
  kind === 'value' ? name : [],
);
/** An app that uses every one of these exports. */
const appUsing = (file: string, names: string[]): string =>
  `import { ${names} } from ${JSON.stringify(join(DIST, file))}; console.log(${names});`;
/** It waits at its top level, as the manual's samples do. A bundler then gives the plug-in a file of its own. */
const appAttaching = (entry: string): string =>
  `import { attachShadows } from ${JSON.stringify(join(DIST, entry, 'index.js'))}; await attachShadows();`;
const core = appUsing(
  'index.js',
  values.filter((name) => name !== 'loadGltf'),
);
const sizes = {
  'Core: every export but loadGltf': await measure(core),
  'Core and loadGltf': await measure(appUsing('index.js', values)),
  'Core and gloam/three': await measure(core + appUsing('three/index.js', ['fromThree', 'copyPose'])),
  'gloam/mask': await measure(appUsing('mask/index.js', ['createShadowMask'])),
  'gloam/three-webgl': await measure(appAttaching('three-webgl')),
  'gloam/three-webgpu': await measure(appAttaching('three-webgpu')),
};
const rows = Object.entries(sizes).map(([name, { atOnce, onNeed }]) => [name, atOnce, onNeed]);
console.log(formatTable(['Gzipped KB', 'At once', 'Scripts loaded on need, the worker aside'], rows));
const met = Object.values(sizes)[0].atOnce < MOST_CORE_KB;
console.log(`\nThe core's target is under ${MOST_CORE_KB} KB: ${met ? 'met' : 'MISSED'}.`);
const pluginKb = Math.max(sizes['gloam/three-webgl'].atOnce, sizes['gloam/three-webgpu'].atOnce);
console.log(`The plug-in's is under ${MOST_PLUGIN_KB} KB: ${pluginKb < MOST_PLUGIN_KB ? 'met' : 'MISSED'}.`);
