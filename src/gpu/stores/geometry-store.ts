import type { Inventory } from '../../frame/inventory.ts';
import type { Item } from '../../frame/item.ts';
import { AttributesLayout, MeshletLayout, PartLayout } from '../../generated/layouts.ts';
import type { PreparedGeometry } from '../../geometry/prepare.ts';
import { GpuBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';
import { Pool, type Range } from './pool.ts';

/** Where an item's geometry lies in the pools. Rigid items of one geometry share one. */
export interface Placement {
  /** The vertices that passes read. */
  baseVertex: number;
  /** A deformed item alternates between two ranges, so the last pose survives for motion vectors. */
  previousBaseVertex: number;
  /** The frame in which they last changed places, or were new. Either way, that frame must pose them. */
  swappedFrame?: number;
  readonly restVertex: number;
  readonly firstTriangle: number;
  readonly triangleCount: number;
  readonly firstMeshlet: number;
  readonly firstPart: number;
  readonly firstRigging: number;
  readonly ranges: readonly Range[];
}

const NOWHERE: Placement = {
  baseVertex: 0,
  previousBaseVertex: 0,
  restVertex: 0,
  firstTriangle: 0,
  triangleCount: 0,
  firstMeshlet: 0,
  firstPart: 0,
  firstRigging: 0,
  ranges: [],
};

type PoolName = 'positions' | 'attributes' | 'indices' | 'links' | 'meshlets' | 'parts' | 'rigging';

/** Keeps on the GPU exactly the geometry that the scene holds. */
export class GeometryStore {
  readonly bindings: Record<PoolName, GpuBuffer>;
  /** By item slot. */
  placements: Placement[] = [];
  readonly #pools: Record<'vertices' | 'triangles' | 'meshlets' | 'parts' | 'rigging', Pool>;
  /** Keyed by geometry for what is shared, and by item for a deformed item's own vertices. */
  readonly #resident = new Map<PreparedGeometry | Item, Placement>();

  constructor(gpu: Gpu) {
    const { STORAGE, VERTEX, INDEX } = GPUBufferUsage;
    const column = (name: PoolName, wordsPerElement: number) => ({
      buffer: this.bindings[name],
      wordsPerElement,
    });
    this.bindings = {
      positions: new GpuBuffer(gpu, 'positions', STORAGE | VERTEX),
      attributes: new GpuBuffer(gpu, 'vertex attributes', STORAGE | VERTEX),
      indices: new GpuBuffer(gpu, 'indices', STORAGE | INDEX),
      links: new GpuBuffer(gpu, 'edge links', STORAGE),
      meshlets: new GpuBuffer(gpu, 'meshlets', STORAGE),
      parts: new GpuBuffer(gpu, 'parts', STORAGE),
      rigging: new GpuBuffer(gpu, 'skin weights and morph targets', STORAGE),
    };
    this.#pools = {
      vertices: new Pool(column('positions', 3), column('attributes', AttributesLayout.WORDS)),
      triangles: new Pool(column('indices', 3), column('links', 3)),
      meshlets: new Pool(column('meshlets', MeshletLayout.WORDS)),
      parts: new Pool(column('parts', PartLayout.WORDS)),
      rigging: new Pool(column('rigging', 1)),
    };
  }

  sync({ items, restructured, shrunk, frame }: Inventory): void {
    if (!restructured) return;
    const pools = Object.values(this.#pools);
    const placeAll = (): Placement[] =>
      items.map((item) => (item.rejected ? NOWHERE : this.#place(item, frame)));
    this.#keepOnly(new Set(items.flatMap((item) => (item.rejected ? [] : [item, item.prepared]))));
    // A buffer shrinks only from its end. What is left is uploaded again, which is less than what was freed.
    if (shrunk && pools.some((pool) => pool.isSparse)) this.#keepOnly(new Set());
    try {
      this.placements = placeAll();
    } catch {
      // All that the inventory has admitted fits, once there are no gaps.
      this.#keepOnly(new Set());
      this.placements = placeAll();
    }
    for (const pool of pools) pool.shrink();
  }

  #keepOnly(wanted: ReadonlySet<PreparedGeometry | Item>): void {
    for (const [key, { ranges }] of this.#resident) {
      if (wanted.has(key)) continue;
      for (const range of ranges) range.pool.free(range);
      this.#resident.delete(key);
    }
  }

  #place(item: Item, frame: number): Placement {
    const shared = this.#resident.get(item.prepared) ?? this.#upload(item.prepared);
    if (!item.pose) return shared;
    let own = this.#resident.get(item);
    if (!own) {
      const range = this.#pools.vertices.allocate(item.geometry.vertexCount * 2);
      // Fresh vertices hold no pose yet, and no earlier one.
      own = {
        ...shared,
        baseVertex: range.first,
        previousBaseVertex: range.first,
        swappedFrame: frame,
        ranges: [range],
      };
      this.#resident.set(item, own);
    }
    return own;
  }

  #upload(prepared: PreparedGeometry): Placement {
    const pools = this.#pools;
    const ranges: Range[] = [];
    const put = (pool: Pool, count: number, ...data: (Float32Array | Uint32Array)[]): number => {
      const range = pool.allocate(count);
      ranges.push(range);
      pool.write(range, ...data);
      return range.first;
    };
    try {
      const rigging = prepared.rigging?.words;
      const restVertex = put(
        pools.vertices,
        prepared.positions.length / 3,
        prepared.positions,
        prepared.attributes,
      );
      const placement: Placement = {
        baseVertex: restVertex,
        previousBaseVertex: restVertex,
        restVertex,
        firstTriangle: put(pools.triangles, prepared.indices.length / 3, prepared.indices, prepared.links),
        triangleCount: prepared.indices.length / 3,
        firstMeshlet: put(pools.meshlets, prepared.meshletCount, prepared.meshlets),
        firstPart: put(pools.parts, prepared.parts.length / PartLayout.WORDS, prepared.parts),
        firstRigging: rigging ? put(pools.rigging, rigging.length, rigging) : 0,
        ranges,
      };
      this.#resident.set(prepared, placement);
      return placement;
    } catch (error) {
      for (const range of ranges) range.pool.free(range);
      throw error;
    }
  }
}
