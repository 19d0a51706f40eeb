// Runs in the page. Text crosses to Node far faster than an array of bytes does.
import type { Pixels } from 'gloam';

/** A PNG file as base64. In Node: `writeFileSync(path, text, 'base64')`. */
export function toPng({ width, height, data }: Pixels): string {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  context.putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
  return canvas.toDataURL().split(',')[1];
}
