import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { runTask } from '../support/commands.ts';
import { expect, test } from '../support/fixtures.ts';
import { needsThoroughRun } from '../support/thorough.ts';

/** A .gltf of level squares, each [side, y], with its buffer in a file of its own. */
function writeSquares(folder: string, name: string, squares: number[][], { x = 0, extras = {} } = {}) {
  const corners = new Float32Array([-1, 0, -1, -1, 0, 1, 1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0, -1]);
  mkdirSync(join(folder, 'Données #1'), { recursive: true });
  writeFileSync(join(folder, 'Données #1', 'square.bin'), corners);
  const nodes = squares.map(([side, y]) => ({
    mesh: 0,
    translation: [x, y, 0],
    scale: Array(3).fill(side / 2),
  }));
  const gltf = {
    asset: { version: '2.0' },
    buffers: [{ uri: 'Donn%C3%A9es%20%231/SQUARE.bin', byteLength: corners.byteLength }],
    bufferViews: [{ buffer: 0, byteLength: corners.byteLength }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 6, type: 'VEC3', min: [-1, 0, -1], max: [1, 0, 1] },
    ],
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0 } }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    scenes: [{ nodes: nodes.map((_, i) => i) }],
    nodes,
    ...extras,
  };
  writeFileSync(join(folder, name), JSON.stringify(gltf));
  return join(folder, name);
}

async function shoot(args: string[]) {
  const out = test.info().outputPath('new folder', 'shot.png');
  const { status, stdout, stderr } = await runTask('shot', [...args, `--out=${out}`]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { width, height, data } = PNG.sync.read(readFileSync(out));
  return { stdout, width, height, reds: [...data.filter((_, i) => i % 4 === 0)] };
}

test('shot draws the mask that geometry predicts, from two files 5 km out, and prints stats', async () => {
  const folder = test.info().outputPath();
  const { stdout, width, height, reds } = await shoot([
    writeSquares(folder, 'floor 100%.GLTF', [[6, 0]], { x: -5000 }),
    writeSquares(folder, 'caster?.gltf', [[0.5, 2]], { x: -5000 }),
    ...['--eye', '-5000,1,0', '--target=-5000,0,0', '--fov=90', '--size=80x80', '--ipd=0.2'],
    ...['--light=point:-5000,4,0.25:9', '--light=point:0,0,0:1', '--shadows=volume', '--samples=1'],
    ...['--view=mask', '--frames=2', '--moving', '--stats'],
  ]);

  // A metre of floor is 40 pixels. The shadow is 1 m square, 0.25 m up the picture, and 0.1 m off each eye.
  expect([width, height]).toEqual([160, 80]);
  const expected = reds.map((_, i) => {
    const [x, y] = [i % 160, Math.floor(i / 160)];
    return y >= 10 && y < 50 && ((x >= 24 && x < 64) || (x >= 96 && x < 136)) ? 0 : 255;
  });
  expect(reds.filter((value, i) => value !== expected[i])).toHaveLength(0);

  const stats = JSON.parse(stdout);
  expect(stats.lights).toEqual(['volume', 'culled']);
  for (const field of ['frameMs', 'cpuMs', 'drawCalls', 'dispatches', 'passes', 'gpuBytes']) {
    expect(stats[field], field).toBeGreaterThan(0);
  }
});

test('shot frames, lights and poses a file a few millimetres across', async () => {
  needsThoroughRun();
  // The clip brings the upper square from far outside the picture to just above the lower one.
  const keys = Buffer.from(new Float32Array([0, 1, 9, 9, 9, 0, 0.001, 0]).buffer);
  const path = writeSquares(test.info().outputPath(), 'tiny.gltf', [
    [0.004, 0],
    [0.001, 9],
  ]);
  const gltf = JSON.parse(readFileSync(path, 'utf8'));
  gltf.buffers.push({
    uri: `data:application/octet-stream;base64,${keys.toString('base64')}`,
    byteLength: 32,
  });
  gltf.bufferViews.push({ buffer: 1, byteLength: 32 });
  gltf.accessors.push(
    { bufferView: 1, componentType: 5126, count: 2, type: 'SCALAR', min: [0], max: [1] },
    { bufferView: 1, byteOffset: 8, componentType: 5126, count: 2, type: 'VEC3' },
  );
  const channels = [{ sampler: 0, target: { node: 1, path: 'translation' } }];
  gltf.animations = [{ name: 'Drop', samplers: [{ input: 1, output: 2 }], channels }];
  writeFileSync(path, JSON.stringify(gltf));

  const { stdout, reds } = await shoot([path, '--size=96x96', '--samples=1', '--clip=Drop', '--time=2']);
  const share = (low: number, high: number) =>
    reds.filter((red) => red >= low && red <= high).length / reds.length;
  expect(stdout).toBe('');
  expect(share(130, 250), 'lit').toBeGreaterThan(0.08);
  expect(share(5, 80), 'shadowed').toBeGreaterThan(0.003);
  expect(share(0, 2), 'background').toBeGreaterThan(0.4);
});

test('shot answers bad input with one line and a failing status', async () => {
  needsThoroughRun();
  const folder = test.info().outputPath();
  const good = writeSquares(folder, 'good.gltf', [[1, 0]]);
  const buffers = [{ uri: 'lost.bin', byteLength: 72 }];
  const out = `--out=${join(folder, 'never.png')}`;
  const trials: [string[], RegExp][] = [
    [['absent.glb', out], /no file "absent.glb"/],
    [[good, out, '--light=spot:0,1,0:0,0,0:30:5'], /--light takes/],
    [
      [writeSquares(folder, 'broken.gltf', [[1, 0]], { extras: { buffers } }), out],
      /broken\.gltf.*lost\.bin.*no file/,
    ],
  ];
  for (const [args, message] of trials) {
    const { status, stdout, stderr } = await runTask('shot', args);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr).toMatch(/^.+\n$/);
  }
});
