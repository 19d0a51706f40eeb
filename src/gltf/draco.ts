// KHR_draco_mesh_compression.
import type { Decoder, DecoderModule, Mesh } from 'draco3dgltf';
import { GloamError } from '../errors.ts';
import { normalise, widthOf } from './accessors.ts';
import type { Buffers } from './buffers.ts';
import { discardDecoder, loadEmscripten } from './decoders.ts';
import type { Job } from './job.ts';
import { damaged, type Json } from './json.ts';
import { checkLimit } from './limits.ts';
import { attributeNames, type Decompressed, DRACO } from './primitives.ts';

const TYPES = {
  5120: ['DT_INT8', Int8Array],
  5121: ['DT_UINT8', Uint8Array],
  5122: ['DT_INT16', Int16Array],
  5123: ['DT_UINT16', Uint16Array],
  5125: ['DT_UINT32', Uint32Array],
  5126: ['DT_FLOAT32', Float32Array],
} as const;
type ComponentType = (typeof TYPES)[keyof typeof TYPES];

/** Undefined for a primitive that is not compressed. */
export async function decompressDraco(
  primitive: Json,
  buffers: Buffers,
  job: Job,
): Promise<Decompressed | undefined> {
  const extension = primitive.extension(DRACO);
  if (!extension) return undefined;
  const bytes = buffers.bytesOf(extension.follow('bufferView', 'bufferViews'));
  checkLimit(
    'triangles',
    Math.floor((primitive.followIfAny('indices', 'accessors')?.count('count') ?? 0) / 3),
  );
  const draco = await loadEmscripten<DecoderModule>('Draco', () => import('../generated/draco.ts'));

  const decoder = new draco.Decoder();
  const input = new draco.DecoderBuffer();
  const mesh = new draco.Mesh();
  try {
    input.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
    const status = decoder.DecodeBufferToMesh(input, mesh);
    if (!status.ok()) throw new Error(status.error_msg());
    const decompressed = copyOut(draco, decoder, mesh, primitive, job);
    for (const object of [mesh, input, decoder]) draco.destroy(object);
    return decompressed;
  } catch (error) {
    discardDecoder('Draco');
    throw error instanceof GloamError ? error : damaged(`${primitive.path} holds damaged Draco data`);
  }
}

function copyOut(
  draco: DecoderModule,
  decoder: Decoder,
  mesh: Mesh,
  primitive: Json,
  job: Job,
): Decompressed {
  /** Lends the decoder room in its own memory, and copies what it wrote from there. */
  const receive = (
    Type: ComponentType[1],
    count: number,
    fill: (pointer: number, bytes: number) => unknown,
  ) => {
    job.budget.spend('bytes of decoded data', count * 4);
    const bytes = count * Type.BYTES_PER_ELEMENT;
    const pointer = draco._malloc(bytes);
    if (!pointer || !fill(pointer, bytes)) throw new Error('Draco could not write its result.');
    const values = new Type(draco.HEAPU8.slice(pointer, pointer + bytes).buffer);
    draco._free(pointer);
    return values;
  };

  const vertexCount = mesh.num_points();
  const ids = (primitive.extension(DRACO) as Json).object('attributes');
  const declared = primitive.object('attributes');
  const attributes = new Map<string, Float32Array>();
  for (const name of attributeNames(declared).filter((each) => ids.has(each))) {
    const accessor = declared.follow(name, 'accessors');
    const width = widthOf(accessor, 'VEC2', 'VEC3', 'VEC4');
    const attribute = decoder.GetAttributeByUniqueId(mesh, ids.count(name));
    if (attribute.num_components() !== width)
      throw damaged(`${ids.path}.${name} does not match ${accessor.label}`);
    // Asked for floats, Draco would normalise by its own flag, which not every encoder sets.
    const [type, Type] = accessor.choice<ComponentType>('componentType', TYPES);
    const values = receive(Type, vertexCount * width, (pointer, bytes) =>
      decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco[type], bytes, pointer),
    );
    attributes.set(name, normalise(new Float32Array(values), accessor));
  }
  const corners = receive(Uint32Array, mesh.num_faces() * 3, (pointer, bytes) =>
    decoder.GetTrianglesUInt32Array(mesh, bytes, pointer),
  );
  return { indices: new Uint32Array(corners), vertexCount, attributes };
}
