// The attachments of each kind of pass that surfaces are drawn in. A pipeline belongs to one kind.
import type { Gpu } from '../gpu/gpu.ts';

/** A byte a sample serves eight lights. The wide mask is used only in frames that have more. */
export const MASK_FORMATS = { mask: 'r8unorm', wideMask: 'rgba8unorm' } as const;
export const TAG_FORMAT = 'r8unorm';
export const EFFECTS_DEPTH_FORMAT = 'depth32float';

export type MaskKind = keyof typeof MASK_FORMATS;
export type PassKind = 'picture' | MaskKind | 'effectsDepth';
export type StencilKind = Exclude<PassKind, 'effectsDepth'>;
export const PASS_KINDS: readonly PassKind[] = ['picture', 'mask', 'wideMask', 'effectsDepth'];

export interface Attachments {
  /** With nothing written to them. A pipeline that does write replaces one. */
  readonly targets: GPUColorTargetState[];
  readonly depthFormat: GPUTextureFormat;
  readonly samples: number;
}

export function attachmentsOf({ colorFormat, depthFormat, samples }: Gpu, kind: PassKind): Attachments {
  if (kind === 'effectsDepth') return { targets: [], depthFormat: EFFECTS_DEPTH_FORMAT, samples: 1 };
  const formats: GPUTextureFormat[] = [kind === 'picture' ? colorFormat : MASK_FORMATS[kind]];
  // Tags tell the samples of one pixel apart.
  if (kind !== 'picture' && samples > 1) formats.push(TAG_FORMAT);
  return { targets: formats.map((format) => ({ format, writeMask: 0 })), depthFormat, samples };
}

/** Makes something for each of these kinds of pass. */
export async function byPassKind<Kind extends PassKind, T>(
  gpu: Gpu,
  kinds: readonly Kind[],
  create: (attachments: Attachments, kind: Kind) => Promise<T>,
): Promise<Record<Kind, T>> {
  const entries = kinds.map(async (kind) => [kind, await create(attachmentsOf(gpu, kind), kind)]);
  return Object.fromEntries(await Promise.all(entries));
}
