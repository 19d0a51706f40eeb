// Reads an image's format and size from its first bytes, so that a huge one is refused before it is decoded.

export interface ImageHeader {
  type: 'image/png' | 'image/jpeg' | 'image/webp' | 'image/avif' | 'image/gif' | 'image/bmp' | 'image/ktx2';
  width: number;
  height: number;
}

/** Goes by content, since names and MIME types are often wrong. Undefined if unknown or cut short. */
export function readImageHeader(bytes: Uint8Array): ImageHeader | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const has = (at: number, text: string): boolean =>
    Array.from(text).every((letter, i) => bytes[at + i] === letter.charCodeAt(0));
  const header = (type: ImageHeader['type'], width: number, height: number): ImageHeader => ({
    type,
    width,
    height,
  });
  try {
    if (has(1, 'PNG')) return header('image/png', view.getUint32(16), view.getUint32(20));
    if (has(1, 'KTX 20')) return header('image/ktx2', view.getUint32(20, true), view.getUint32(24, true));
    if (has(0, 'GIF8')) return header('image/gif', view.getUint16(6, true), view.getUint16(8, true));
    if (has(0, 'BM')) return header('image/bmp', view.getUint32(18, true), Math.abs(view.getInt32(22, true)));
    if (has(8, 'WEBPVP8 '))
      return header('image/webp', view.getUint16(26, true) & 0x3fff, view.getUint16(28, true) & 0x3fff);
    if (has(8, 'WEBPVP8L')) {
      const bits = view.getUint32(21, true);
      return header('image/webp', (bits & 0x3fff) + 1, ((bits >>> 14) & 0x3fff) + 1);
    }
    if (has(8, 'WEBPVP8X'))
      return header('image/webp', (view.getUint32(23, true) >>> 8) + 1, (view.getUint32(26, true) >>> 8) + 1);
    if (has(4, 'ftyp')) {
      // The "image spatial extents" box stands among the metadata at the front.
      for (let at = 0; at < 4096; at++) {
        if (has(at, 'ispe')) return header('image/avif', view.getUint32(at + 8), view.getUint32(at + 12));
      }
    }
    if (has(0, '\xff\xd8')) {
      const frame = findJpegFrame(view);
      return header('image/jpeg', view.getUint16(frame + 7), view.getUint16(frame + 5));
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return undefined;
}

/** Skips whole segments, since metadata may hold a thumbnail with a frame of its own. */
function findJpegFrame(view: DataView): number {
  for (let at = 2; ; ) {
    const marker = view.getUint8(at + 1);
    if (view.getUint8(at) !== 0xff || marker === 0xff) at++;
    else if (marker >> 4 === 0xc && marker !== 0xc4 && marker !== 0xc8 && marker !== 0xcc) return at;
    else at += 2 + view.getUint16(at + 2);
  }
}
