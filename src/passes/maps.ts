// Draws the tiles that the map plan found stale: still casters into the cache, then depth, then tints.
// Each page with something to draw has a pass of its own, so a frame with nothing stale has none.
import type { Emitter } from '../frame/emitter.ts';
import type { Item } from '../frame/item.ts';
import type { Atlas, Square } from '../frame/maps/atlas.ts';
import { showsOnlyFronts } from '../frame/maps/local-views.ts';
import type { MapPlan } from '../frame/maps/map-plan.ts';
import type { Tile } from '../frame/maps/tile.ts';
import type { Plan } from '../frame/plan.ts';
import type { FrameStats } from '../frame/stats.ts';
import casterShader from '../generated/map-casters.ts';
import resetShader from '../generated/map-reset.ts';
import type { Commands } from '../gpu/commands.ts';
import { allOf, type Bindable, type BindGroup, Program } from '../gpu/program.ts';
import {
  type BatchRun,
  CULL_MODES,
  cullModeOf,
  POSITION_BUFFERS,
  SURFACE_BUFFERS,
} from '../gpu/stores/draw-lists.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { TileStore } from '../gpu/stores/tile-store.ts';
import { GpuTexture } from '../gpu/texture.ts';

const DEPTH_FORMAT = 'depth32float';
const TINT_FORMAT = 'rgba16float';
const CLEAR_TINT = [1, 1, 1, 0];

interface Pipelines extends Record<'cutout' | 'tint' | 'clear' | 'clearTint' | 'restore', GPURenderPipeline> {
  /** By cull mode. */
  solid: GPURenderPipeline[];
}

interface TileDraw extends BatchRun {
  tile: Tile;
  square: Square;
}

/** One atlas's share of a frame. */
class AtlasWork {
  readonly label: string;
  readonly texture: GpuTexture;
  readonly draws: TileDraw[] = [];
  count = 0;
  /** A bit for each page that is drawn, and for each that must be loaded first. */
  drawnPages = 0;
  keptPages = 0;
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

  reset({ pages }: Atlas, restructured: boolean): void {
    // Spare draws would hold on to casters that have left the scene.
    if (restructured) this.draws.length = 0;
    this.count = this.drawnPages = 0;
    if (!this.texture.resize(pages.width || 1, pages.height || 1, pages.count || 1)) return;
    this.pageViews = [];
    for (let page = 0; page < pages.count; page++) {
      const view = { label: this.label, dimension: '2d', baseArrayLayer: page } as const;
      this.pageViews.push(this.texture.texture.createView(view));
    }
  }

  findKept(maps: MapPlan, atlas: Atlas): void {
    if (this.count > 0) this.keptPages = maps.keptPages(atlas);
  }
}

export class MapPass {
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
  #triangles = 0;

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
    const { maps, inventory, settings } = plan;
    this.#tiles.write(plan);
    this.#cache.reset(maps.cacheAtlas, inventory.restructured);
    this.#depth.reset(maps.depthAtlas, inventory.restructured);
    this.#tint.reset(maps.tintAtlas, inventory.restructured);
    this.#triangles = 0;
    for (const light of maps.active) {
      const emitter = settings.optimisations.sealedParts ? light.planned.emitter : null;
      for (const set of light.sets) {
        for (const tile of set.tiles) {
          if (tile.cacheStale && tile.cacheSquare)
            this.#list(this.#cache, tile, tile.cacheSquare, tile.stillCasters, emitter);
          if (tile.action !== 'keep')
            this.#list(
              set === light.tint ? this.#tint : this.#depth,
              tile,
              tile.square,
              tile.casters,
              emitter,
            );
        }
      }
    }
    this.#cache.findKept(maps, maps.cacheAtlas);
    this.#depth.findKept(maps, maps.depthAtlas);
    this.#tint.findKept(maps, maps.tintAtlas);
  }

  encode(commands: Commands): void {
    this.#encodeAtlas(commands, this.#cache);
    this.#encodeAtlas(commands, this.#depth);
    this.#encodeAtlas(commands, this.#tint);
  }

  collect(stats: FrameStats): void {
    stats.mapTriangles = this.#triangles;
    stats.mapBytes = 0;
    for (const { texture } of [this.#cache, this.#depth, this.#tint])
      if (texture.texture.width > 1) stats.mapBytes += texture.bytes;
  }

  #list(work: AtlasWork, tile: Tile, square: Square, casters: readonly Item[], light: Emitter | null): void {
    const { drawLists } = this.#stores;
    work.draws[work.count] ??= { tile, square, first: 0, end: 0 };
    const draw = work.draws[work.count++];
    draw.tile = tile;
    draw.square = square;
    work.drawnPages |= 1 << square.page;
    drawLists.open(draw);
    for (let i = 0; i < casters.length; i++) {
      const bothSides = !light || !showsOnlyFronts(casters[i], light);
      drawLists.add(draw, casters[i], tile.index, cullModeOf(casters[i], bothSides));
      this.#triangles += casters[i].prepared.indices.length / 3;
    }
  }

  #encodeAtlas(commands: Commands, work: AtlasWork): void {
    for (let page = 0; work.drawnPages >> page; page++)
      if (work.drawnPages & (1 << page)) this.#encodePage(commands, work, page);
  }

  #encodePage(commands: Commands, work: AtlasWork, page: number): void {
    const { label, pageViews } = work;
    const view = pageViews[page];
    const bytes = work.texture.bytes / pageViews.length;
    const fresh = !(work.keptPages & (1 << page));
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
    for (let i = 0; i < work.count; i++) {
      const { tile, square } = work.draws[i];
      const restores = work === this.#depth && tile.action === 'restore';
      if (square.page !== page || (fresh && !restores)) continue;
      setSquare(pass, square);
      pass.setPipeline(restores ? restore : isTint ? clearTint : clear);
      commands.draw(3, 1, 0, tile.index);
    }
    this.#drawCasters(commands, pass, work, page);
    pass.end();
  }

  #drawCasters(commands: Commands, pass: GPURenderPassEncoder, work: AtlasWork, page: number): void {
    const { drawLists, materials } = this.#stores;
    const { solid, cutout, tint } = this.#pipelines;
    let current: GPURenderPipeline | null = null;
    drawLists.bind(pass);
    pass.setBindGroup(0, this.#casterGroup.current);
    for (let i = 0; i < work.count; i++) {
      const { square, first, end } = work.draws[i];
      if (square.page !== page || first === end) continue;
      setSquare(pass, square);
      for (let b = first; b < end; b++) {
        const batch = drawLists.batches[b];
        const textured = work === this.#tint ? tint : batch.item.alphaMode === 'mask' ? cutout : null;
        const pipeline = textured ?? solid[batch.cullMode];
        if (textured || !current)
          pass.setBindGroup(1, materials.records[batch.item.slot].textures.group(this.#casterProgram));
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
