// Decodes a PNG that has alpha, for Firefox. Whichever way that browser decodes an image, it multiplies colour by
// alpha, and the colour of clear texels is lost. An opaque material must still show it.
import type { Pixels } from '../scene/texture.ts';

const PALETTE = 3;
/** By colour type: a palette's index, grey and alpha, or RGBA. */
const BYTES_PER_PIXEL: Record<number, number | undefined> = { [PALETTE]: 1, 4: 2, 6: 4 };

/** Undefined if it has no alpha, or is interlaced, or is not of 8 bits a channel. It throws if it is damaged. */
export async function decodePngWithAlpha(
  bytes: Uint8Array,
  width: number,
  height: number,
): Promise<Pixels | undefined> {
  const { IHDR, IDAT, PLTE, tRNS } = readChunks(bytes);
  const [depth, type, , , interlaced] = IHDR[0].subarray(8);
  const step = BYTES_PER_PIXEL[type];
  if (!step || depth !== 8 || interlaced || (type === PALETTE && !tRNS)) return undefined;

  const stride = 1 + width * step;
  const rows = await inflate(IDAT, stride * height);
  const data = new Uint8Array(width * height * 4);
  for (let y = 0, out = 0; y < height; y++) {
    unfilter(rows, y * stride, stride, step);
    for (let at = y * stride + 1; at < (y + 1) * stride; at += step) {
      for (let i = 0; i < 3; i++)
        data[out++] = type === PALETTE ? PLTE[0][rows[at] * 3 + i] : rows[step === 4 ? at + i : at];
      data[out++] = type === PALETTE ? (tRNS[0][rows[at]] ?? 255) : rows[at + step - 1];
    }
  }
  return { width, height, data };
}

/** The contents of its chunks, by their names. */
function readChunks(bytes: Uint8Array): Record<string, Uint8Array[]> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks: Record<string, Uint8Array[]> = {};
  for (let at = 8; at + 12 <= bytes.length; at += 12 + view.getUint32(at)) {
    const name = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    chunks[name] ??= [];
    chunks[name].push(bytes.subarray(at + 8, at + 8 + view.getUint32(at)));
  }
  return chunks;
}

/** Reads no more than `length` bytes, whatever the data would unfold to. */
async function inflate(pieces: Uint8Array[], length: number): Promise<Uint8Array> {
  const stream = new Blob(pieces as Uint8Array<ArrayBuffer>[]).stream();
  const reader = stream.pipeThrough(new DecompressionStream('deflate')).getReader();
  const whole = new Uint8Array(length);
  for (let filled = 0; filled < length; ) {
    const { value } = await reader.read();
    if (!value) throw new RangeError('The image ends early.');
    whole.set(value.subarray(0, length - filled), filled);
    filled += value.length;
  }
  reader.cancel().catch(() => {});
  return whole;
}

/** A row starts with the number of its filter. Each byte after that is a difference from what the filter predicts. */
function unfilter(rows: Uint8Array, start: number, stride: number, step: number): void {
  const filter = rows[start];
  for (let at = start + 1; filter > 0 && at < start + stride; at++) {
    const hasLeft = at - step > start;
    const left = hasLeft ? rows[at - step] : 0;
    const above = start > 0 ? rows[at - stride] : 0;
    const corner = hasLeft && start > 0 ? rows[at - stride - step] : 0;
    if (filter === 4) rows[at] += paeth(left, above, corner);
    else rows[at] += filter === 1 ? left : filter === 2 ? above : (left + above) >> 1;
  }
}

/** The neighbour that is nearest to the plane through all three. */
function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
  return fromAbove <= fromCorner ? above : corner;
}
