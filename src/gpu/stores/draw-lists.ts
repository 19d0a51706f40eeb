import type { Draw } from '../../frame/draw.ts';
import type { Item } from '../../frame/item.ts';
import { ENTRY_INSTANCE_BITS } from '../../generated/layouts.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Commands } from '../commands.ts';
import type { Gpu } from '../gpu.ts';
import type { GeometryStore } from './geometry-store.ts';
import type { MaterialStore } from './material-store.ts';

/** Locations 0 and 1 of a vertex shader: the draw-list entry and the position. */
export const POSITION_BUFFERS: GPUVertexBufferLayout[] = [
  { arrayStride: 4, stepMode: 'instance', attributes: [{ shaderLocation: 0, offset: 0, format: 'uint32' }] },
  { arrayStride: 12, attributes: [{ shaderLocation: 1, offset: 0, format: 'float32x3' }] },
];

/** Pipelines for surfaces come in these three, in this order. */
export const CULL_MODES = ['back', 'front', 'none'] as const;

/** An index into CULL_MODES. */
export function cullModeOf(
  item: Item,
  bothSides: boolean = item.material.doubleSided,
  inMirror = false,
): number {
  return bothSides ? 2 : Number(item.mirrored !== inMirror);
}

/** Instances that one draw call serves. `item` stands for them all. */
export interface Batch {
  item: Item;
  /** Null in a shadow map, which draws whole geometries and has no lights. */
  draw: Draw | null;
  cullMode: number;
  firstEntry: number;
  entryCount: number;
}

/** A run of the frame's batches. */
export interface BatchRun {
  first: number;
  end: number;
}

/** Gathers all of a frame's instanced draws, for eyes and shadow maps alike, into one buffer of entries. */
export class DrawLists {
  readonly batches: Batch[] = [];
  /** Without them, geometry alone decides which items share a batch. */
  materials: MaterialStore | null = null;
  readonly #entries: StagedBuffer;
  readonly #geometry: GeometryStore;
  #batchCount = 0;
  #entryCount = 0;

  constructor(gpu: Gpu, geometry: GeometryStore) {
    this.#entries = new StagedBuffer(gpu, 'draw lists', GPUBufferUsage.VERTEX);
    this.#geometry = geometry;
  }

  clear(): void {
    this.#batchCount = this.#entryCount = 0;
  }

  /** Starts a run, to which `add` then appends. */
  open(run: BatchRun): void {
    run.first = run.end = this.#batchCount;
  }

  /** `view` is the eye or tile that the item is drawn for. It joins the last batch if it can. */
  add(run: BatchRun, item: Item, view: number, cullMode: number, draw: Draw | null = null): void {
    const last = run.end > run.first && this.batches[run.end - 1];
    if (!last || last.cullMode !== cullMode || last.draw !== draw || !this.#canShare(last.item, item))
      this.#startBatch(run, item, cullMode, draw);
    this.batches[run.end - 1].entryCount++;
    if (this.#entryCount === this.#entries.u32.length) this.#entries.reserveWords(this.#entryCount + 1);
    this.#entries.u32[this.#entryCount++] = item.slot | (view << ENTRY_INSTANCE_BITS);
  }

  upload(): void {
    this.batches.length = this.#batchCount;
    this.#entries.finish(this.#entryCount);
  }

  bind(pass: GPURenderPassEncoder): void {
    const { positions, attributes, indices } = this.#geometry.bindings;
    pass.setVertexBuffer(0, this.#entries.buffer);
    pass.setVertexBuffer(1, positions.buffer);
    pass.setVertexBuffer(2, attributes.buffer);
    pass.setIndexBuffer(indices.buffer, 'uint32');
  }

  draw(commands: Commands, { item, draw, firstEntry, entryCount }: Batch): void {
    const { triangleCount, firstTriangle, baseVertex } = this.#geometry.placements[item.slot];
    const first = firstTriangle + (draw?.firstTriangle ?? 0);
    commands.drawIndexed(
      (draw?.triangleCount ?? triangleCount) * 3,
      entryCount,
      first * 3,
      baseVertex,
      firstEntry,
    );
  }

  #startBatch(run: BatchRun, item: Item, cullMode: number, draw: Draw | null): void {
    this.batches[run.end] ??= { item, draw, cullMode, firstEntry: 0, entryCount: 0 };
    const batch = this.batches[run.end];
    batch.item = item;
    batch.draw = draw;
    batch.cullMode = cullMode;
    batch.firstEntry = this.#entryCount;
    batch.entryCount = 0;
    this.#batchCount = ++run.end;
  }

  #canShare(a: Item, b: Item): boolean {
    const { placements } = this.#geometry;
    if (placements[a.slot] !== placements[b.slot]) return false;
    return a.material === b.material || !this.materials || this.materials.areAlike(a, b);
  }
}
