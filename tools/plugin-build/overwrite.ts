import type { ESTree } from 'vite';

export type Edit = [span: Pick<ESTree.Span, 'start' | 'end'>, text: string];

/**
 * Puts each text in the place of its span, padded with spaces. All else keeps its line and column, so a source map
 * holds. A text must fit in its span's first line. Where spans overlap, the later edit wins.
 */
export function overwrite(code: string, edits: readonly Edit[]): string {
  const characters = code.split('');
  for (const [{ start, end }, text] of edits)
    for (let i = start; i < end; i++) if (code[i] !== '\n') characters[i] = text[i - start] ?? ' ';
  return characters.join('');
}
