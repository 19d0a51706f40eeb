import { expect, test } from 'vitest';
import { createMinifier } from '../../tools/minify-wgsl.ts';

test('names are shortened alike in every file, and what WGSL or TypeScript names is left', () => {
  const library =
    'override GAIN: f32;\nfn brighten(level: f32) -> f32 {\nlet length = level - -1e-3;\nreturn length * GAIN;\n}\n';
  const shader = [
    '@fragment',
    'fn paint(@builtin(position) position: vec4f) -> @location(0) vec4f {',
    'out.clip_distances[0] = 1.0;',
    'return vec4f(brighten(length(position.xy)) * position.z);',
    '}',
  ].join('\n');
  const minify = createMinifier([library, shader]);
  expect(minify(library)).toBe('override GAIN:f32;fn B(C:f32)->f32{let length=C- -1e-3;return length*GAIN;}');
  expect(minify(shader).split('\n')).toEqual([
    '@fragment fn paint(@builtin(position)A:vec4f)->@location(0)vec4f{',
    'out.clip_distances[0]=1.0;',
    'return vec4f(B(length(A.xy))*A.z);}',
  ]);
});
