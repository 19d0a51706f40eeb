// All the .wgsl files together: what each takes in, and what each function reaches through the others.
import { stdFn } from 'wesl/core';
import { type Declaration, parseWgsl, type Stage, type WgslFile } from './parse-wgsl.ts';
import { reflect } from './reflect-wgsl.ts';

type Declarations = Map<string, Declaration>;

/**
 * Writes each call of lib/features.wgsl's `has` out as an override-expression. A browser folds that, so a driver drops
 * what a pipeline does not use before it inlines functions, and not after. WGSL has no functions that fold.
 */
function inlineFeatureTests(text: string): string {
  return text.replace(
    /\bhas\(([A-Z_ |]+)\)/g,
    (_, bits: string) => `((FEATURES & ${bits.includes('|') ? `(${bits})` : bits}) != 0u)`,
  );
}

export class ShaderTree {
  readonly files: WgslFile[];
  /** TypeScript for every struct and constant. */
  readonly layouts: string[];
  readonly #bindings = new Map<Declaration, object>();
  /** The functions of the files that others replace. */
  readonly #stubs: Set<Declaration>;

  /** `texts` is by path. It throws if they do not fit together. */
  constructor(texts: ReadonlyMap<string, string>) {
    // Bindings are numbered across all the files, so that a file's text is the same in every shader.
    let binding = 0;
    this.files = [...texts.keys()]
      .sort()
      .map((path) => parseWgsl(path, inlineFeatureTests(texts.get(path) ?? ''), () => binding++));
    this.#stubs = new Set(this.files.flatMap((file) => this.#replacedBy(file)));

    const layouts = new Map<string, string>();
    const included = new Set(this.files.flatMap(({ includes }) => includes));
    // A file that others include may rely on what they declare.
    for (const file of this.files.filter(({ path }) => !included.has(path))) {
      for (const [name, text] of this.#reflect(file)) {
        if ((layouts.get(name) ?? text) !== text) fail(file, `and another shader define ${name} differently`);
        layouts.set(name, text);
      }
    }
    this.layouts = [...layouts.values()];
  }

  bindingsOf({ declarations }: WgslFile): object[] {
    return declarations.map((each) => this.#bindings.get(each)).filter((each) => each !== undefined);
  }

  /** Those of the files that it includes too. */
  entryPointsOf(file: WgslFile): { name: string; stage: Stage; reads: string[] }[] {
    const scope = this.#scopeOf(file);
    return [...scope.values()].flatMap(({ name, stage }) =>
      stage ? [{ name, stage, reads: this.#reads(name, scope) }] : [],
    );
  }

  /** What a replacement reads, for each function of its stub. */
  replacedReads(file: WgslFile): Record<string, string[]> {
    const scope = this.#scopeOf(file);
    const stubScope = this.#scopeOf(this.#find(file.replaces ?? '', file));
    return Object.fromEntries(
      this.#replacedBy(file).map(({ name }) => {
        if (!scope.has(name)) fail(file, `replaces ${file.replaces}, but lacks its function ${name}`);
        // Shaders would go on asking for it once the stub had gone.
        const [read] = this.#reads(name, stubScope);
        if (read) fail(file, `replaces ${file.replaces}, which is no stub, since it reads ${read}`);
        return [name, this.#reads(name, scope)];
      }),
    );
  }

  /** The bindings, overrides and stubs that a function reaches. */
  #reads(root: string, scope: Declarations): string[] {
    const reached = new Set([scope.get(root)]);
    for (const declaration of reached)
      for (const { name, kind } of declaration?.mentions ?? [])
        if (kind === 'global') reached.add(scope.get(name));
    // In the order of their declarations, so that entry points have similar lists, which compress well.
    return [...scope.values()]
      .filter((each) => reached.has(each) && each.name !== root)
      .filter((each) => each.element.kind === 'override' || this.#bindings.has(each) || this.#stubs.has(each))
      .map(({ name }) => name);
  }

  /** Notes the bindings of a file that stands by itself, and returns its layouts. */
  #reflect(file: WgslFile): Map<string, string> {
    const scope = this.#scopeOf(file);
    for (const { name, kind } of [...scope.values()].flatMap(({ mentions }) => mentions)) {
      if (kind !== 'global' || scope.has(name) || stdFn(name)) continue;
      const home = this.files.find(({ declarations }) => declarations.some((each) => each.name === name));
      if (home) fail(file, `needs ${name}, but does not include ${home.path}`);
    }
    const code = this.#closureOf(file).map((each) => each.code);
    const { bindings, layouts } = reflect(code.reverse().join(''), scope);
    for (const [name, binding] of bindings) this.#bindings.set(scope.get(name) as Declaration, binding);
    return layouts;
  }

  #scopeOf(file: WgslFile): Declarations {
    const scope: Declarations = new Map();
    for (const declaration of this.#closureOf(file).flatMap(({ declarations }) => declarations)) {
      if (scope.has(declaration.name)) fail(file, `and what it includes declare ${declaration.name} twice`);
      scope.set(declaration.name, declaration);
    }
    return scope;
  }

  /** A file and all that it includes, each once. WGSL takes declarations in any order. */
  #closureOf(root: WgslFile): WgslFile[] {
    const files = new Set([root]);
    for (const file of files) {
      // Their modules would import each other.
      if (file.includes.includes(root.path)) fail(root, `includes itself, through ${file.path}`);
      for (const path of file.includes) files.add(this.#find(path, file));
    }
    return [...files];
  }

  #replacedBy(file: WgslFile): Declaration[] {
    const declarations = file.replaces ? this.#find(file.replaces, file).declarations : [];
    return declarations.filter(({ element }) => element.kind === 'fn');
  }

  #find(path: string, asker: WgslFile): WgslFile {
    return (
      this.files.find((file) => file.path === path) ?? fail(asker, `names "${path}", which does not exist`)
    );
  }
}

function fail({ path }: WgslFile, problem: string): never {
  throw new Error(`shaders/${path} ${problem}.`);
}
