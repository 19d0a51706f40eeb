// Drops the members that the program has no use for, and shortens the names of the rest.
import { transformSync } from 'esbuild';
import type { Plugin, Rolldown } from 'vite';
import { flattenPrivateFields } from './private-fields.ts';
import { shortNamesOf } from './short-names.ts';
import { createPruner } from './unused-members.ts';

/** It works on the chunks, since only they show what is left of each module. */
export function shrinkMembers(internal: ReadonlySet<string>, atOnce: ReadonlySet<string>): Plugin {
  const mangleProps = new RegExp(`^(${[...internal].join('|')})$`);
  const survey = (chunks: Rolldown.RenderedChunk[]) => {
    const modules = chunks.flatMap((chunk) => Object.entries(chunk.modules));
    const program = modules.map(([, { code }]) => code ?? '');
    const first = program.filter((_, i) => atOnce.has(modules[i][0]));
    const mangleCache = Object.fromEntries(shortNamesOf(internal, program, first));
    return { prune: createPruner(program, internal), mangleCache };
  };
  let whole: ReturnType<typeof survey> | undefined;
  return {
    name: 'gloam:shrink-members',
    renderChunk(code, _chunk, _options, { chunks }) {
      whole ??= survey(Object.values(chunks));
      const { prune, mangleCache } = whole;
      return transformSync(flattenPrivateFields(prune(code)), { mangleProps, mangleCache, sourcemap: true });
    },
  };
}
