// Finds every volume light's silhouettes, once for all eyes, in five dispatches whatever the scene:
//
//   object ─► facing ─► edges ─► allocate ─► emit
//             └──────── the mesh stage ──────────┘
//
// Counting before writing lets all lists share one buffer, sized by what was found in recent frames.
import type { Plan } from '../../frame/plan.ts';
import type { FrameStats } from '../../frame/stats.ts';
import {
  ClusterLayout,
  DirectoryEntryLayout,
  DirectoryLayout,
  LISTS_PER_LIGHT,
  ListDrawsLayout,
  MAX_LISTS,
  MeshDispatchLayout,
  SILHOUETTE_WORKGROUP,
  TallyLayout,
  VolumeTriangleLayout,
} from '../../generated/layouts.ts';
import allocateShader from '../../generated/volumes/allocate.ts';
import edgesShader from '../../generated/volumes/edges.ts';
import emitShader from '../../generated/volumes/emit.ts';
import facingShader from '../../generated/volumes/facing.ts';
import objectShader from '../../generated/volumes/object.ts';
import { GpuBuffer, StagedBuffer } from '../../gpu/buffer.ts';
import type { Commands } from '../../gpu/commands.ts';
import {
  allOf,
  type BindGroup,
  Program,
  type RenderPipelineSpec,
  type ShaderSource,
} from '../../gpu/program.ts';
import { Readback } from '../../gpu/readback.ts';
import type { Stores } from '../../gpu/stores/stores.ts';
import { MAX_VOLUME_VERTEX_BYTES } from '../../limits.ts';
import { CasterStore } from './caster-store.ts';

const TRIANGLE_BYTES = VolumeTriangleLayout.WORDS * 4;
/** A fair guess for a level, until a count of its pieces has come back. */
const GUESSED_PIECES_PER_CLUSTER = 16;
/** Even a small scene gets this many, since one caster can double its count from one frame to the next. */
const LEAST_PIECES = 2 ** 13;
/** Room for the count to grow in the frames that it takes to come back. */
const HEADROOM = 1.25;
const SHRINK_RATIO = 4;

/** The pieces that a recent frame needed, for that many clusters. */
interface Count {
  pieces: number;
  clusters: number;
}

function expectedPieces(clusters: number, last: Count): number {
  const isKnown = clusters < last.clusters * 4;
  const guess = isKnown
    ? last.pieces * (clusters / last.clusters) * HEADROOM
    : clusters * GUESSED_PIECES_PER_CLUSTER;
  return clusters > 0 ? Math.max(guess, LEAST_PIECES) : 0;
}

/** One state for a list's finished vertices, and the same for a list that has overflowed. */
export type VolumePipelines = Record<'finished' | 'overflow', GPURenderPipeline>;

export const FINISHED_VERTEX: RenderPipelineSpec['vertex'] = {
  entryPoint: 'finishedVertex',
  buffers: [{ arrayStride: 12, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x3' }] }],
};

/** `program` includes volumes/vertex.wgsl. */
export function createVolumePipelines(
  program: Program,
  spec: Omit<RenderPipelineSpec, 'vertex'>,
): Promise<VolumePipelines> {
  return allOf({
    finished: program.renderPipeline({ ...spec, vertex: FINISHED_VERTEX }),
    overflow: program.renderPipeline({
      ...spec,
      label: `${spec.label}, overflowed`,
      vertex: { entryPoint: 'overflowVertex' },
    }),
  });
}

interface Stage {
  pipeline: GPUComputePipeline;
  group: BindGroup;
}

type Stages = Record<'object' | 'facing' | 'edges' | 'allocate' | 'emit', Stage>;

export class SilhouettePass {
  readonly bindings: CasterStore['bindings'] &
    Record<'clusters' | 'survivors' | 'directory' | 'volumeTriangles' | 'volumeDraws', GpuBuffer> &
    Record<'tally' | 'meshDispatch', StagedBuffer>;
  readonly #casters: CasterStore;
  readonly #readback: Readback<{ clusters: number }>;
  #stages!: Stages;
  #stale = false;
  readonly #last: Count = { pieces: 0, clusters: 0 };

  private constructor({ gpu, geometry }: Stores) {
    const { STORAGE, INDIRECT, VERTEX } = GPUBufferUsage;
    this.#casters = new CasterStore(gpu, geometry);
    this.bindings = {
      ...this.#casters.bindings,
      clusters: new GpuBuffer(gpu, 'silhouette clusters', STORAGE),
      survivors: new GpuBuffer(gpu, 'surviving clusters', STORAGE),
      directory: new GpuBuffer(gpu, 'overflow directory', STORAGE),
      volumeTriangles: new GpuBuffer(gpu, 'volume vertices', STORAGE | VERTEX),
      volumeDraws: new GpuBuffer(
        gpu,
        'volume draws',
        STORAGE | INDIRECT,
        MAX_LISTS * ListDrawsLayout.WORDS * 4,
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
        this.#last.pieces = new Uint32Array(data)[TallyLayout.pieceCount];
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
    const { clusters, survivors, directory, volumeTriangles, tally, meshDispatch } = this.bindings;
    const { volumes, settings, viewer } = plan;
    const changed = this.#casters.write(plan);
    const { clusterCount } = this.#casters;

    clusters.reserve(clusterCount * ClusterLayout.WORDS * 4);
    survivors.reserve(clusterCount * 4);
    directory.reserve((DirectoryLayout.entries + clusterCount * DirectoryEntryLayout.WORDS) * 4);
    const vertexBytes = Math.min(
      expectedPieces(clusterCount, this.#last) * TRIANGLE_BYTES,
      MAX_VOLUME_VERTEX_BYTES,
    );
    if (vertexBytes * SHRINK_RATIO < volumeTriangles.bytes) volumeTriangles.fit(vertexBytes);
    else volumeTriangles.reserve(vertexBytes);

    const capacity = settings.optimisations.compactLists
      ? Math.floor(volumeTriangles.bytes / TRIANGLE_BYTES)
      : 0;
    const resized = capacity !== tally.u32[TallyLayout.capacity];
    const moved = changed || !settings.optimisations.silhouetteCache;
    const turned = this.#casters.writeFrusta(viewer) && tally.u32[TallyLayout.cullingViews] > 0;
    // It stays stale until a frame is submitted, in case this one is not.
    this.#stale ||= moved || resized || turned;
    this.#stale &&= volumes.lights.length > 0;
    if (!this.#stale) return;
    tally.u32[TallyLayout.casterCount] = volumes.casterCount;
    tally.u32[TallyLayout.clusterCount] = clusterCount;
    tally.u32[TallyLayout.lightCount] = volumes.lights.length;
    // Where only the head has turned, all the walls are kept, and then serve for every turn.
    tally.u32[TallyLayout.cullingViews] =
      settings.optimisations.viewCulling && (moved || !turned) ? viewer.eyes.length : 0;
    tally.u32[TallyLayout.capacity] = capacity;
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

  bind(pass: GPURenderPassEncoder): void {
    pass.setVertexBuffer(0, this.bindings.volumeTriangles.buffer);
  }

  /** Only the GPU knows whether the list has overflowed, so both draws are issued, and one of them is empty. */
  draw(
    commands: Commands,
    pass: GPURenderPassEncoder,
    pipelines: VolumePipelines,
    light: number,
    list: number,
  ): void {
    const { buffer } = this.bindings.volumeDraws;
    const word = (light * LISTS_PER_LIGHT + list) * ListDrawsLayout.WORDS;
    pass.setPipeline(pipelines.finished);
    commands.drawIndirect(buffer, (word + ListDrawsLayout.finished) * 4);
    pass.setPipeline(pipelines.overflow);
    commands.drawIndirect(buffer, (word + ListDrawsLayout.overflow) * 4);
  }

  /** Call once the frame has been submitted. */
  collect(stats: FrameStats): void {
    const { casters, clusters, survivors, directory, volumeTriangles } = this.bindings;
    this.#stale = false;
    this.#readback.collect();
    stats.volumeTriangles = this.#casters.clusterCount > 0 ? this.#last.pieces : 0;
    stats.silhouetteBytes =
      casters.bytes + clusters.bytes + survivors.bytes + directory.bytes + volumeTriangles.bytes;
  }
}

function use(pass: GPUComputePassEncoder, { pipeline, group }: Stage): void {
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group.current);
}
