// Beams and ambient occlusion: one half-size pass that samples sparsely, and one that blurs the pattern away.
// With both off there is no pass and no texture.
import type { Plan } from '../frame/plan.ts';
import shader from '../generated/effects.ts';
import blurShader from '../generated/effects-blur.ts';
import * as bits from '../generated/layouts.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { allOf, type BindGroup, type Bindings, Program } from '../gpu/program.ts';
import { GpuTexture } from '../gpu/texture.ts';
import type { TargetPlan } from './surfaces.ts';

const FORMAT = 'rgba16float';
const BEAMS =
  bits.FEATURE_BEAMS | bits.FEATURE_SPOTS | bits.FEATURE_COOKIES | bits.FEATURE_TINT | bits.FEATURE_POLAR;

type Pipelines = Record<'beams' | 'occlusion' | 'both' | 'blur', GPURenderPipeline>;

export class EffectsPass {
  readonly bindings: { effects: GpuTexture };
  readonly #raw: GpuTexture;
  readonly #pipelines: Pipelines;
  readonly #group: BindGroup;
  readonly #blurGroup: BindGroup;
  #pipeline: GPURenderPipeline | null = null;

  private constructor(gpu: Gpu, inputs: Bindings, program: Program, blur: Program, pipelines: Pipelines) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.bindings = { effects: new GpuTexture(gpu, { label: 'effects', format: FORMAT, usage }) };
    this.#raw = new GpuTexture(gpu, { label: 'unblurred effects', format: FORMAT, usage });
    this.#pipelines = pipelines;
    this.#group = program.bindGroup(0, inputs);
    this.#blurGroup = blur.bindGroup(0, { ...inputs, rawEffects: this.#raw });
  }

  static async create(gpu: Gpu, inputs: Bindings): Promise<EffectsPass> {
    const program = new Program(gpu, shader);
    const blur = new Program(gpu, blurShader);
    const targets = [{ format: FORMAT } as const];
    const sample = (label: string, FEATURES: number) =>
      program.renderPipeline({ label, vertex: {}, fragment: { targets, constants: { FEATURES } } });
    const pipelines = await allOf({
      beams: sample('beams', BEAMS),
      occlusion: sample('ambient occlusion', bits.FEATURE_AMBIENT_OCCLUSION),
      both: sample('beams and ambient occlusion', BEAMS | bits.FEATURE_AMBIENT_OCCLUSION),
      blur: blur.renderPipeline({ label: 'blur effects', vertex: {}, fragment: { targets } }),
    });
    return new EffectsPass(gpu, inputs, program, blur, pipelines);
  }

  prepare(plan: Plan, width: number, height: number): void {
    const { beams, occlusion, both } = this.#pipelines;
    this.#pipeline = plan.beams
      ? plan.ambientOcclusion
        ? both
        : beams
      : plan.ambientOcclusion
        ? occlusion
        : null;
    const halfWidth = this.#pipeline ? Math.ceil(width / 2) : 1;
    const halfHeight = this.#pipeline ? Math.ceil(height / 2) : 1;
    this.#raw.resize(halfWidth, halfHeight);
    this.bindings.effects.resize(halfWidth, halfHeight);
  }

  encode(commands: Commands, target: TargetPlan): void {
    if (!this.#pipeline) return;
    cover(commands, 'effects', this.#raw, this.#pipeline, this.#group, target);
    cover(commands, 'effects blur', this.bindings.effects, this.#pipelines.blur, this.#blurGroup, target);
  }
}

function cover(
  commands: Commands,
  label: string,
  output: GpuTexture,
  pipeline: GPURenderPipeline,
  group: BindGroup,
  { target, firstView }: TargetPlan,
): void {
  const pass = commands.renderPass(
    { label, colorAttachments: [{ view: output.view, loadOp: 'clear', storeOp: 'store' }] },
    0,
    output.bytes,
  );
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group.current);
  for (let i = 0; i < target.views.length; i++) {
    const { x, y, width, height } = target.views[i].viewport;
    const left = Math.ceil(x / 2);
    const top = Math.ceil(y / 2);
    pass.setScissorRect(left, top, Math.ceil((x + width) / 2) - left, Math.ceil((y + height) / 2) - top);
    commands.draw(3, 1, 0, firstView + i);
  }
  pass.end();
}
