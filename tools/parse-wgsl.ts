// Reads one .wgsl file with WESL's parser, and tells what each name in it stands for.
import {
  type AbstractElem,
  type DeclIdent,
  parseSrcModule,
  type RefIdent,
  type Scope,
  throwOnParseError,
  visitAst,
} from 'wesl/core';

const DIRECTIVE = /^#(include|replaces) "(.+)"/gm;
const STAGES = ['vertex', 'fragment', 'compute'] as const;
export type Stage = (typeof STAGES)[number];

/** A name where it is declared or used. A global one may be WGSL's own, or another file's. */
export interface Mention {
  name: string;
  start: number;
  kind: 'local' | 'global' | 'member';
}

/** A declaration at module scope. */
export interface Declaration {
  name: string;
  element: AbstractElem;
  /** Of an entry point. */
  stage: Stage | undefined;
  /** Every name in it, in order. */
  mentions: Mention[];
}

export interface WgslFile {
  /** From shaders/, like those of `includes` and `replaces`. */
  path: string;
  includes: string[];
  replaces: string | undefined;
  /** Plain WGSL, with its lines where they were. */
  code: string;
  declarations: Declaration[];
  /** Those outside any declaration, such as in a `const_assert`. */
  otherMentions: Mention[];
}

/** `nextBinding` gives the number for each `@binding(auto)`. */
export function parseWgsl(path: string, text: string, nextBinding: () => number): WgslFile {
  const directed = (kind: string): string[] =>
    [...text.matchAll(DIRECTIVE)].flatMap(([, directive, target]) => (directive === kind ? [target] : []));
  const code = `${text.replace(DIRECTIVE, '').replaceAll('@binding(auto)', () => `@binding(${nextBinding()})`)}\n`;
  // WESL 0.7 takes `(a < b), c > d` for a template list. Names and their places are all that matter here.
  const src = code.replaceAll(' < ', ' > ');
  const ast = parseSrcModule({ src, modulePath: path, debugFilePath: `shaders/${path}` });
  throwOnParseError(ast);

  const { decls } = ast.moduleElem;
  const locals = new Set(localIdents(ast.rootScope, [], new Set(decls)));
  const declarations: Declaration[] = [];
  const otherMentions: Mention[] = [];
  for (const element of decls) {
    const name = nameOf(element);
    const mentions = mentionsIn(element, locals);
    if (name) declarations.push({ name, element, stage: stageOf(element), mentions });
    else otherMentions.push(...mentions);
  }
  const [replaces] = directed('replaces');
  return { path, includes: directed('include'), replaces, code, declarations, otherMentions };
}

/** Each declaration and use of a function's own name. One is in scope from the end of its declaration. */
function* localIdents(
  scope: Scope,
  outer: DeclIdent[],
  globals: Set<AbstractElem | undefined>,
): Generator<DeclIdent | RefIdent> {
  // A partial scope only groups some of its parent's contents.
  const visible = scope.kind === 'partial' ? outer : [...outer];
  for (const item of scope.contents) {
    if (item.kind === 'ref') {
      const { start } = item.refIdentElem;
      const names = ({ originalName, declElem }: DeclIdent): boolean =>
        originalName === item.originalName && (declElem?.end ?? 0) <= start;
      if (visible.some(names)) yield item;
    } else if (item.kind !== 'decl') {
      yield* localIdents(item, visible, globals);
    } else if (!globals.has(item.declElem)) {
      visible.push(item);
      yield item;
    }
  }
}

function mentionsIn(root: AbstractElem, locals: Set<DeclIdent | RefIdent>): Mention[] {
  const mentions: Mention[] = [];
  const visit = (element: AbstractElem): void => {
    if (element.kind === 'attribute' && element.attribute.kind === '@attribute') {
      // WESL's walk leaves out an attribute's arguments.
      for (const argument of element.attribute.params ?? []) visitAst(argument, visit);
    } else if (element.kind === 'ref' || element.kind === 'decl') {
      const { ident, start } = element;
      mentions.push({ name: ident.originalName, start, kind: locals.has(ident) ? 'local' : 'global' });
    } else if (element.kind === 'member' || element.kind === 'component-member-expression') {
      const { name, start } = element.kind === 'member' ? element.name : element.access;
      mentions.push({ name, start, kind: 'member' });
    }
  };
  visitAst(root, visit);
  return mentions.sort((a, b) => a.start - b.start);
}

function nameOf(element: AbstractElem): string | undefined {
  switch (element.kind) {
    case 'fn':
    case 'struct':
    case 'alias':
      return element.name.ident.originalName;
    case 'gvar':
    case 'const':
    case 'override':
      return element.name.decl.ident.originalName;
    default:
      return undefined;
  }
}

function stageOf(element: AbstractElem): Stage | undefined {
  const attributes = (element.kind === 'fn' && element.attributes) || [];
  return STAGES.find((stage) =>
    attributes.some(({ attribute }) => attribute.kind === '@attribute' && attribute.name === stage),
  );
}
