// Brings the many things that `loadGltf` accepts down to two, both of which can be posted to a worker.
import { invalid } from '../check.ts';
import { GloamError } from '../errors.ts';
import { quote } from './json.ts';

type Bytes = ArrayBuffer | ArrayBufferView | Blob;

/** A URL, one file's bytes, or a set of files: a model with its buffers and images. */
export type GltfSource =
  | string
  | URL
  | Bytes
  | readonly File[]
  | FileList
  | ReadonlyMap<string, Bytes>
  | Readonly<Record<string, Bytes>>;

export interface LocalFile {
  path: string;
  content: Uint8Array | Blob;
}

/** `name` is the model's file name, or empty. */
export type ModelSource = { name: string } & ({ url: string } | { main: LocalFile; files: LocalFile[] });

/** All that the reading thread is told of a load. */
export interface Order {
  source: ModelSource;
  repair: boolean;
}

const WANTED = 'a URL, bytes, a file or a set of files';

export function toSource(source: GltfSource): ModelSource {
  if (typeof source === 'string' || source instanceof URL) return fromUrl(String(source));
  if (typeof source !== 'object' || source === null) throw invalid('The source of loadGltf', WANTED, source);
  if (source instanceof Promise || source instanceof Response) {
    throw invalid('The source of loadGltf', `${WANTED} (is an await or a .blob() missing?)`, source);
  }
  let files: LocalFile[];
  if (isBytes(source)) files = [toFile(source)];
  else if (source instanceof Map) files = Array.from(source, ([path, bytes]) => toFile(bytes, String(path)));
  else if (Symbol.iterator in source) files = Array.from(source as Iterable<File>, (file) => toFile(file));
  else files = Object.entries(source).map(([path, bytes]) => toFile(bytes, path));

  const main = files.length === 1 ? files[0] : files.find(isModelFile);
  if (main) return { name: baseName(main.path), main, files };
  const names = files.slice(0, 5).map(({ path }) => quote(path));
  const given = files.length > 0 ? `among ${names.join(', ')}` : 'in an empty set of files';
  throw new GloamError('not-gltf', `There is no .glb or .gltf file ${given}. Add the model itself.`);
}

/** macOS puts a "._" twin of each file on foreign disks and in archives. */
export function isModelFile({ path }: LocalFile): boolean {
  return /\.(glb|gltf)$/i.test(path) && !baseName(path).startsWith('._');
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Undoes percent-escapes, and leaves alone a percent sign that starts none, as in "100%.png". */
export function unescapeUri(uri: string): string {
  return uri.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function fromUrl(text: string): ModelSource {
  let url: URL;
  try {
    // Resolved here, because a worker would resolve it against its own script.
    url = new URL(text, globalThis.document?.baseURI ?? globalThis.location?.href);
  } catch {
    throw invalid('The source of loadGltf', WANTED, text.slice(0, 120));
  }
  const nameless = url.protocol === 'data:' || url.protocol === 'blob:';
  return { name: nameless ? '' : unescapeUri(baseName(url.pathname)), url: url.href };
}

function isBytes(value: unknown): value is Bytes {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value) || value instanceof Blob;
}

function toFile(bytes: unknown, path?: string): LocalFile {
  if (!isBytes(bytes)) throw invalid(path ? `File ${quote(path)}` : 'Each file', 'bytes or a Blob', bytes);
  if (bytes instanceof Blob) {
    const { webkitRelativePath, name } = bytes as Partial<File>;
    return { path: path ?? (webkitRelativePath || name || ''), content: bytes };
  }
  const content = ArrayBuffer.isView(bytes)
    ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : new Uint8Array(bytes);
  return { path: path ?? '', content };
}
