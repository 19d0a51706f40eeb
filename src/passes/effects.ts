// Beams and ambient occlusion: one half-size pass that samples sparsely, and one that blurs the pattern away.
// They and contact shadows read the surfaces' depth, from a single-sampled pass before them. With all three off there
// is no pass and no texture.
import { effectFeatures } from '../frame/features.ts';
import type { Plan } from '../frame/plan.ts';
import type { Quality } from '../frame/settings.ts';
import { FEATURE_AMBIENT_OCCLUSION, FEATURE_BEAMS } from '../generated/layouts.ts';
import type { Commands } from '../gpu/commands.ts';
import type { OnDemand } from '../gpu/on-demand.ts';
import type { BindGroup, Bindings } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { GpuTexture } from '../gpu/texture.ts';
import type { Scene } from '../scene/scene.ts';
import { EFFECTS_DEPTH_FORMAT } from './attachments.ts';
import type { DepthDraws } from './depth.ts';
import type { EffectsPipelines } from './effects-pipelines.ts';
import type { TargetPlan } from './surfaces.ts';

const FORMAT = 'rgba16float';

export class EffectsPass {
  /** One texel wide in a frame without effects, which is how shaders know. */
  readonly bindings: { effects: GpuTexture; sceneDepth: GpuTexture };
  readonly #depthDraws: DepthDraws;
  readonly #raw: GpuTexture;
  readonly #pipelines: OnDemand<EffectsPipelines>;
  #inUse: EffectsPipelines | undefined;

  constructor(stores: Stores, inputs: Bindings, depthDraws: DepthDraws) {
    const { gpu } = stores;
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.bindings = {
      effects: new GpuTexture(gpu, { label: 'effects', format: FORMAT, usage }),
      sceneDepth: new GpuTexture(gpu, { label: 'depth for effects', format: EFFECTS_DEPTH_FORMAT, usage }),
    };
    this.#depthDraws = depthDraws;
    this.#raw = new GpuTexture(gpu, { label: 'unblurred effects', format: FORMAT, usage });
    this.#pipelines = stores.onDemand('The code for beams and ambient occlusion', async () => {
      const { createEffectsPipelines } = await import('./effects-pipelines.ts');
      return createEffectsPipelines(gpu, { ...inputs, ...this.bindings, rawEffects: this.#raw }, FORMAT);
    });
  }

  /** Returns a promise only while the scene needs something that is still on its way. */
  load(scene: Scene, quality: Quality): Promise<void> | undefined {
    return effectFeatures(scene, quality) & (FEATURE_BEAMS | FEATURE_AMBIENT_OCCLUSION)
      ? this.#pipelines.load()
      : undefined;
  }

  prepare({ beams, ambientOcclusion, needsDepth }: Plan, width: number, height: number): void {
    this.bindings.sceneDepth.resize(needsDepth ? width : 1, needsDepth ? height : 1);
    this.#inUse = beams || ambientOcclusion ? this.#pipelines.get() : undefined;
    const halfWidth = this.#inUse ? Math.ceil(width / 2) : 1;
    const halfHeight = this.#inUse ? Math.ceil(height / 2) : 1;
    this.#raw.resize(halfWidth, halfHeight);
    this.bindings.effects.resize(halfWidth, halfHeight);
  }

  encode(commands: Commands, plan: Plan, target: TargetPlan): void {
    if (plan.needsDepth) this.#drawDepth(commands, target);
    if (!this.#inUse) return;
    const { beams, occlusion, both, blur, group, blurGroup } = this.#inUse;
    const withBeams = plan.ambientOcclusion ? both : beams;
    cover(commands, 'effects', this.#raw, plan.beams ? withBeams : occlusion, group, target);
    cover(commands, 'effects blur', this.bindings.effects, blur, blurGroup, target);
  }

  #drawDepth(commands: Commands, planned: TargetPlan): void {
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
