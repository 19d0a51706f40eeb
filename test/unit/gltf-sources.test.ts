import { createServer } from 'node:http';
import { loadGltf } from 'gloam';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { base64, encode, gltf, loadQuietly, meshesOf, QUAD } from '../support/gltf-builder.ts';
import { png } from '../support/gltf-encoders.ts';
import { fakeCreateImageBitmap } from '../support/gltf-samples.ts';

vi.stubGlobal('createImageBitmap', fakeCreateImageBitmap);

const IMAGE = png(1, 1, [1, 2, 3, 4]);
const quadWith = (uri = `data:image/png;base64,${base64(IMAGE)}`) =>
  gltf((file) => {
    const index = file.add('textures', { source: file.add('images', { uri }) });
    file.show(file.quad({ emissiveTexture: { index } }), { name: 'Tür' });
  });
const BINARY = quadWith().binary;

async function expectQuad(source) {
  const model = await loadQuietly(source);
  const mesh = model.find('Tür');
  expect([...mesh.geometry.data.positions]).toEqual(QUAD.positions);
  expect(mesh.material.emissiveTexture?.image.bytes).toBe(IMAGE.length);
  return model;
}

/** A URI as a file has it, and the path of the file that it means. */
const SPELLINGS = [
  ['my data', 'my data'],
  ['my%20data', 'my data'],
  ['donn%C3%A9es', 'données'],
  ['données'.normalize('NFD'), 'données'],
  ['données', 'données'.normalize('NFD')],
  ['sub\\data', 'sub/data'],
  ['.\\sub%5Cdata', 'sub/data'],
  ['100%', '100%'],
  ['take #2', 'take #2'],
  ['literal%20escape', 'literal%20escape'],
  ['C:\\Users\\art\\data', 'data'],
];

describe('bytes', () => {
  const glb = quadWith().glb();
  const text = quadWith().text();
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  test.each([
    ['an ArrayBuffer', glb.buffer],
    ['a view at an odd offset', new Uint8Array([0, ...glb, 0]).subarray(1)],
    ['a Blob', new Blob([glb])],
    ['a File with an upper-case extension', new File([glb], 'DOOR.GLB')],
    ['a data URL', `data:model/gltf-binary;base64,${base64(glb)}`],
    ['a .glb after a byte-order mark', new Blob(['\ufeff', glb])],
    ['text after a byte-order mark', encode(`\ufeff${text}`)],
    ['text among blank lines, ending in zeros', encode(`\r\n\r\n${text}\r\n\0\0`)],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['UTF-16 without a mark', utf16.subarray(2)],
  ])('%s', async (_, source) => {
    expect((await expectQuad(source)).warnings).toEqual([]);
  });

  test('a legacy code page loads with a warning', async () => {
    const { warnings } = await expectQuad(Buffer.from(text, 'latin1'));
    expect(warnings).toEqual([expect.stringContaining('UTF-8')]);
  });
});

describe('a set of files', () => {
  test.each([...SPELLINGS, ['Data', 'DATA'], ['../textures/data', 'data']])(
    '%s finds %s',
    async (uri, path) => {
      const text = quadWith(`${uri}.png`).text(`${uri}.bin`);
      const model = await expectQuad([
        new File([IMAGE], `${path}.png`),
        new File([''], '._Door.GLTF'),
        new File([text], 'Door.GLTF'),
        new File([BINARY], `${path}.bin`),
      ]);
      expect([model.name, model.warnings]).toEqual(['Door', []]);
    },
  );

  test('of files with one name, the one at the right path wins', async () => {
    const wrong = new Uint8Array(BINARY.length);
    const files = {
      'data.bin': wrong,
      'kit/b/data.bin': wrong,
      'kit/a/DATA.bin': wrong,
      'kit/a/data.bin': BINARY,
      'old/a/data.bin': wrong,
    };
    await expectQuad({ ...files, 'kit/door.gltf': encode(quadWith().text('a/data.bin')) });
    const model = encode(quadWith().text('data.bin'));
    await expectQuad(
      new Map(Object.entries({ 'door.gltf': model, 'old/data.bin': wrong, 'data.bin': BINARY })),
    );
  });

  test('a missing buffer is an error that names it, and a missing image a warning', async () => {
    await expect(loadGltf(encode(quadWith().text('my%20door.bin')))).rejects.toMatchObject({
      code: 'missing-resource',
      message: expect.stringContaining('"my door.bin"'),
    });
    const heard = [];
    const model = await loadGltf(quadWith('oak.png').glb(), { onWarning: (text) => heard.push(text) });
    expect(meshesOf(model)[0].material.emissiveTexture).toBeNull();
    expect(heard).toEqual([expect.stringContaining('"oak.png"')]);
    expect(model.warnings).toEqual(heard);
  });
});

describe('URLs', () => {
  let routes = {};
  let requests = 0;
  const server = createServer((request, response) => {
    requests++;
    const route = routes[decodeURIComponent(request.url.replace(/%(?![0-9a-f]{2})/gi, '%25'))];
    if (typeof route === 'function') route(response);
    else response.writeHead(route ? 200 : 404).end(route);
  });
  const url = (path) => `http://127.0.0.1:${server.address().port}${path}`;
  beforeAll(() => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve)));
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });

  test.each(SPELLINGS)('%s finds %s, beside where a redirect led', async (uri, path) => {
    routes = {
      '/door.gltf': (response) => response.writeHead(302, { location: '/v2/door.gltf' }).end(),
      '/v2/door.gltf': quadWith(`${uri}.png`).text(`${uri}.bin`),
      [`/v2/${path}.png`]: IMAGE,
      [`/v2/${path}.bin`]: BINARY,
    };
    await expectQuad(new URL(url('/door.gltf')));
  });

  const withBuffer = (route) => ({ '/a.gltf': quadWith().text('a.bin'), '/a.bin': route });
  test.each([
    ['a 404', {}, 'fetch-failed', /404/],
    ['a page in place of the buffer', withBuffer('<!DOCTYPE html>'), 'missing-resource', /"a.bin".*HTML/],
    ['a short buffer', withBuffer(BINARY.subarray(9)), 'invalid-gltf', /"a.bin" is truncated/],
    [
      'a broken connection',
      { '/a.gltf': (response) => response.write('{', () => response.destroy()) },
      'fetch-failed',
      /broke off|failed/,
    ],
    [
      'a huge file',
      withBuffer((response) => response.writeHead(200, { 'content-length': 2 ** 31 }).write('{')),
      'limit-exceeded',
      /bytes/,
    ],
  ])('%s', async (_, served, code, message) => {
    routes = served;
    await expect(loadGltf(url('/a.gltf'))).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('a model given as bytes makes no request', async () => {
    const before = requests;
    await expect(loadGltf(encode(quadWith().text(url('/a.bin'))))).rejects.toMatchObject({
      code: 'missing-resource',
    });
    expect(requests).toBe(before);
  });

  test('progress rises to 1, through both stages', async () => {
    routes = withBuffer(BINARY);
    const seen = [];
    await loadGltf(url('/a.gltf'), { onProgress: (progress) => seen.push(progress) });
    const fractions = seen.map(({ fraction }) => fraction);
    expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
    expect(seen[0].stage).toBe('download');
    const loadedBytes = encode(routes['/a.gltf']).length + BINARY.length;
    expect(seen.at(-1)).toEqual({ stage: 'prepare', fraction: 1, loadedBytes });
  });

  test('an abort ends the load and hangs up', async () => {
    const controller = new AbortController();
    const hungUp = new Promise((resolve) => {
      routes = withBuffer((response) => response.on('close', resolve).write('1', () => controller.abort()));
    });
    const { signal } = controller;
    await expect(loadGltf(url('/a.gltf'), { signal })).rejects.toMatchObject({ code: 'aborted' });
    await hungUp;
    await expect(loadGltf(quadWith().glb(), { signal })).rejects.toMatchObject({ code: 'aborted' });
  });

  test('a callback that throws ends the load, and is the cause', async () => {
    const cause = new Error('mine');
    const onProgress = () => {
      throw cause;
    };
    await expect(loadGltf(quadWith().glb(), { onProgress })).rejects.toMatchObject({
      code: 'callback-failed',
      cause,
    });
  });
});
