// Which modules the two plug-in entries reach. A module goes by its path from src/, with no extension.
import { posix } from 'node:path';

export const PLUG_INS = ['three-webgl', 'three-webgpu'] as const;
export const STATIC_IMPORT = / from ["'](\.[^"']+)\.[jt]s["'];$/gm;
export const DYNAMIC_IMPORT = /\bimport\(["'](\.[^"']+)\.[jt]s["']\)/g;

/** Gives a module's text. */
export type Read = (module: string) => string;

export function importsOf(module: string, read: Read, pattern: RegExp): string[] {
  return [...read(module).matchAll(pattern)].map(([, target]) => posix.join(module, '..', target));
}

/** These entries, and all that they import in these ways. */
export function modulesOf(entries: readonly string[], read: Read, ...patterns: RegExp[]): string[] {
  const reached = new Set(entries.map((name) => `${name}/index`));
  for (const module of reached)
    for (const target of patterns.flatMap((pattern) => importsOf(module, read, pattern))) reached.add(target);
  return [...reached];
}
