// Makes the pictures in docs/images/ from the demo's level: `npx tsx tools/screenshot.ts [name...]`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './paths.ts';
import type * as Page from './screenshot.page.ts';
import { generateShaders } from './shaders.ts';
import { withToolPage } from './tool-page.ts';

const PICTURES: Record<string, Page.Picture> = {
  cells: { room: 'cells', width: 1280, height: 640, seconds: 0.2 },
  corridor: { room: 'corridor', width: 640, height: 400, seconds: 0.25 },
  crypt: { room: 'crypt', width: 640, height: 400, seconds: 0.3 },
  yard: { room: 'yard', width: 640, height: 400, seconds: 0 },
  stereo: { room: 'crypt', width: 1000, height: 440, seconds: 0.3, stereo: true },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES);
const unknown = names.find((name) => !Object.hasOwn(PICTURES, name));
if (unknown) {
  console.error(`There is no picture "${unknown}". Choose from: ${Object.keys(PICTURES).join(', ')}.`);
  process.exit(1);
}

generateShaders();
const files = await withToolPage<typeof Page, string[]>('tools/screenshot.page.ts', ({ module }) =>
  module.takePictures(names.map((name) => PICTURES[name])),
);
mkdirSync(join(ROOT, 'docs/images'), { recursive: true });
for (const [i, name] of names.entries()) {
  const bytes = Buffer.from(files[i], 'base64');
  writeFileSync(join(ROOT, `docs/images/${name}.jpg`), bytes);
  console.log(`docs/images/${name}.jpg: ${Math.round(bytes.length / 1000)} kB`);
}
