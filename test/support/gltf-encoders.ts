// Compresses test files with the encoders that artists' tools use. Node only.
import { createRequire } from 'node:module';
import { PNG } from 'pngjs';

// Loaded so that the test server, which bundles what this folder imports, leaves them alone.
const require = createRequire(import.meta.url);
const load = (name: string) => import(/* @vite-ignore */ name);

export function png(width: number, height: number, rgba: ArrayLike<number>) {
  return new Uint8Array(
    PNG.sync.write(Object.assign(new PNG({ width, height }), { data: Buffer.from(rgba) })),
  );
}

/** Red and green above, blue and white below. */
export function quadrants(size: number) {
  const colors = [
    [255, 0, 0, 255],
    [0, 255, 0, 255],
    [0, 0, 255, 255],
    [255, 255, 255, 255],
  ];
  const colorAt = (_, i) => colors[(i % size < size / 2 ? 0 : 1) + (i < (size * size) / 2 ? 0 : 2)];
  return new Uint8Array(Array.from({ length: size * size }, colorAt).flat());
}

export async function ktx2(size: number, rgba: Uint8Array, codec: 'etc1s' | 'uastc') {
  const { encodeToKTX2 } = await load('ktx2-encoder');
  // The encoder reports every slice through the console that it finds when it starts.
  const { log } = console;
  console.log = () => {};
  return encodeToKTX2(png(size, size, rgba), {
    isUASTC: codec === 'uastc',
    needSupercompression: true,
    generateMipmap: true,
    imageDecoder: async () => ({ width: size, height: size, data: rgba }),
  }).finally(() => Object.assign(console, { log }));
}

export async function compress(glb: Uint8Array, codec: 'draco' | 'meshopt') {
  const { Logger, NodeIO } = await load('@gltf-transform/core');
  const extensions = await load('@gltf-transform/extensions');
  const { MeshoptEncoder } = await load('meshoptimizer/encoder');
  await MeshoptEncoder.ready;
  const io = new NodeIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions(extensions.ALL_EXTENSIONS)
    .registerDependencies({
      'meshopt.encoder': MeshoptEncoder,
      'draco3d.encoder': await require('draco3dgltf').createEncoderModule(),
    });
  const document = await io.readBinary(glb);
  const { KHRDracoMeshCompression: Draco, EXTMeshoptCompression: Meshopt } = extensions;
  const extension = document.createExtension(codec === 'draco' ? Draco : Meshopt).setRequired(true);
  if (codec === 'meshopt') extension.setEncoderOptions({ method: Meshopt.EncoderMethod.FILTER });
  return io.writeBinary(document);
}
