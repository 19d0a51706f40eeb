// Writes the Draco and Basis decoders to src/generated/, unless they are there and up to date.
// Their npm builds are CommonJS scripts that require Node's modules, and fetch their WebAssembly from beside
// themselves. No two bundlers treat those alike, so each script and each binary becomes a plain ES module.
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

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

const changedMs = (url) => statSync(url, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function write(name, input, convert) {
  const [from, to] = [new URL(input, PACKAGES), new URL(name, OUTPUT)];
  if (changedMs(to) > Math.max(changedMs(from), changedMs(new URL(import.meta.url)))) return;
  writeFileSync(to, `${convert(readFileSync(from)).join('\n')}\n`);
}

function wrapScript(source, { script, factory, notice }) {
  const exportsAt = source.search(/(if \()?typeof exports ?===/);
  if (exportsAt < 0 || !source.includes(`var ${factory}`)) throw new Error(`${script} has changed shape.`);
  return [
    '// @ts-nocheck',
    `/*! ${notice}. Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0`,
    '    Changed only to make it an ES module. */',
    // With Node's names hidden the script never takes its path for Node, and no bundler tries to supply them.
    'const process = undefined, __filename = undefined, __dirname = undefined;',
    source
      .slice(0, exportsAt)
      .replaceAll('globalThis.process', 'process')
      .replace(/\brequire\("[\w:]+"\)/g, 'undefined'),
    `export const create: (options: object) => Promise<unknown> = ${factory};`,
  ];
}

/** Gzipped first, since a server's own compression does poorly on base64. */
function wrapBinary(bytes) {
  return [`export default '${gzipSync(bytes, { level: 9 }).toString('base64')}' as string;`];
}

mkdirSync(OUTPUT, { recursive: true });
for (const decoder of DECODERS) {
  write(`${decoder.name}.ts`, decoder.script, (bytes) => wrapScript(String(bytes), decoder));
  write(`${decoder.name}.wasm.ts`, decoder.wasm, wrapBinary);
}
