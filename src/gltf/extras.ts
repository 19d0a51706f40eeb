// What a file can say of shadows in `extras`, which Blender fills from custom properties. Other programs keep things
// of their own there, so nothing in them is an error.
import type { NodeDescription } from './description.ts';
import type { Job } from './job.ts';
import { type Json, quote } from './json.ts';

export type ShadowFlags = Pick<NodeDescription, 'castShadow' | 'receiveShadow'>;

/** Custom properties were numbers before they could be true or false. */
const TRUTHS = new Map<unknown, boolean>([
  [true, true],
  [1, true],
  ['true', true],
  [false, false],
  [0, false],
  ['false', false],
]);

/** From the first of the owners that has it. */
export function readFlag(key: string, owners: readonly (Json | undefined)[], job: Job): boolean | undefined {
  const owner = owners.find((each) => each?.extra(key) !== undefined);
  const flag = TRUTHS.get(owner?.extra(key));
  if (owner && flag === undefined)
    job.warn(`extras.${key} of ${owner.label} was ignored: it must be true or false.`);
  return flag;
}

export function readShadowFlags(
  owners: readonly (Json | undefined)[],
  inherited: ShadowFlags,
  job: Job,
): ShadowFlags {
  return {
    castShadow: readFlag('castShadow', owners, job) ?? inherited.castShadow,
    receiveShadow: readFlag('receiveShadow', owners, job) ?? inherited.receiveShadow,
  };
}

/** The index of the node that a light's `extras` name as its holder, or null if they say that it has none. */
export function readHolder(
  owners: readonly Json[],
  nodes: readonly NodeDescription[],
  job: Job,
): number | null | undefined {
  const owner = owners.find((each) => each.extra('holder') !== undefined);
  const name = owner?.extra('holder');
  if (!owner) return undefined;
  if (name === '' || TRUTHS.get(name) === false) return null;
  const index = nodes.findIndex((node) => node.name === name);
  if (index >= 0) return index;
  const problem =
    typeof name === 'string' ? `no node is named ${quote(name)}` : "it must be a node's name, or false";
  job.warn(`extras.holder of ${owner.label} was ignored: ${problem}.`);
  return undefined;
}
