// Writes small glTF files by hand, faults and all. It runs in Node and in the page.
import { loadGltf, Mesh } from 'gloam';

const COMPONENT_TYPES = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};
const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

export const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];
/** From −1 to 1 in X and Y, facing +Z, with the image upright on it. */
export const QUAD = {
  positions: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0],
  normals: [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1],
  uvs: [0, 1, 1, 1, 1, 0, 0, 0],
  indices: [0, 1, 2, 0, 2, 3],
};

export const encode = (text: string) => new TextEncoder().encode(text);
export const base64 = (bytes: Uint8Array) =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

export class GltfBuilder {
  json = { asset: { version: '2.0' }, scenes: [{ nodes: [] }], buffers: [{ byteLength: 0 }] };
  binary = new Uint8Array();

  /** Appends to a top-level list, and returns the index. */
  add(list: string, item: object): number {
    this.json[list] ??= [];
    return this.json[list].push(item) - 1;
  }

  view(data: ArrayBufferView, fields = {}) {
    const byteOffset = this.binary.length;
    const grown = new Uint8Array(byteOffset + Math.ceil(data.byteLength / 4) * 4);
    grown.set(this.binary);
    grown.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), byteOffset);
    this.binary = grown;
    this.json.buffers[0].byteLength = grown.length;
    return this.add('bufferViews', { buffer: 0, byteOffset, byteLength: data.byteLength, ...fields });
  }

  /** A plain array becomes floats. */
  accessor(type: keyof typeof WIDTHS, values, fields = {}) {
    const data = Array.isArray(values) ? new Float32Array(values) : values;
    const componentType = COMPONENT_TYPES[data.constructor.name];
    return this.add('accessors', {
      bufferView: this.view(data),
      componentType,
      type,
      count: data.length / WIDTHS[type],
      ...fields,
    });
  }

  /** A node at the top of the scene. */
  node(fields = {}) {
    const index = this.add('nodes', fields);
    this.json.scenes[0].nodes.push(index);
    return index;
  }

  /** A node that shows one primitive. */
  show(primitive: object, fields = {}) {
    return this.node({ mesh: this.add('meshes', { primitives: [primitive] }), ...fields });
  }

  triangle(attributes = {}, fields = {}) {
    return { attributes: { POSITION: this.accessor('VEC3', TRIANGLE), ...attributes }, ...fields };
  }

  quad(material: object, attributes = {}) {
    return {
      attributes: {
        POSITION: this.accessor('VEC3', QUAD.positions, { min: [-1, -1, 0], max: [1, 1, 0] }),
        NORMAL: this.accessor('VEC3', QUAD.normals),
        TEXCOORD_0: this.accessor('VEC2', QUAD.uvs),
        ...attributes,
      },
      indices: this.accessor('SCALAR', new Uint16Array(QUAD.indices)),
      material: this.add('materials', material),
    };
  }

  /** A texture of an embedded image, which may hang from an extension in place of the texture itself. */
  texture(image: Uint8Array, { sampler, extension }: { sampler?: object; extension?: string } = {}) {
    const source = { source: this.add('images', { bufferView: this.view(image) }) };
    const holder = extension ? { extensions: { [extension]: source } } : source;
    return this.add('textures', { ...holder, sampler: sampler && this.add('samplers', sampler) });
  }

  /** Each track is [node, path, times, values, interpolation]. */
  clip(name: string, ...tracks) {
    const types = { translation: 'VEC3', rotation: 'VEC4', scale: 'VEC3', weights: 'SCALAR' };
    return this.add('animations', {
      name,
      channels: tracks.map(([node, path], sampler) => ({ sampler, target: { node, path } })),
      samplers: tracks.map(([, path, times, values, interpolation]) => ({
        input: this.accessor('SCALAR', times),
        output: this.accessor(types[path], values, { normalized: !Array.isArray(values) }),
        interpolation,
      })),
    });
  }

  /** As .gltf text. By default the buffer is embedded. */
  text(uri = `data:application/octet-stream;base64,${base64(this.binary)}`) {
    return JSON.stringify({ ...this.json, buffers: [{ ...this.json.buffers[0], uri }] });
  }

  glb() {
    // Other readers drop an extension that is not declared.
    const extensionsUsed = [...new Set(JSON.stringify(this.json).match(/\b(KHR|EXT)_\w+/g))];
    return packGlb({ ...this.json, extensionsUsed }, this.binary);
  }

  load() {
    return loadQuietly(this.glb());
  }
}

export function packGlb(json: unknown, binary: Uint8Array) {
  const text = encode(JSON.stringify(json));
  const textLength = Math.ceil(text.length / 4) * 4;
  const file = new Uint8Array(28 + textLength + binary.length).fill(32);
  const words = new Uint32Array(file.buffer, 0, 7 + textLength / 4);
  words.set([0x46546c67, 2, file.length, textLength, 0x4e4f534a]);
  words.set([binary.length, 0x004e4942], 5 + textLength / 4);
  file.set(text, 20);
  file.set(binary, 28 + textLength);
  return file;
}

export function unpackGlb(file: Uint8Array) {
  const end = 20 + new DataView(file.buffer, file.byteOffset).getUint32(12, true);
  return { json: JSON.parse(new TextDecoder().decode(file.subarray(20, end))), binary: file.slice(end + 8) };
}

/** Makes a file in one go. */
export function gltf(write: (builder: GltfBuilder) => unknown) {
  const builder = new GltfBuilder();
  write(builder);
  return builder;
}

export const loadQuietly = (source, options = {}) => loadGltf(source, { onWarning() {}, ...options });

export function meshesOf(root): Mesh[] {
  const meshes = [];
  root.traverse((node) => node instanceof Mesh && meshes.push(node));
  return meshes;
}
