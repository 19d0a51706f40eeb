// Finds every volume light's silhouettes, once for all eyes, in five dispatches whatever the scene:
//
//   object ─► facing ─► edges ─► allocate ─► emit
//             └──────── the mesh stage ──────────┘
//
// Counting before writing lets all lists share one buffer, sized by what was found in recent frames.
import type { Plan } from '../frame/plan.ts';
import type { FrameStats } from '../frame/stats.ts';
import {
  ClusterLayout,
  LISTS_PER_LIGHT,
  MAX_LISTS,
  MeshDispatchLayout,
  SILHOUETTE_WORKGROUP,
  TallyLayout,
  VolumeDrawLayout,
} from '../generated/layouts.ts';
import allocateShader from '../generated/silhouette-allocate.ts';
import edgesShader from '../generated/silhouette-edges.ts';
import emitShader from '../generated/silhouette-emit.ts';
import facingShader from '../generated/silhouette-facing.ts';
import objectShader from '../generated/silhouette-object.ts';
import { GpuBuffer, StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import { allOf, type BindGroup, Program, type ShaderSource } from '../gpu/program.ts';
import { Readback } from '../gpu/readback.ts';
import { CasterStore } from '../gpu/stores/caster-store.ts';
import type { Stores } from '../gpu/stores/stores.ts';

/** Four records a triangle, which only a true soup exceeds. */
const GENEROUS_RECORDS_PER_CLUSTER = 128;
/** That much is kept up to 2 MB, and is used up to 32 MB while no count of such a scene has come back. */
const KEPT_RECORDS = 2 ** 19;
const GUESSED_RECORDS = 2 ** 23;
/** Room for the count to grow in the frames that it takes to come back. */
const HEADROOM = 1.5;
const SHRINK_RATIO = 4;

/** The records that a recent frame needed, for that many clusters. */
interface Count {
  records: number;
  clusters: number;
}

function expectedRecords(clusters: number, last: Count): number {
  const known = clusters < last.clusters * 4;
  const generous = Math.min(clusters * GENEROUS_RECORDS_PER_CLUSTER, known ? KEPT_RECORDS : GUESSED_RECORDS);
  return Math.max(generous, known ? last.records * (clusters / last.clusters) * HEADROOM : 0);
}

interface Stage {
  pipeline: GPUComputePipeline;
  group: BindGroup;
}

type Stages = Record<'object' | 'facing' | 'edges' | 'allocate' | 'emit', Stage>;

export class SilhouettePass {
  readonly bindings: CasterStore['bindings'] &
    Record<'clusters' | 'survivors' | 'records' | 'volumeDraws', GpuBuffer> &
    Record<'tally' | 'meshDispatch', StagedBuffer>;
  readonly #casters: CasterStore;
  readonly #readback: Readback<{ clusters: number }>;
  #stages!: Stages;
  #stale = false;
  readonly #last: Count = { records: 0, clusters: 0 };

  private constructor({ gpu, geometry }: Stores) {
    const { STORAGE, INDIRECT } = GPUBufferUsage;
    this.#casters = new CasterStore(gpu, geometry);
    this.bindings = {
      ...this.#casters.bindings,
      clusters: new GpuBuffer(gpu, 'silhouette clusters', STORAGE),
      survivors: new GpuBuffer(gpu, 'surviving clusters', STORAGE),
      records: new GpuBuffer(gpu, 'silhouette records', STORAGE),
      volumeDraws: new GpuBuffer(
        gpu,
        'volume draws',
        STORAGE | INDIRECT,
        MAX_LISTS * VolumeDrawLayout.WORDS * 4,
      ),
      tally: new StagedBuffer(gpu, 'silhouette tally', STORAGE, TallyLayout.WORDS),
      meshDispatch: new StagedBuffer(
        gpu,
        'mesh stage dispatch',
        STORAGE | INDIRECT,
        MeshDispatchLayout.WORDS,
      ),
    };
    this.bindings.meshDispatch.u32.set([0, 1, 1]);
    this.#readback = new Readback(
      gpu,
      'silhouette count',
      4,
      () => ({ clusters: 0 }),
      (data, { clusters }) => {
        if (!data) return;
        this.#last.records = new Uint32Array(data)[TallyLayout.recordCount];
        this.#last.clusters = clusters;
      },
    );
  }

  static async create(stores: Stores): Promise<SilhouettePass> {
    const pass = new SilhouettePass(stores);
    const stage = async (shader: ShaderSource, entryPoint: string): Promise<Stage> => {
      const program = new Program(stores.gpu, shader);
      const group = program.bindGroup(0, { ...stores.bindings, ...pass.bindings });
      return { group, pipeline: await program.computePipeline(entryPoint) };
    };
    pass.#stages = await allOf({
      object: stage(objectShader, 'objectStage'),
      facing: stage(facingShader, 'facingStage'),
      edges: stage(edgesShader, 'edgeStage'),
      allocate: stage(allocateShader, 'allocateStage'),
      emit: stage(emitShader, 'emitStage'),
    });
    return pass;
  }

  prepare(plan: Plan): void {
    const { clusters, survivors, records, tally, meshDispatch } = this.bindings;
    const { volumes, settings } = plan;
    const changed = this.#casters.write(plan);
    const { clusterCount } = this.#casters;

    clusters.reserve(clusterCount * ClusterLayout.WORDS * 4);
    survivors.reserve(clusterCount * 4);
    const recordBytes = Math.min(expectedRecords(clusterCount, this.#last) * 4, records.maxBytes);
    if (recordBytes * SHRINK_RATIO < records.bytes) records.fit(recordBytes);
    else records.reserve(recordBytes);

    const capacity = settings.optimisations.compactLists ? records.bytes / 4 : 0;
    const resized = capacity !== tally.u32[TallyLayout.recordCapacity];
    // It stays stale until a frame is submitted, in case this one is not.
    this.#stale ||= changed || resized || !settings.optimisations.silhouetteCache;
    this.#stale &&= volumes.lights.length > 0;
    if (!this.#stale) return;
    tally.u32[TallyLayout.casterCount] = volumes.casterCount;
    tally.u32[TallyLayout.clusterCount] = clusterCount;
    tally.u32[TallyLayout.lightCount] = volumes.lights.length;
    tally.u32[TallyLayout.recordCapacity] = capacity;
    tally.upload(TallyLayout.lists + volumes.lights.length * LISTS_PER_LIGHT);
    meshDispatch.upload();
  }

  encode(commands: Commands): void {
    if (!this.#stale) return;
    const { object, facing, edges, allocate, emit } = this.#stages;
    const meshDispatch = this.bindings.meshDispatch.buffer;
    const pass = commands.computePass('silhouettes');
    use(pass, object);
    commands.dispatch(Math.max(1, Math.ceil(this.#casters.clusterCount / SILHOUETTE_WORKGROUP)));
    use(pass, facing);
    commands.dispatchIndirect(meshDispatch, 0);
    use(pass, edges);
    commands.dispatchIndirect(meshDispatch, 0);
    use(pass, allocate);
    commands.dispatch(1);
    use(pass, emit);
    commands.dispatchIndirect(meshDispatch, 0);
    pass.end();
    const tag = this.#readback.copy(commands.encoder, this.bindings.tally.buffer, 4);
    if (tag) tag.clusters = this.#casters.clusterCount;
  }

  /** Call once the frame has been submitted. */
  collect(stats: FrameStats): void {
    const { casters, clusters, survivors, records } = this.bindings;
    this.#stale = false;
    this.#readback.collect();
    stats.volumeTriangles = this.#casters.clusterCount > 0 ? this.#last.records : 0;
    stats.silhouetteBytes = casters.bytes + clusters.bytes + survivors.bytes + records.bytes;
  }
}

function use(pass: GPUComputePassEncoder, { pipeline, group }: Stage): void {
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group.current);
}
