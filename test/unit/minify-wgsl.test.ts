import { expect, test } from 'vitest';
import { createMinifier } from '../../tools/minify-wgsl.ts';

const LIBRARY = `override GAIN: f32;
struct Lamp { level: f32 }
fn brighten(lamp: Lamp) -> f32 {
  let level = lamp.level - -1e-3;
  return level * GAIN;
}
`;
const SHADER = `@fragment
fn paint(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let length = length(position.xy);
  out.clip_distances[0] = 1.0;
  return vec4f(brighten(Lamp(length)));
}
`;

test('names are shortened alike in every file, and what WGSL or TypeScript names is left', () => {
  const minify = createMinifier([LIBRARY, SHADER]);
  expect(minify(LIBRARY)).toBe(
    'override GAIN:f32;struct A{B:f32}fn C(a:A)->f32{let b=a.B- -1e-3;return b*GAIN;}',
  );
  expect(minify(SHADER).split('\n')).toEqual([
    '@fragment fn paint(@builtin(position)a:vec4f)->@location(0)vec4f{let b=length(a.xy);',
    'out.clip_distances[0]=1.0;',
    'return vec4f(C(A(b)));}',
  ]);
});

test('a function on one line ends there', () => {
  const code = `@fragment\nfn count() {}\n${LIBRARY}`;
  expect(createMinifier([code])(code)).toBe(`@fragment fn count(){}${createMinifier([LIBRARY])(LIBRARY)}`);
});
