// Each plug-in entry, in an app of its own that is built from the installed package.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from '@playwright/test';
import { run } from './app.ts';

export const PLUG_INS = {
  'three-webgl': { three: 'three', renderer: 'WebGLRenderer' },
  'three-webgpu': { three: 'three/webgpu', renderer: 'WebGPURenderer' },
};

type Entry = keyof typeof PLUG_INS;

/** A box to one side of the view shadows the middle of a wall. It then needs all that the plug-in fetches on need. */
const appFor = (entry: Entry) => `
import { attachShadows } from 'gloam/${entry}';
import * as THREE from "${PLUG_INS[entry].three}";

const scriptsInPage = document.querySelectorAll('script, link[rel=modulepreload]').length;
const renderer = new THREE.${PLUG_INS[entry].renderer}();
const material = new THREE.MeshLambertMaterial();
const sun = new THREE.DirectionalLight('white', 3).translateX(3).translateZ(3).translateY(-1);
const box = new THREE.Mesh(new THREE.BoxGeometry(), material).translateX(3).translateZ(3);
const scene = new THREE.Scene().add(sun, box, new THREE.Mesh(new THREE.PlaneGeometry(20, 20), material));
scene.traverse((object) => (object.castShadow = object.receiveShadow = true));
renderer.setSize(32, 32);
const shadows = await attachShadows(renderer, scene);

function look() {
  renderer.render(scene, new THREE.PerspectiveCamera().translateZ(5));
  const context = new OffscreenCanvas(32, 32).getContext('2d')!;
  context.drawImage(renderer.domElement, 0, 0);
  const isLit = (at: number) => context.getImageData(at, at, 1, 1).data[0] > 50;
  const scripts = performance.getEntriesByType('resource').filter(({ name }) => name.endsWith('.js')).length;
  const why = shadows.fallback?.message;
  return { middle: isLit(16), corner: isLit(2), hasMap: !!sun.shadow.map, hasFetched: scripts > scriptsInPage, why };
}

const rigid = look();
const map = Object.assign(new THREE.DataTexture(new Uint8Array(4).fill(255)), { needsUpdate: true });
box.material = new THREE.MeshLambertMaterial({ map, alphaTest: 0.5 });
box.geometry = new THREE.BoxGeometry();
box.geometry.morphAttributes.position = [box.geometry.attributes.position];
box.updateMorphTargets();
await shadows.prepare();
document.title = JSON.stringify({ rigid, morphedCutout: look() });
`;

/** Checks its types, and builds it into a folder of the entry's name. */
export function buildPlugin(folder: string, entry: Entry): void {
  const root = join(folder, entry);
  mkdirSync(root);
  writeFileSync(join(root, 'app.ts'), appFor(entry));
  writeFileSync(
    join(root, 'index.html'),
    '<link rel="icon" href="data:,"><script type="module" src="./app.ts"></script>',
  );
  run(folder, 'node', 'node_modules/typescript/bin/tsc');
  run(folder, 'node', 'node_modules/vite/bin/vite.js', 'build', entry);
}

export async function checkPlugin(browser: Browser, url: string): Promise<void> {
  const page = await browser.newPage();
  const failed = new Promise((_, reject) => page.on('pageerror', reject));
  await page.goto(url);
  await Promise.race([page.waitForFunction('document.title', null, { timeout: 120_000 }), failed]);
  const shadowed = { middle: false, corner: true, hasMap: false };
  assert.deepEqual(JSON.parse(await page.title()), {
    rigid: { ...shadowed, hasFetched: false },
    morphedCutout: { ...shadowed, hasFetched: true },
  });
}
