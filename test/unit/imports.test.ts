// The linter's rules about layers are tried on a small tree that breaks each of them.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../tools/paths.ts';

const from = (path: string) => `export { thing } from '${path}';\n`;

const FORBIDDEN = {
  'src/scene/a.ts': from('../gpu/gpu.ts'),
  'src/geometry/a.ts': from('../passes/mask.ts'),
  'src/gltf/a.ts': from('../runtime/loop.ts'),
  'src/frame/maps/a.ts': from('../../gpu/stores/stores.ts'),
  'src/pacing/a.ts': "import type { Input } from '../xr/inputs.ts';\nexport type A = Input;\n",
  'src/frame/a.ts': 'export type A = GPUDevice;\n',
  'src/frame/b.ts': 'export const a = GPUBufferUsage.STORAGE;\n',
  'src/scene/b.ts': 'export function a(session: XRSession) {\n  return session;\n}\n',
  'src/gpu/a.ts': from('../passes/mask.ts'),
  'src/passes/a.ts': from('../present/canvas.ts'),
  'src/present/a.ts': from('../xr/session.ts'),
  'src/xr/a.ts': from('../runtime/engine.ts'),
  'src/runtime/a.ts': from('three'),
  'src/three/a.ts': from('../gpu/gpu.ts'),
  'src/mask/a.ts': from('three'),
  'src/plugin/a.ts': from('../runtime/renderer.ts'),
  'xr-demos/game/a.ts': from('../../src/scene/node.ts'),
};
const ALLOWED = {
  'src/frame/c.ts': from('../scene/node.ts'),
  'src/passes/b.ts': `${from('../gpu/gpu.ts')}export type A = GPUDevice;\n`,
  'xr-demos/b.ts': from('gloam/three'),
};

test('the linter keeps imports running one way', () => {
  const folder = mkdtempSync(join(tmpdir(), 'gloam-layers-'));
  for (const path of ['biome.json', '.gitignore', 'tools/no-gpu-types.grit'])
    cpSync(join(ROOT, path), join(folder, path));
  for (const [path, code] of Object.entries({ ...FORBIDDEN, ...ALLOWED })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), code);
  }
  const biome = join(ROOT, 'node_modules/@biomejs/biome/bin/biome');
  const flags = ['--reporter=github', '--max-diagnostics=none'];
  const { stdout } = spawnSync(process.execPath, [biome, 'lint', ...flags], {
    cwd: folder,
    encoding: 'utf8',
  });
  rmSync(folder, { recursive: true });
  const refused = [
    ...stdout.matchAll(/^::error title=(?:plugin|\S+noRestrictedImports),file=\S*?((?:src|xr-demos)[^,]+)/gm),
  ];
  expect(refused.map(([, path]) => path.replaceAll('\\', '/')).sort()).toEqual(Object.keys(FORBIDDEN).sort());
});
