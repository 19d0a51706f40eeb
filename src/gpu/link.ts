// Joins the parts that tools/shaders.ts makes of .wgsl files, and finds the bindings that the result uses.
import type { ShaderSource } from './program.ts';

/** One .wgsl file. */
export interface Part {
  code: string;
  includes: readonly Part[];
  /** Those that it declares. A layout says what kind of resource it is. */
  bindings: readonly [name: string, group: number, binding: number, layout: object][];
}

/** The bindings, overrides and stubs' functions that some function reaches. */
type Reads = readonly string[];

/** A part that takes the place of a stub: a file whose functions do nothing, and which shaders include. */
export interface Replacement extends Part {
  stub: Part;
  /** For each of the stub's functions. */
  reads: Readonly<Record<string, Reads>>;
}

export interface Shader {
  label: string;
  part: Part;
  /** A stage's only entry point goes by the stage's name, since pipelines need not name it. */
  entryPoints: readonly [name: string, stage: GPUShaderStageFlags, reads: Reads][];
}

/** The result can be linked again. It then starts afresh, from its stubs. */
export function link(shader: Shader, replacements: readonly Replacement[] = []): Shader & ShaderSource {
  const standIn = (part: Part): Part => replacements.find(({ stub }) => stub === part) ?? part;
  const parts = new Set([shader.part]);
  for (const { includes } of parts) for (const part of includes) parts.add(standIn(part));

  const stages: Record<string, GPUShaderStageFlags> = {};
  const overrides: ShaderSource['overrides'] = {};
  for (const [entryPoint, stage, reads] of shader.entryPoints) {
    const names = new Set(reads);
    for (const name of names) {
      stages[name] |= stage;
      for (const { reads } of replacements) for (const next of reads[name] ?? []) names.add(next);
    }
    // The other names do no harm there, since no override shares one.
    overrides[entryPoint] = [...names];
  }
  return {
    ...shader,
    code: [...parts].map(({ code }) => code).join(''),
    bindings: [...parts]
      .flatMap(({ bindings }) => bindings)
      .filter(([name]) => stages[name])
      .map(([name, group, binding, layout]) => ({
        name,
        group,
        entry: { ...layout, binding, visibility: stages[name] },
      })),
    overrides,
  };
}
