import { emulator, layerPixels, sessionFrames } from '../support/xr-emulator.ts';

/** Only the word PASS, on the panel, is green. */
export async function pixelsOfPassInEachEye(): Promise<number[]> {
  await sessionFrames(2);
  const { width, data } = await layerPixels();
  const counts = [0, 0];
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 1] > Math.max(data[i], data[i + 2]) + 12) counts[Number((i / 4) % width >= width / 2)]++;
  }
  return counts;
}

export function pullTrigger(): void {
  emulator().controllers.right.updateButtonValue('trigger', 1);
}
