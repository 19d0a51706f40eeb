// From bytes to a JSON document and its binary chunk, or to a sentence about what the bytes are instead.
import { GloamError } from '../errors.ts';
import type { Job } from './job.ts';
import { damaged, Json, quote } from './json.ts';
import { checkLimit } from './limits.ts';

export interface Container {
  root: Json;
  binary?: Uint8Array;
}

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const CHUNK_JSON = 0x4e4f534a;
const CHUNK_BINARY = 0x004e4942;
const EXPORT = 'Export it as glTF 2.0 (.glb or .gltf)';

/** What servers and version control hand out in place of a file. */
const STAND_INS: [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the file itself. Run "git lfs pull"'],
  [
    /^\s*<(!doctype html|html|head|body|!--|h1|title|meta|script)/i,
    "an HTML page, probably a server's error page. Check the URL",
  ],
];

const OTHER_FORMATS: [RegExp, string][] = [
  [/^$/, 'empty. Export or download it again'],
  [/^PK/, 'a ZIP archive. Unpack it, and load the files inside'],
  [/^(Kaydara FBX|; FBX)/, `an FBX file. ${EXPORT}`],
  [/^BLENDER/, `a Blender file. ${EXPORT}`],
  [/^(v|vn|mtllib) /m, `an OBJ file. ${EXPORT}`],
  [/^(.PNG|.{4,6}(JFIF|Exif)|RIFF.{1,4}WEBP)/s, 'an image. Load the .glb or .gltf file that uses it'],
  [/^\s*(\/[/*]|#|```)[^{]*\{/, 'JSON with a comment or a code fence before it. Remove that'],
  [/^\s*</, "XML or HTML, perhaps a server's error page. Check the URL, or export the model as glTF 2.0"],
];

/** Says what the bytes are and what to do, if they only stand in for a file. */
export function describeStandIn(bytes: Uint8Array): string | undefined {
  return identify(bytes, STAND_INS);
}

export function openContainer(file: Uint8Array, job: Job): Container {
  // A byte-order mark lands before a .glb when a tool treats it as text.
  const bytes = file[0] === 0xef && file[1] === 0xbb && file[2] === 0xbf ? file.subarray(3) : file;
  if (startOf(bytes).startsWith('glTF')) return openBinary(bytes, job);
  if (/^\s*\{/.test(startOf(bytes))) return { root: parseDocument(bytes, job) };
  const what = describeStandIn(bytes) ?? identify(bytes, OTHER_FORMATS) ?? `not a glTF file. ${EXPORT}`;
  throw new GloamError('not-gltf', `it is ${what}.`);
}

function openBinary(bytes: Uint8Array, job: Job): Container {
  const truncated = (needed: number): GloamError =>
    damaged(`it is truncated: it has ${bytes.length} bytes of at least ${needed}`);
  if (bytes.length < HEADER_BYTES + CHUNK_HEADER_BYTES) throw truncated(HEADER_BYTES + CHUNK_HEADER_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  checkVersion(`${view.getUint32(4, true)}.0`);
  const length = view.getUint32(8, true);
  if (length > bytes.length) throw truncated(length);

  const chunks = new Map<number, Uint8Array>();
  for (let at = HEADER_BYTES; at + CHUNK_HEADER_BYTES <= length; ) {
    const type = view.getUint32(at + 4, true);
    const end = at + CHUNK_HEADER_BYTES + view.getUint32(at, true);
    if (end > bytes.length) throw truncated(end);
    if (type === CHUNK_JSON || type === CHUNK_BINARY)
      chunks.set(type, bytes.subarray(at + CHUNK_HEADER_BYTES, end));
    if (chunks.size === 2) break;
    at = end;
  }
  const json = chunks.get(CHUNK_JSON);
  if (!json) throw damaged('it has no JSON chunk');
  return { root: parseDocument(json, job), binary: chunks.get(CHUNK_BINARY) };
}

function parseDocument(bytes: Uint8Array, job: Job): Json {
  checkLimit('bytes of JSON', bytes.length);
  const unicode = decodeUnicode(bytes);
  if (unicode === undefined) {
    job.warn('The file is not UTF-8 and was read as Windows-1252, so names may be wrong. Save it as UTF-8.');
  }
  const text = trimPadding(unicode ?? new TextDecoder('windows-1252').decode(bytes));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/\s+/g, ' ');
    const cut = !text.endsWith('}') || /end of (JSON|data)|EOF/i.test(reason);
    // In Shift JIS and its kin, half of a character can be a backslash.
    if (!cut && unicode === undefined)
      throw new GloamError('invalid-gltf', 'its JSON is not UTF-8. Save it as UTF-8.');
    throw damaged(cut ? 'its JSON is truncated' : `its JSON is malformed or truncated (${reason})`);
  }
  const root = new Json(value, '');
  if (!root.has('asset')) {
    throw new GloamError('not-gltf', `it is JSON, but not glTF: it has no "asset". ${EXPORT}.`);
  }
  const asset = root.object('asset');
  // glTF 1.0 could leave the version out, or write it as a number.
  const { version } = (value as { asset: { version?: unknown } }).asset;
  checkVersion(typeof version === 'number' ? version.toFixed(1) : asset.string('version', '1.0'));
  const minVersion = asset.string('minVersion', '2.0');
  if (Number(minVersion) > 2) throw unsupportedVersion(minVersion);
  return root;
}

function checkVersion(version: string): void {
  if (Number.parseInt(version, 10) !== 2) throw unsupportedVersion(version);
}

function unsupportedVersion(version: string): GloamError {
  const shown = /^[\d.]{1,16}$/.test(version) ? version : quote(version);
  return new GloamError('unsupported-gltf', `it is glTF ${shown}, and only 2.0 is supported. ${EXPORT}.`);
}

/** The format asks for UTF-8, but Windows editors and shells save UTF-16 and code pages. */
function decodeUnicode(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** Some writers pad with zeros instead of spaces, and DOS tools end a file with Ctrl-Z. */
function trimPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(0, end).trimStart();
}

function startOf(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes.subarray(0, 1024));
}

function identify(bytes: Uint8Array, formats: [RegExp, string][]): string | undefined {
  const start = startOf(bytes);
  return formats.find(([pattern]) => pattern.test(start))?.[1];
}
