// Draws the tiles that the map plan found stale: still casters into the cache, then depth, then tints.
// Each page with something to draw has a pass of its own, so a frame with nothing stale has none.
import type { Square } from '../../frame/maps/atlas.ts';
import type { AtlasPlan } from '../../frame/maps/plan.ts';
import type { Plan } from '../../frame/plan.ts';
import type { FrameStats } from '../../frame/stats.ts';
import resetShader from '../../generated/maps/reset.ts';
import type { Commands } from '../../gpu/commands.ts';
import { allOf, type Bindable, type BindGroup, Program } from '../../gpu/program.ts';
import type { BatchRun } from '../../gpu/stores/draw-lists.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import { GpuTexture } from '../../gpu/texture.ts';
import type { TechniquePass } from '../technique.ts';
import { CasterDraws, DEPTH_FORMAT, TINT_FORMAT } from './caster-draws.ts';
import { TileStore } from './tile-store.ts';

const CLEAR_TINT = [1, 1, 1, 0];

type Pipelines = Record<'clear' | 'clearTint' | 'restore', GPURenderPipeline>;

/** One atlas's texture, and the batches of each of its redraws. */
class AtlasWork {
  readonly label: string;
  readonly texture: GpuTexture;
  readonly runs: BatchRun[] = [];

  constructor({ gpu }: Stores, label: string, format: GPUTextureFormat) {
    this.label = label;
    this.texture = new GpuTexture(gpu, {
      label,
      format,
      usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING,
      viewDimension: '2d-array',
    });
  }

  prepare(draws: CasterDraws, { atlas, redraws, redrawCount }: AtlasPlan): void {
    for (let r = 0; r < redrawCount; r++) {
      const { tile, casters, onlyFronts } = redraws[r];
      this.runs[r] ??= { first: 0, end: 0 };
      draws.list(this.runs[r], tile.index, casters, onlyFronts);
    }

    const { pages } = atlas;
    this.texture.resize(pages.width || 1, pages.height || 1, pages.count || 1);
  }
}

export class MapPass implements TechniquePass {
  readonly bindings: Record<string, Bindable>;
  readonly #tiles: TileStore;
  readonly #cache: AtlasWork;
  readonly #depth: AtlasWork;
  readonly #tint: AtlasWork;
  readonly #pipelines: Pipelines;
  readonly #casters: CasterDraws;
  /** The cache cannot be bound while it is drawn into, so its own pass binds the atlas in its place. */
  readonly #resetGroups: { cache: BindGroup; other: BindGroup };

  private constructor(
    stores: Stores,
    tiles: TileStore,
    casters: CasterDraws,
    reset: Program,
    pipelines: Pipelines,
  ) {
    this.#tiles = tiles;
    this.#cache = new AtlasWork(stores, 'map cache', DEPTH_FORMAT);
    this.#depth = new AtlasWork(stores, 'maps', DEPTH_FORMAT);
    this.#tint = new AtlasWork(stores, 'tint maps', TINT_FORMAT);
    this.bindings = { ...this.#tiles.bindings, mapAtlas: this.#depth.texture, tintAtlas: this.#tint.texture };
    this.#pipelines = pipelines;
    this.#casters = casters;
    const resetGroup = (mapCache: GpuTexture) => reset.bindGroup(0, { ...this.bindings, mapCache });
    this.#resetGroups = { cache: resetGroup(this.#depth.texture), other: resetGroup(this.#cache.texture) };
  }

  static async create(stores: Stores): Promise<MapPass> {
    const tiles = new TileStore(stores.gpu, stores.lights);
    const reset = new Program(stores.gpu, resetShader);
    const [casters, pipelines] = await Promise.all([
      CasterDraws.create(stores, tiles.bindings.tiles),
      createPipelines(reset),
    ]);
    return new MapPass(stores, tiles, casters, reset, pipelines);
  }

  prepare(plan: Plan): void {
    this.#tiles.write(plan);
    this.#cache.prepare(this.#casters, plan.maps.cache);
    this.#depth.prepare(this.#casters, plan.maps.depth);
    this.#tint.prepare(this.#casters, plan.maps.tint);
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
    const { label, texture } = work;
    const view = texture.layerView(page);
    const bytes = texture.bytes / planned.atlas.pages.count;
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
    this.#casters.bind(pass);
    for (let i = 0; i < planned.redrawCount; i++) {
      const { square } = planned.redraws[i];
      if (square.page !== page) continue;
      setSquare(pass, square);
      this.#casters.encode(commands, pass, work.runs[i], isTint);
    }
    pass.end();
  }
}

function setSquare(pass: GPURenderPassEncoder, { x, y, size }: Square): void {
  pass.setViewport(x, y, size, size, 0, 1);
  pass.setScissorRect(x, y, size, size);
}

function createPipelines(reset: Program): Promise<Pipelines> {
  const overwrite: GPUDepthStencilState = {
    format: DEPTH_FORMAT,
    depthWriteEnabled: true,
    depthCompare: 'always',
  };
  return allOf({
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
