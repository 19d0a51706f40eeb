// Lists the names that some JavaScript or TypeScript gives to properties, and the strings that could be one.
import { type ESTree, parseAst, Visitor } from 'vite';

export interface Names {
  /** Members of classes and interfaces. */
  declared: Set<string>;
  /** Of object literals. */
  keys: Set<string>;
  /** How often each is written as a property. */
  uses: Map<string, number>;
  strings: Set<string>;
  /** What templates put after a value, as in `${slot}Texture`. */
  endings: Set<string>;
}

export function namesIn(texts: readonly string[]): Names {
  const names: Names = {
    declared: new Set(),
    keys: new Set(),
    uses: new Map(),
    strings: new Set(),
    endings: new Set(),
  };
  const use = (key: ESTree.Node, kind?: Set<string>): void => {
    if (key.type !== 'Identifier') return;
    names.uses.set(key.name, (names.uses.get(key.name) ?? 0) + 1);
    kind?.add(key.name);
  };
  const declare = ({ body }: ESTree.ClassBody | ESTree.TSInterfaceBody): void => {
    for (const member of body) if ('key' in member) use(member.key, names.declared);
  };
  const visitor = new Visitor({
    ClassBody: declare,
    TSInterfaceBody: declare,
    ObjectExpression({ properties }) {
      for (const each of properties) if ('key' in each && !each.computed) use(each.key, names.keys);
    },
    ObjectPattern({ properties }) {
      for (const each of properties) if ('key' in each && !each.computed) use(each.key);
    },
    MemberExpression: ({ property, computed }) => void (computed || use(property)),
    Literal: ({ value }) => void names.strings.add(String(value)),
    TemplateLiteral({ quasis }) {
      for (const { value } of quasis) names.strings.add(value.raw);
      const { raw } = quasis[quasis.length - 1].value;
      if (quasis.length > 1 && /^\w+$/.test(raw)) names.endings.add(raw);
    },
  });
  for (const text of texts) visitor.visit(parseAst(text, { lang: 'ts' }));
  return names;
}
