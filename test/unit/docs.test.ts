import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as gloam from 'gloam';
import { expect, test } from 'vitest';
import { runTsc } from '../../tools/package.ts';
import { ROOT } from '../../tools/paths.ts';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(ROOT, page)),
);
const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');

/** Each sample keeps its line numbers. One that imports nothing of Gloam's is given all of it. */
function samplesOf(text: string): string[] {
  return [...text.matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(({ 1: code, index }) => {
    const imports = code.includes("from 'gloam") ? '' : `import { ${Object.keys(gloam)} } from 'gloam';`;
    return imports + '\n'.repeat(text.slice(0, index).split('\n').length) + code;
  });
}

/** The compiler's complaints, as "page(line,column): error". */
function check(pages: Record<string, string>): string[] {
  const folder = join(ROOT, '.cache/samples');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [page, text] of Object.entries(pages)) {
    samplesOf(text).forEach((code, i) => {
      writeFileSync(join(folder, `${page.replace('docs/', '')}-${i}.ts`), code);
    });
  }
  const config = {
    extends: '../../tsconfig.json',
    compilerOptions: { noUnusedLocals: false, noUnusedParameters: false },
    include: ['*.ts', '../../test/support/sample-globals.d.ts', '../../src/**/*.d.ts'],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  try {
    runTsc('-p', folder);
    return [];
  } catch ({ message }) {
    const lines = message.split('\n').filter((line) => line.includes('error'));
    return lines.map((line) => line.replace(/^.*samples.(.*)-\d+\.ts/, '$1'));
  }
}

test("the manual's samples compile, and a wrong one does not", () => {
  const pages = Object.fromEntries(PAGES.map((page) => [page, read(page)]));
  expect(Object.values(pages).flatMap(samplesOf).length).toBeGreaterThan(10);
  const complaints = check({ ...pages, 'wrong.md': "Text\n```ts\ntorch.shadows = 'soft';\n```\n" });
  expect(complaints).toEqual([expect.stringMatching(/^wrong\.md\(3,1\): error/)]);
});

test("the manual's links lead to files", () => {
  const broken = [...PAGES, 'CONTRIBUTING.md'].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)]
      .filter(([, path]) => !existsSync(join(ROOT, dirname(page), path)))
      .map(([, path]) => `${page}: ${path}`),
  );
  expect(broken).toEqual([]);
});

test('every error code is explained', () => {
  const codes = read('src/errors.ts').match(/(?<=\| ')[\w-]+/g);
  expect(codes.length).toBeGreaterThan(10);
  expect(codes.filter((code) => !read('docs/limits.md').includes(`\`${code}\``))).toEqual([]);
});

test("the README's app is the minimal demo", () => {
  expect(read('README.md')).toContain(read('xr-demos/minimal.ts'));
});
