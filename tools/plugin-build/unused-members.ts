// Takes out of a whole program the members that it has no use for, which a bundler cannot do: a class is shared with
// Gloam's own renderer, and so has methods and fields that only the picture needs.
import { type ESTree, parseAst, Visitor } from 'vite';
import { type Edit, overwrite } from './overwrite.ts';

const NOTHING = '(void 0)';

interface Uses {
  read: Set<string>;
  written: Set<string>;
}

function usesIn(program: readonly string[]): Uses {
  const [read, written] = [new Set<string>(), new Set<string>()];
  /** What is assigned to, and by which operator. */
  const targets = new Map<ESTree.Node, string>();
  const note = (names: Set<string>, members: readonly ESTree.Node[]): void => {
    for (const each of members) if ('key' in each && each.key.type === 'Identifier') names.add(each.key.name);
  };
  const visitor = new Visitor({
    AssignmentExpression: ({ left, operator }) => void targets.set(left, operator),
    UpdateExpression: ({ argument, operator }) => void targets.set(argument, operator),
    ArrayPattern({ elements }) {
      for (const each of elements) if (each) targets.set(each, '=');
    },
    MemberExpression(node) {
      if (node.computed) return;
      if (targets.has(node)) written.add(node.property.name);
      if (targets.get(node) !== '=') read.add(node.property.name);
    },
    AssignmentPattern: ({ left }) => void targets.set(left, '='),
    ObjectPattern({ properties }) {
      note(read, properties);
      for (const each of properties) if ('key' in each) targets.set(each.value, '=');
    },
    ObjectExpression: ({ properties }) => note(written, properties),
    ClassBody: ({ body }) => note(written, body),
  });
  for (const code of program) visitor.visit(parseAst(code));
  return { read, written };
}

/**
 * Returns the function that prunes any piece of `program`. Only `internal` names are touched, since others may be read
 * or written from outside.
 */
export function createPruner(
  program: readonly string[],
  internal: ReadonlySet<string>,
): (code: string) => string {
  const { read, written } = usesIn(program);
  const lacks = (names: Set<string>, key: ESTree.Node): boolean =>
    key.type === 'Identifier' && internal.has(key.name) && !names.has(key.name);

  return (code) => {
    const edits: Edit[] = [];
    const methods: Edit[] = [];
    new Visitor({
      MethodDefinition(node) {
        if (!node.computed && node.kind !== 'set' && lacks(read, node.key)) methods.push([node, '']);
      },
      // Only switches go, since an object of other values may be a list that is walked without its keys.
      ObjectExpression({ properties }) {
        for (const [i, each] of properties.entries()) {
          const isSwitch =
            'key' in each && each.value.type === 'Literal' && typeof each.value.value === 'boolean';
          if (isSwitch && !each.computed && lacks(read, each.key))
            edits.push([{ start: each.start, end: properties[i + 1]?.start ?? each.end }, '']);
        }
      },
      // An optional member that nothing sets. The app's minifier then drops the branches that depend on it.
      MemberExpression(node) {
        const fits = code.slice(node.start, node.end).split('\n')[0].length >= NOTHING.length;
        if (fits && !node.computed && node.object.type === 'Identifier' && lacks(written, node.property))
          edits.push([node, NOTHING]);
      },
    }).visit(parseAst(code));
    return overwrite(code, [...edits, ...methods]);
  };
}
