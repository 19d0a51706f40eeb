// The steps that shrink the built plug-in. The plug-in's browser tests run what comes of them.
import { expect, test } from 'vitest';
import { findInternalNames } from '../../tools/plugin-build/internal-names.ts';
import { flattenPrivateFields } from '../../tools/plugin-build/private-fields.ts';
import { shortNamesOf } from '../../tools/plugin-build/short-names.ts';
import { trimGlsl } from '../../tools/plugin-build/trim-shaders.ts';
import { createPruner } from '../../tools/plugin-build/unused-members.ts';

const run = (code: string) => new Function(`${code}; return result;`)();
const tidy = (code: string) => code.replace(/\s+/g, ' ').trim();

test("a name is internal only if it can be nobody else's", () => {
  const sources = [
    `interface Own {
      onlyOurs: 1; published: 1; inString: 1; inShader: 1; baseTexture: 1; cullMode: 1; castShadow: 1; matrixWorld: 1;
    }`,
  ];
  const inner = [
    'a.onlyOurs, a.published, a.inString, a["inString"], a.cullMode, a.matrixWorld, a.undeclared',
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source text.
    'a.baseTexture, a[`${slot}Texture`]',
  ];
  const hostFacing = ['b.onlyOurs, b.castShadow, b.inShader, `uniform int inShader;\n`'];
  const found = findInternalNames({ sources, inner, hostFacing, published: new Set(['published']) });
  // No module that meets three.js uses `matrixWorld`, so that one is Gloam's own.
  expect([...found].sort()).toEqual(['matrixWorld', 'onlyOurs']);
});

test('the commonest name gets the shortest, and none gets one that is in use', () => {
  const names = Array.from({ length: 200 }, (_, i) => `name${i}`);
  const program = [`a.c, a['l'], a.ee, a.name199, ${names.map((name) => `a.${name}`)}`];
  const short = shortNamesOf(new Set(names), program, program);
  expect([short.get('name199').length, short.get('name198').length]).toEqual([1, 2]);
  expect(new Set([...short.values(), 'c', 'l', 'ee', 'e']).size).toBe(204);
});

test('internal members that are never read, or never set, go', () => {
  const code = `class Item { unread() { return item.neverSet; } called() { return 1; } foreign() {} }
    const item = new Item(), switches = { unreadSwitch: true, listed: 2, foreignSwitch: true };
    [item.inArray] = [3], { a: item.inObject, b: item.withDefault = 5 } = { a: 4 };
    const result = [item.called(), item.neverSet, item.inArray, item.inObject, item.withDefault, item.outside];`;
  const internal = 'unread called unreadSwitch listed neverSet inArray inObject withDefault'.split(' ');
  const pruned = createPruner([code], new Set(internal))(code);
  expect(pruned).not.toMatch(/unread|neverSet/);
  expect(pruned).toMatch(/foreign\(\).*listed.*foreignSwitch.*outside/s);
  expect(run(pruned)).toEqual([1, undefined, 3, 4, 5, undefined]);
  expect(pruned.indexOf('outside')).toBe(code.indexOf('outside'));
});

test("private fields become plain ones, and never meet a subclass's or an inner class's", () => {
  const code = `class Base { #unset; #size = 1; #twice() { return this.#size * 2; } get base() { return this.#twice(); } }
    class Derived extends Base { #first = 3; #size = 4; get own() { return this.#first + this.#size; } }
    class Outer { #size = 5; get() { return new (class { #other = 6; #size = 7; size = this.#size; })().size + this.#size; } }
    const result = [new Derived().base, new Derived().own, new Outer().get()];`;
  const flat = flattenPrivateFields(code);
  expect(tidy(flat)).toContain('class Base { t = 1; #twice() { return this.t * 2; }');
  expect(run(flat)).toEqual([2, 7, 12]);
});

test('GLSL loses the spaces that it can do without', () => {
  const code = 'a = b + /* glsl */ `#define A 1\n  float c = d - -e * (f + 1.0);`';
  expect(trimGlsl().transform(code).code).toBe('a = b + /* glsl */ `#define A 1\nfloat c=d- -e*(f+1.0);`');
});
