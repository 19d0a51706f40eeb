import { expect, test } from 'vitest';
import { createMinifier } from '../../tools/minify-wgsl.ts';
import { ShaderTree } from '../../tools/shader-tree.ts';
import { withoutUnused } from '../../tools/unused-wgsl.ts';

const LIBRARY = `override GAIN: f32;
struct Lamp { level: f32 }
@group(0) @binding(auto) var<storage> levels: array<f32>;
@group(0) @binding(auto) var<storage> unread: array<f32>;
fn brighten(lamp: Lamp) -> f32 {
  let level = lamp.level - -1e-3; // levels and unread, in a comment
  return level * GAIN * levels[0];
}`;
const SHADER = `#include "library.wgsl"
@fragment fn paint(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let unread = length(position.xy);
  let length = unread;
  return vec4f(brighten(Lamp(length)));
}`;
const treeOf = (texts) => new ShaderTree(new Map(Object.entries(texts)));

test('names are shortened alike in every file, and what WGSL or TypeScript names is left', () => {
  const { files } = treeOf({ 'library.wgsl': LIBRARY, 'shader.wgsl': SHADER });
  const [library, shader] = files.map(createMinifier(files));
  const [, lamp, brighten] = /struct (\w)\{.*fn (\w)\(/.exec(library);
  expect(library).toMatch(/^override GAIN:f32;.*- -1e-3;return t\*GAIN\*\w\[0\];\}$/);
  expect(shader).toBe(
    '@fragment fn paint(@builtin(position)e:vec4f)->@location(0)vec4f{let t=length(e.xy);let n=t;' +
      `return vec4f(${brighten}(${lamp}(n)));}`,
  );
});

test('an entry point reads what it reaches, and not what a comment or a local shares a name with', () => {
  const tree = treeOf({ 'library.wgsl': LIBRARY, 'shader.wgsl': SHADER });
  expect(tree.entryPointsOf(tree.files[1])).toEqual([
    { name: 'paint', stage: 'fragment', reads: ['GAIN', 'levels'] },
  ]);
});

test.each([
  [{ 'a.wgsl': '#include "b.wgsl"' }, /a.wgsl names "b.wgsl", which does not exist/],
  [{ 'a.wgsl': 'fn f() { g(); }', 'b.wgsl': 'fn g() {}' }, /a.wgsl needs g, but does not include b.wgsl/],
  [{ 'a.wgsl': '#include "b.wgsl"\nfn g() {}', 'b.wgsl': 'fn g() {}' }, /declare g twice/],
  [{ 'a.wgsl': 'fn f( {' }, /a.wgsl/],
])('files that do not fit together are named: %#', (texts, message) => {
  expect(() => treeOf(texts)).toThrow(message);
});

test("a name in an attribute's arguments is shortened too", () => {
  const { files } = treeOf({ 'a.wgsl': 'const SIZE = 2 * 4;\n@compute @workgroup_size(SIZE) fn run() {}' });
  expect(createMinifier(files)(files[0])).toBe('const A=2*4;@compute@workgroup_size(A)fn run(){}');
});

test('a constant that is a plain number is written out where it is used', () => {
  const { files } = treeOf({
    'a.wgsl': 'const HALF = 0.5;\nfn f(x: f32,) -> f32 { return HALF * x + 10.0; }',
  });
  expect(createMinifier(files)(files[0])).toBe('fn A(e:f32)->f32{return .5*e+10.;}');
});

test('what no entry point reaches is not shipped', () => {
  const { files } = treeOf({ 'library.wgsl': `${LIBRARY}\nfn dim() {}`, 'shader.wgsl': SHADER });
  const [{ code }] = withoutUnused(files);
  expect(code).toMatch(/GAIN: f32.*struct Lamp.*levels: array.*fn brighten/s);
  expect(code).not.toMatch(/unread: array|fn dim/);
});
