// The half of `screenshot` that runs in the browser.
import { createRenderer } from 'gloam';
import { createLevel, DESKTOP_QUALITY } from '../xr-demos/level/level.ts';
import { type RoomName, viewOf, visit } from '../xr-demos/level/tour.ts';

export interface Picture {
  room: RoomName;
  width: number;
  height: number;
  /** The time on the level's clock, which sets where the lamps have swung to. */
  seconds: number;
  stereo?: boolean;
}

const JPEG_QUALITY = 0.82;

/** Each picture as a JPEG, in base 64. */
export async function takePictures(pictures: Picture[]): Promise<string[]> {
  const renderer = await createRenderer({ canvas: new OffscreenCanvas(1, 1), governor: false });
  const level = await createLevel();
  renderer.quality = DESKTOP_QUALITY;
  await renderer.prepare(level.scene);
  const files: string[] = [];
  for (const { room, width, height, seconds, stereo = false } of pictures) {
    visit(level, viewOf(level, room), seconds);
    renderer.setSize(width, height);
    renderer.stereo = stereo;
    const { data } = await renderer.capture(level.scene);
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    canvas.getContext('2d')?.putImageData(new ImageData(Uint8ClampedArray.from(data), width, height), 0, 0);
    files.push(canvas.toDataURL('image/jpeg', JPEG_QUALITY).split(',')[1]);
  }
  renderer.dispose();
  return files;
}
