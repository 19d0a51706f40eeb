// Draws the tiles that the map plan found stale: still casters into the cache, then depth, then tints.
// Each page with something to draw has a pass of its own, so a frame with nothing stale has none.
import type { Square } from '../../frame/maps/atlas.ts';
import type { AtlasPlan } from '../../frame/maps/plan.ts';
import type { Plan } from '../../frame/plan.ts';
import type { FrameStats } from '../../frame/stats.ts';
import casterShader from '../../generated/maps/casters.ts';
import resetShader from '../../generated/maps/reset.ts';
import type { Commands } from '../../gpu/commands.ts';
import { allOf, type Bindable, type BindGroup, Program } from '../../gpu/program.ts';
import {
  type BatchRun,
  CULL_MODES,
  cullModeOf,
  POSITION_BUFFERS,
  SURFACE_BUFFERS,
} from '../../gpu/stores/draw-lists.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import type { TechniquePass } from '../technique.ts';
import { TileStore } from './tile-store.ts';

const DEPTH_FORMAT = 'depth32float';
const TINT_FORMAT = 'rgba16float';
const CLEAR_TINT = [1, 1, 1, 0];

interface Pipelines extends Record<'cutout' | 'tint' | 'clear' | 'clearTint' | 'restore', GPURenderPipeline> {
  /** By cull mode. */
  solid: GPURenderPipeline[];
}

/** One atlas's texture, and the batches of each of its redraws. */
class AtlasWork {
  readonly label: string;
  readonly texture: GpuTexture;
  readonly runs: BatchRun[] = [];
  pageViews: GPUTextureView[] = [];

  constructor({ gpu }: Stores, label: string, format: GPUTextureFormat) {
    this.label = label;
    this.texture = new GpuTexture(gpu, {
      label,
      format,
      usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING,
      viewDimension: '2d-array',
    });
  }

  prepare({ drawLists }: Stores, { atlas, redraws, redrawCount }: AtlasPlan): void {
    for (let r = 0; r < redrawCount; r++) {
      const { tile, casters, onlyFronts } = redraws[r];
      this.runs[r] ??= { first: 0, end: 0 };
      drawLists.open(this.runs[r]);
      for (let i = 0; i < casters.length; i++)
        drawLists.add(this.runs[r], casters[i], tile.index, cullModeOf(casters[i], !onlyFronts[i]));
    }

    const { pages } = atlas;
    if (!this.texture.resize(pages.width || 1, pages.height || 1, pages.count || 1)) return;
    this.pageViews = [];
    for (let page = 0; page < pages.count; page++) {
      const view = { label: this.label, dimension: '2d', baseArrayLayer: page } as const;
      this.pageViews.push(this.texture.texture.createView(view));
    }
  }
}

export class MapPass implements TechniquePass {
  readonly bindings: Record<string, Bindable>;
  readonly #stores: Stores;
  readonly #tiles: TileStore;
  readonly #cache: AtlasWork;
  readonly #depth: AtlasWork;
  readonly #tint: AtlasWork;
  readonly #pipelines: Pipelines;
  readonly #casterProgram: Program;
  readonly #casterGroup: BindGroup;
  /** The cache cannot be bound while it is drawn into, so its own pass binds the atlas in its place. */
  readonly #resetGroups: { cache: BindGroup; other: BindGroup };

  private constructor(stores: Stores, casters: Program, reset: Program, pipelines: Pipelines) {
    this.#stores = stores;
    this.#tiles = new TileStore(stores.gpu, stores.lights);
    this.#cache = new AtlasWork(stores, 'map cache', DEPTH_FORMAT);
    this.#depth = new AtlasWork(stores, 'maps', DEPTH_FORMAT);
    this.#tint = new AtlasWork(stores, 'tint maps', TINT_FORMAT);
    this.bindings = { ...this.#tiles.bindings, mapAtlas: this.#depth.texture, tintAtlas: this.#tint.texture };
    this.#pipelines = pipelines;
    this.#casterProgram = casters;
    this.#casterGroup = casters.bindGroup(0, { ...stores.bindings, ...this.bindings });
    const resetGroup = (mapCache: GpuTexture) => reset.bindGroup(0, { ...this.bindings, mapCache });
    this.#resetGroups = { cache: resetGroup(this.#depth.texture), other: resetGroup(this.#cache.texture) };
  }

  static async create(stores: Stores): Promise<MapPass> {
    const casters = new Program(stores.gpu, casterShader);
    const reset = new Program(stores.gpu, resetShader);
    return new MapPass(stores, casters, reset, await createPipelines(casters, reset));
  }

  prepare(plan: Plan): void {
    this.#tiles.write(plan);
    this.#cache.prepare(this.#stores, plan.maps.cache);
    this.#depth.prepare(this.#stores, plan.maps.depth);
    this.#tint.prepare(this.#stores, plan.maps.tint);
  }

  encode(commands: Commands, { maps }: Plan): void {
    this.#encodeAtlas(commands, this.#cache, maps.cache);
    this.#encodeAtlas(commands, this.#depth, maps.depth);
    this.#encodeAtlas(commands, this.#tint, maps.tint);
  }

  collect(stats: FrameStats, { maps }: Plan): void {
    stats.mapTriangles = maps.triangles;
    for (const { texture } of [this.#cache, this.#depth, this.#tint])
      if (texture.texture.width > 1) stats.mapBytes += texture.bytes;
  }

  #encodeAtlas(commands: Commands, work: AtlasWork, planned: AtlasPlan): void {
    for (let page = 0; planned.drawnPages >> page; page++)
      if (planned.drawnPages & (1 << page)) this.#encodePage(commands, work, planned, page);
  }

  #encodePage(commands: Commands, work: AtlasWork, planned: AtlasPlan, page: number): void {
    const { label, pageViews } = work;
    const view = pageViews[page];
    const bytes = work.texture.bytes / pageViews.length;
    const fresh = !(planned.keptPages & (1 << page));
    const loadOp = fresh ? 'clear' : 'load';
    const isTint = work === this.#tint;
    const pass = commands.renderPass(
      isTint
        ? { label, colorAttachments: [{ view, loadOp, clearValue: CLEAR_TINT, storeOp: 'store' }] }
        : {
            label,
            colorAttachments: [],
            depthStencilAttachment: { view, depthLoadOp: loadOp, depthClearValue: 0, depthStoreOp: 'store' },
          },
      fresh ? 0 : bytes,
      bytes,
    );

    const { clear, clearTint, restore } = this.#pipelines;
    pass.setBindGroup(0, (work === this.#cache ? this.#resetGroups.cache : this.#resetGroups.other).current);
    for (let i = 0; i < planned.redrawCount; i++) {
      const { tile, square, restores } = planned.redraws[i];
      if (square.page !== page || (fresh && !restores)) continue;
      setSquare(pass, square);
      pass.setPipeline(restores ? restore : isTint ? clearTint : clear);
      commands.draw(3, 1, 0, tile.index);
    }
    this.#drawCasters(commands, pass, work, planned, page);
    pass.end();
  }

  #drawCasters(
    commands: Commands,
    pass: GPURenderPassEncoder,
    work: AtlasWork,
    planned: AtlasPlan,
    page: number,
  ): void {
    const { drawLists, materials } = this.#stores;
    const { solid, cutout, tint } = this.#pipelines;
    let current: GPURenderPipeline | null = null;
    drawLists.bind(pass);
    pass.setBindGroup(0, this.#casterGroup.current);
    for (let i = 0; i < planned.redrawCount; i++) {
      const { square } = planned.redraws[i];
      const { first, end } = work.runs[i];
      if (square.page !== page || first === end) continue;
      setSquare(pass, square);
      for (let b = first; b < end; b++) {
        const batch = drawLists.batches[b];
        const textured = work === this.#tint ? tint : batch.item.alphaMode === 'mask' ? cutout : null;
        const pipeline = textured ?? solid[batch.cullMode];
        if (textured || !current)
          pass.setBindGroup(1, materials.texturesOf(batch.item).group(this.#casterProgram));
        if (pipeline !== current) pass.setPipeline(pipeline);
        current = pipeline;
        drawLists.draw(commands, batch);
      }
    }
  }
}

function setSquare(pass: GPURenderPassEncoder, { x, y, size }: Square): void {
  pass.setViewport(x, y, size, size, 0, 1);
  pass.setScissorRect(x, y, size, size);
}

function createPipelines(casters: Program, reset: Program): Promise<Pipelines> {
  const nearest: GPUDepthStencilState = {
    format: DEPTH_FORMAT,
    depthWriteEnabled: true,
    depthCompare: 'greater',
  };
  const overwrite: GPUDepthStencilState = { ...nearest, depthCompare: 'always' };
  const textured = { entryPoint: 'texturedVertex', buffers: SURFACE_BUFFERS };
  const blend: GPUBlendState = {
    color: { srcFactor: 'dst', dstFactor: 'zero' },
    alpha: { operation: 'max', srcFactor: 'one', dstFactor: 'one' },
  };
  return allOf({
    solid: Promise.all(
      CULL_MODES.map((cullMode) =>
        casters.renderPipeline({
          label: 'solid casters',
          vertex: { entryPoint: 'solidVertex', buffers: POSITION_BUFFERS },
          primitive: { cullMode },
          depthStencil: nearest,
        }),
      ),
    ),
    cutout: casters.renderPipeline({
      label: 'cut-out casters',
      vertex: textured,
      fragment: { entryPoint: 'cutoutFragment', targets: [] },
      depthStencil: nearest,
    }),
    tint: casters.renderPipeline({
      label: 'translucent casters',
      vertex: textured,
      fragment: { entryPoint: 'tintFragment', targets: [{ format: TINT_FORMAT, blend }] },
    }),
    clear: reset.renderPipeline({ label: 'clear a tile', vertex: {}, depthStencil: overwrite }),
    restore: reset.renderPipeline({
      label: 'restore a tile',
      vertex: {},
      fragment: { entryPoint: 'restoreFragment', targets: [] },
      depthStencil: overwrite,
    }),
    clearTint: reset.renderPipeline({
      label: 'clear a tint tile',
      vertex: {},
      fragment: { entryPoint: 'clearTintFragment', targets: [{ format: TINT_FORMAT }] },
    }),
  });
}
