// Reads Radiance's picture format: a text header, then rows of a byte for each colour and an exponent that they share.
import { invalid } from '../check.ts';
import { failure, GloamError } from '../errors.ts';
import { type HdrPixels, toHalf } from './hdr-pixels.ts';

/** Every WebGPU device takes a texture of this side. */
const MAX_SIDE = 8192;
const MAX_HEADER_BYTES = 65536;

export async function readRadianceFile(source: string | URL | Blob | BufferSource): Promise<HdrPixels> {
  if (typeof source === 'string' || source instanceof URL) return decode(await download(source));
  if (source instanceof Blob) return decode(new Uint8Array(await source.arrayBuffer()));
  if (source instanceof ArrayBuffer) return decode(new Uint8Array(source));
  if (!ArrayBuffer.isView(source)) throw invalid('The source of loadHdr', 'a URL, a Blob or bytes', source);
  return decode(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
}

async function download(url: string | URL): Promise<Uint8Array> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    throw failure(
      'fetch-failed',
      `"${String(url).slice(0, 120)}" could not be fetched`,
      cause,
      'Check the URL.',
    );
  }
}

function refuse(problem: string): never {
  throw new GloamError(
    'invalid-argument',
    `The HDR image ${problem}. Save it again as a Radiance .hdr file.`,
  );
}

function decode(bytes: Uint8Array): HdrPixels {
  const text = new TextDecoder('latin1').decode(bytes.subarray(0, MAX_HEADER_BYTES));
  if (!text.startsWith('#?')) refuse('is in another format');
  const size =
    /\n\r?\n([-+])Y (\d+) \+X (\d+)\r?\n/.exec(text) ?? refuse('has no size, or is stored sideways');
  if (text.slice(0, size.index).includes('_xyze')) refuse('holds XYZ, not RGB');
  const [height, width] = [Number(size[2]), Number(size[3])];
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SIDE)
    refuse(`is ${width} × ${height}, and a side must be from 1 to ${MAX_SIDE}`);

  const data = new Uint16Array(width * height * 4);
  const row = new Uint8Array(width * 4);
  let at = size.index + size[0].length;
  for (let y = 0; y < height; y++) {
    at = readRow(row, bytes, at);
    const first = (size[1] === '-' ? y : height - 1 - y) * row.length;
    for (let i = 0; i < row.length; i += 4) {
      const scale = 2 ** (row[i + 3] - 136);
      for (let channel = 0; channel < 3; channel++)
        data[first + i + channel] = toHalf(row[i + channel] * scale);
    }
  }
  return { width, height, data };
}

/** Returns where the next row starts. A row is either plain, or one channel after another in runs. */
function readRow(row: Uint8Array, bytes: Uint8Array, start: number): number {
  const width = row.length / 4;
  const hasRuns =
    bytes[start] === 2 && bytes[start + 1] === 2 && bytes[start + 2] * 256 + bytes[start + 3] === width;
  let at = start + (hasRuns ? 4 : row.length);
  if (!hasRuns) row.set(bytes.subarray(start, at));
  for (let channel = 0; hasRuns && channel < 4; channel++) {
    for (let x = 0; x < width; ) {
      const code = bytes[at++] ?? refuse('is cut short');
      const repeats = code > 128;
      const end = x + (repeats ? code - 128 : code);
      if (code === 0 || end > width) refuse('is damaged');
      for (; x < end; x++) row[x * 4 + channel] = bytes[repeats ? at : at++];
      if (repeats) at++;
    }
  }
  return at <= bytes.length ? at : refuse('is cut short');
}
