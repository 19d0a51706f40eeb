// Draws a scene's volumes once more, small, and lists every fragment with the light and the caster that drew it.

import type { Light, Mesh, Scene, Vec3, View } from 'gloam';
import { assignByRank } from '../../src/frame/assign-by-rank.ts';
import type { Plan } from '../../src/frame/plan.ts';
import { Planner } from '../../src/frame/planner.ts';
import type { FrameSettings } from '../../src/frame/settings.ts';
import { createFrameStats } from '../../src/frame/stats.ts';
import { visibleMetres } from '../../src/frame/visible-metres.ts';
import {
  CensusLayout,
  CLUSTER_CASTER_SHIFT,
  CountedFragmentLayout as Layout,
  LISTS_PER_LIGHT,
} from '../../src/generated/layouts.ts';
import shader from '../../src/generated/volumes/census.ts';
import { GpuBuffer } from '../../src/gpu/buffer.ts';
import type { Commands } from '../../src/gpu/commands.ts';
import { OPTIONAL_FEATURES, requestDevice } from '../../src/gpu/device.ts';
import { Gpu } from '../../src/gpu/gpu.ts';
import { type BindGroup, Program } from '../../src/gpu/program.ts';
import { GpuTexture } from '../../src/gpu/texture.ts';
import { Painter } from '../../src/painter.ts';
import { Backend, type Output } from '../../src/passes/backend.ts';
import { setScissor } from '../../src/passes/batches.ts';
import { DeformPass } from '../../src/passes/deform.ts';

const FORMAT = 'r8unorm';
/** Enough for 250 in each pixel of a picture 64 square. */
const CAPACITY = 2 ** 20;

export interface Fragment {
  light: Light;
  caster: Mesh;
  /** The sight line through its pixel, which is one unit long along the view's axis, and how far along that it lies. */
  eye: Vec3;
  ray: Vec3;
  metres: number;
}

export class Census implements Output {
  readonly painter: Painter;
  readonly #list: GpuBuffer;
  readonly #target: GpuTexture;
  readonly #pipeline: GPURenderPipeline;
  readonly #groups: BindGroup[];

  private constructor(painter: Painter, program: Program, pipeline: GPURenderPipeline) {
    const { gpu, backend } = painter;
    this.painter = painter;
    this.#list = new GpuBuffer(
      gpu,
      'census',
      GPUBufferUsage.STORAGE,
      (CensusLayout.list + CAPACITY * Layout.WORDS) * 4,
    );
    this.#target = new GpuTexture(gpu, {
      label: 'census',
      format: FORMAT,
      usage: GPUTextureUsage.RENDER_ATTACHMENT,
    });
    this.#pipeline = pipeline;
    this.#groups = [
      program.bindGroup(0, { ...backend.stores.bindings, census: this.#list }),
      backend.stores.frame.viewGroups(program)[0],
    ];
  }

  /** It has a device of its own, and draws no picture. */
  static async create(): Promise<Census> {
    const gpu = new Gpu(await requestDevice(OPTIONAL_FEATURES), { colorFormat: FORMAT, samples: 1 });
    const stats = createFrameStats();
    const backend = await Backend.create(gpu, ['mask'], stats, console.error);
    const program = new Program(gpu, shader);
    const pipeline = await program.renderPipeline({
      label: 'census',
      vertex: { entryPoint: 'countedVertex' },
      fragment: { targets: [{ format: FORMAT, writeMask: 0 }] },
    });
    backend.deform = await DeformPass.create(backend.stores);
    const painter = new Painter(backend, Planner, stats);
    painter.planner.assign = assignByRank;
    painter.planner.reachMetres = (planned, { exposure }: Scene) =>
      visibleMetres(planned, exposure, painter.plan.settings);
    return new Census(painter, program, pipeline);
  }

  /** Returns how many fragments there are, and an even sample of them. The view must fill its target. */
  async take(
    scene: Scene,
    view: View,
    settings: FrameSettings,
    sampleSize: number,
  ): Promise<{ count: number; sample: Fragment[] }> {
    const { width, height } = view.viewport;
    this.#target.resize(width, height);
    this.#list.write(0, new Uint32Array(1));
    // Only a list that has overflowed knows where each of its vertices came from.
    const optimisations = { ...settings.optimisations, compactLists: false, softwareWorkarounds: false };
    this.painter.paint(
      scene,
      [{ views: [view], width, height, color: this.#target.view }],
      { ...settings, optimisations },
      this,
    );

    const words = await this.#read();
    const count = words[CensusLayout.count];
    const listed = Math.min(count, CAPACITY);
    const length = Math.min(listed, sampleSize);
    const wordOf = (i: number): number =>
      CensusLayout.list + Math.floor(((i + 0.5) * listed) / length) * Layout.WORDS;
    return { count, sample: Array.from({ length }, (_, i) => decode(words, wordOf(i), this.painter.plan)) };
  }

  prepare(): void {}

  encode(commands: Commands, { volumes }: Plan): void {
    const colorAttachments = [{ view: this.#target.view, loadOp: 'clear', storeOp: 'discard' } as const];
    const pass = commands.renderPass({ label: 'census', colorAttachments }, 0, 0);
    for (const [index, group] of this.#groups.entries()) pass.setBindGroup(index, group.current);
    const pipelines = { finished: this.#pipeline, overflow: this.#pipeline };
    for (const { planned, scissors } of volumes.lights) {
      setScissor(pass, scissors[0]);
      for (let list = 0; list < LISTS_PER_LIGHT; list++)
        this.painter.backend.volumes.silhouettes.draw(commands, pass, pipelines, planned.index, list);
    }
    pass.end();
  }

  dispose(): void {
    this.painter.gpu.destroy();
  }

  async #read(): Promise<Uint32Array> {
    const { device } = this.painter.gpu;
    const size = this.#list.bytes;
    const copy = device.createBuffer({
      label: 'census',
      size,
      usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
    });
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(this.#list.buffer, 0, copy, 0, size);
    device.queue.submit([encoder.finish()]);
    await copy.mapAsync(GPUMapMode.READ);
    const words = new Uint32Array(copy.getMappedRange().slice(0));
    copy.destroy();
    return words;
  }
}

function decode(words: Uint32Array, word: number, { volumes, viewer }: Plan): Fragment {
  const [x, y, depth] = new Float32Array(words.buffer, (word + Layout.pixel) * 4, 3);
  const [{ rayFromNdc: m, position, nearMetres, viewport }] = viewer.eyes;
  const [u, v] = [(2 * x) / viewport.width - 1, 1 - (2 * y) / viewport.height];
  const state = words[word + Layout.state];
  const { item, light } = volumes.casters[state >>> CLUSTER_CASTER_SHIFT];
  return {
    light: light.light as Light,
    caster: item.node,
    eye: [...position],
    ray: [0, 1, 2].map((i) => m[i] * u + m[3 + i] * v + m[6 + i]) as Vec3,
    metres: nearMetres / depth,
  };
}
