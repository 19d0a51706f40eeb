// Gives private fields plain one-letter names, which need neither a `#` nor a declaration. Private methods stay as
// they are, so that an app's minifier can still drop those that nothing calls.
import { type ESTree, parseAst, Visitor } from 'vite';
import { type Edit, overwrite } from './overwrite.ts';

/** Every class uses the same few, so that classes compress together. No other property is given one of them. */
export const FIELD_LETTERS: readonly string[] = [...'etnriaos'];

export function flattenPrivateFields(code: string): string {
  const classes: ESTree.Class[] = [];
  const mentions: ESTree.PrivateIdentifier[] = [];
  new Visitor({
    ClassDeclaration: (node) => void classes.push(node),
    ClassExpression: (node) => void classes.push(node),
    PrivateIdentifier: (node) => void mentions.push(node),
  }).visit(parseAst(code));

  const edits: Edit[] = [];
  for (const { superClass, body } of classes) {
    const isInside = ({ start }: ESTree.Span): boolean => start > body.start && start < body.end;
    // Plain names would meet those of a base class, and a class within this one may have the same private ones.
    if (superClass || classes.some(isInside)) continue;
    const fields = body.body.flatMap((field) =>
      field.type === 'PropertyDefinition' && field.key.type === 'PrivateIdentifier'
        ? { field, name: field.key.name }
        : [],
    );
    const inside = mentions.filter(isInside);
    for (const [i, { field, name }] of fields.slice(0, FIELD_LETTERS.length).entries()) {
      for (const mention of inside) if (mention.name === name) edits.push([mention, FIELD_LETTERS[i]]);
      if (!field.value) edits.push([field, '']);
    }
  }
  return overwrite(code, edits);
}
