// Beams and ambient occlusion: one half-size pass that samples sparsely, and one that blurs the pattern away.
// They and contact shadows read the surfaces' depth, from a single-sampled pass before them. With all three off there
// is no pass and no texture.
import type { Plan } from '../../frame/plan.ts';
import blurShader from '../../generated/effects/blur.ts';
import shader from '../../generated/effects/sample.ts';
import * as bits from '../../generated/layouts.ts';
import type { Commands } from '../../gpu/commands.ts';
import type { Followed } from '../../gpu/linker.ts';
import { allOf, type BindGroup } from '../../gpu/program.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import { EFFECTS_DEPTH_FORMAT } from '../attachments.ts';
import type { TargetBatches } from '../batches.ts';
import type { DepthDraws } from '../depth.ts';
import type { PassContext, TechniquePass } from '../technique.ts';

export { EffectsPlanner as Planner } from '../../frame/effects/planner.ts';
export { part as wgsl } from '../../generated/effects/apply.ts';

const FORMAT = 'rgba16float';
const SAMPLED = bits.FEATURE_BEAMS | bits.FEATURE_AMBIENT_OCCLUSION;
const BEAMS = bits.FEATURE_BEAMS | bits.FEATURE_SPOTS | bits.FEATURE_COOKIES | bits.FEATURE_TINT;

type Pipelines<Name extends string> = Record<Name, GPURenderPipeline> & { group: BindGroup };

export async function createPass(context: PassContext): Promise<TechniquePass> {
  const pass = new EffectsPass(context);
  await pass.compile(context);
  return pass;
}

class EffectsPass implements TechniquePass {
  /** Each is one texel wide in a frame that has no use for it, which is how shaders know. */
  readonly bindings: Record<'effects' | 'rawEffects' | 'sceneDepth', GpuTexture>;
  readonly #depthDraws: DepthDraws;
  #sample!: Followed<Pipelines<'beams' | 'occlusion' | 'both'>>;
  #blur!: Pipelines<'blur'>;

  constructor({ stores: { gpu }, depth }: PassContext) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.bindings = {
      effects: new GpuTexture(gpu, { label: 'effects', format: FORMAT, usage }),
      rawEffects: new GpuTexture(gpu, { label: 'unblurred effects', format: FORMAT, usage }),
      sceneDepth: new GpuTexture(gpu, { label: 'depth for effects', format: EFFECTS_DEPTH_FORMAT, usage }),
    };
    this.#depthDraws = depth;
  }

  async compile({ linker }: PassContext): Promise<void> {
    Object.assign(linker.bindings, this.bindings);
    const targets = [{ format: FORMAT } as const];
    const blur = linker.link(blurShader, 0);
    this.#blur = {
      group: blur.group,
      blur: await blur.program.renderPipeline({ label: 'blur effects', vertex: {}, fragment: { targets } }),
    };
    // Beams take the shadows of other techniques.
    this.#sample = await linker.follow(shader, ({ program, group }) => {
      const sample = (label: string, FEATURES: number): Promise<GPURenderPipeline> =>
        program.renderPipeline({ label, vertex: {}, fragment: { targets, constants: { FEATURES } } });
      return allOf({
        group,
        beams: sample('beams', BEAMS),
        occlusion: sample('ambient occlusion', bits.FEATURE_AMBIENT_OCCLUSION),
        both: sample('beams and ambient occlusion', BEAMS | bits.FEATURE_AMBIENT_OCCLUSION),
      });
    });
  }

  prepare({ effects }: Plan, width: number, height: number): void {
    const { bindings } = this;
    bindings.sceneDepth.resize(effects ? width : 1, effects ? height : 1);
    const halfWidth = effects & SAMPLED ? Math.ceil(width / 2) : 1;
    const halfHeight = effects & SAMPLED ? Math.ceil(height / 2) : 1;
    bindings.rawEffects.resize(halfWidth, halfHeight);
    bindings.effects.resize(halfWidth, halfHeight);
  }

  encodeTarget(commands: Commands, { effects }: Plan, target: TargetBatches): void {
    if (effects) this.#drawDepth(commands, target);
    if (!(effects & SAMPLED)) return;
    const { beams, occlusion, both, group } = this.#sample.current;
    const withBeams = effects & bits.FEATURE_AMBIENT_OCCLUSION ? both : beams;
    const sample = effects & bits.FEATURE_BEAMS ? withBeams : occlusion;
    cover(commands, 'effects', this.bindings.rawEffects, sample, group, target);
    cover(commands, 'effects blur', this.bindings.effects, this.#blur.blur, this.#blur.group, target);
  }

  #drawDepth(commands: Commands, planned: TargetBatches): void {
    const { view, bytes } = this.bindings.sceneDepth;
    const { target, firstView } = planned;
    const pass = commands.renderPass(
      {
        label: 'effects depth',
        colorAttachments: [],
        depthStencilAttachment: { view, depthClearValue: 0, depthLoadOp: 'clear', depthStoreOp: 'store' },
      },
      0,
      bytes,
    );
    target.hiddenAreas?.encode(commands, pass, target, firstView, 'effectsDepth');
    this.#depthDraws.encode(commands, pass, 'effectsDepth', planned, 'opaque');
    pass.end();
  }
}

function cover(
  commands: Commands,
  label: string,
  output: GpuTexture,
  pipeline: GPURenderPipeline,
  group: BindGroup,
  { target, firstView }: TargetBatches,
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
