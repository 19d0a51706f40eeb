// Runs on "npm install", and writes the Draco and Basis decoders to src/generated/.
// Their npm builds are CommonJS scripts that require Node's modules. Bundlers choke on those inside a
// dependency's worker, so the package ships them as ES modules, each with its WebAssembly beside it.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const PACKAGES = new URL('../node_modules/', import.meta.url);
const OUTPUT = new URL('../src/generated/', import.meta.url);

const DECODERS = [
  {
    name: 'draco',
    script: 'draco3dgltf/draco_decoder_gltf_nodejs.js',
    wasm: 'draco3dgltf/draco_decoder_gltf.wasm',
    factory: 'DracoDecoderModule',
    notice: 'Draco, copyright The Draco Authors',
  },
  {
    // Basis Universal publishes no transcoder to npm. three.js carries its official build.
    name: 'basis',
    script: 'three/examples/jsm/libs/basis/basis_transcoder.js',
    wasm: 'three/examples/jsm/libs/basis/basis_transcoder.wasm',
    factory: 'BASIS',
    notice: 'Basis Universal, copyright Binomial LLC',
  },
];

mkdirSync(OUTPUT, { recursive: true });
for (const { name, script, wasm, factory, notice } of DECODERS) {
  const source = readFileSync(new URL(script, PACKAGES), 'utf8');
  const exportsAt = source.search(/(if \()?typeof exports ?===/);
  if (exportsAt < 0 || !source.includes(`var ${factory}`)) throw new Error(`${script} has changed shape.`);
  const lines = [
    '// @ts-nocheck',
    `/*! ${notice}. Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0`,
    '    Changed only to make it an ES module. */',
    // With `process` hidden the script never takes its path for Node, which is the only one that requires.
    'const process = undefined;',
    source
      .slice(0, exportsAt)
      .replaceAll('globalThis.process', 'process')
      .replace(/\brequire\("[\w:]+"\)/g, 'undefined'),
    `export const create: (options: object) => Promise<unknown> = ${factory};`,
    `export const wasmUrl: URL = new URL('./${name}.wasm', import.meta.url);`,
  ];
  writeFileSync(new URL(`${name}.ts`, OUTPUT), `${lines.join('\n')}\n`);
  copyFileSync(new URL(wasm, PACKAGES), new URL(`${name}.wasm`, OUTPUT));
}
