// The effects pass's shaders. This module loads only for a scene that has beams or ambient occlusion.
import shader from '../generated/effects.ts';
import blurShader from '../generated/effects-blur.ts';
import * as bits from '../generated/layouts.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { allOf, type BindGroup, type Bindings, Program } from '../gpu/program.ts';

const BEAMS =
  bits.FEATURE_BEAMS | bits.FEATURE_SPOTS | bits.FEATURE_COOKIES | bits.FEATURE_TINT | bits.FEATURE_POLAR;

export interface EffectsPipelines extends Record<'beams' | 'occlusion' | 'both' | 'blur', GPURenderPipeline> {
  group: BindGroup;
  blurGroup: BindGroup;
}

export function createEffectsPipelines(
  gpu: Gpu,
  inputs: Bindings,
  format: GPUTextureFormat,
): Promise<EffectsPipelines> {
  const program = new Program(gpu, shader);
  const blur = new Program(gpu, blurShader);
  const targets = [{ format }];
  const sample = (label: string, FEATURES: number) =>
    program.renderPipeline({ label, vertex: {}, fragment: { targets, constants: { FEATURES } } });
  return allOf({
    beams: sample('beams', BEAMS),
    occlusion: sample('ambient occlusion', bits.FEATURE_AMBIENT_OCCLUSION),
    both: sample('beams and ambient occlusion', BEAMS | bits.FEATURE_AMBIENT_OCCLUSION),
    blur: blur.renderPipeline({ label: 'blur effects', vertex: {}, fragment: { targets } }),
    group: program.bindGroup(0, inputs),
    blurGroup: blur.bindGroup(0, inputs),
  });
}
