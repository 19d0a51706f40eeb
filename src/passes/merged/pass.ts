// Draws merged volumes. Each is the closed skin of the space that its light reaches, so a surface is lit if an odd
// number of the skin's triangles lie behind it. That is z-fail in one bit, and holds wherever the eyes are.
import type { MergedLight } from '../../frame/merged/planner.ts';
import type { Plan } from '../../frame/plan.ts';
import type { FrameStats } from '../../frame/stats.ts';
import type { MergedVolume } from '../../geometry/merged/merge.ts';
import { GpuBuffer } from '../../gpu/buffer.ts';
import type { Commands } from '../../gpu/commands.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { allOf, type Bindings, type Program } from '../../gpu/program.ts';
import { type Attachments, byPassKind, type StencilKind } from '../attachments.ts';
import type { TechniquePass } from '../technique.ts';
import { FINISHED_VERTEX } from '../volumes/silhouettes.ts';
import { type MergedDraws, SLOPE_BIAS } from '../volumes/stencil.ts';
import { hasFineGrid } from './grid.ts';

/**
 * A cap that is only a part of its face has other corners, which snap to the subpixel grid in their own ways. It must
 * still count as behind the face. Each of the two can be half a step off, along both axes: two steps in all.
 */
const COARSE_CAP_SLOPE_BIAS = -2 / 16;
const KINDS: readonly StencilKind[] = ['picture', 'mask', 'wideMask'];

type Pipelines = Record<'caps' | 'walls' | 'flip', GPURenderPipeline>;

interface Resident {
  readonly vertices: GpuBuffer;
  readonly indices: GpuBuffer;
  /** The GPU's origin when the vertices were written. */
  readonly origin: number[];
}

export class MergedPass implements TechniquePass, MergedDraws {
  readonly bindings: Bindings = {};
  readonly #gpu: Gpu;
  readonly #pipelines: Record<StencilKind, Pipelines>;
  readonly #residents = new Map<MergedVolume, Resident>();
  #lights: readonly MergedLight[] = [];

  private constructor(gpu: Gpu, pipelines: Record<StencilKind, Pipelines>) {
    this.#gpu = gpu;
    this.#pipelines = pipelines;
  }

  /** `program` is volumes/stencil.wgsl. */
  static async create(gpu: Gpu, program: Program): Promise<MergedPass> {
    const capBias = (await hasFineGrid(gpu)) ? SLOPE_BIAS : COARSE_CAP_SLOPE_BIAS;
    return new MergedPass(
      gpu,
      await byPassKind(gpu, KINDS, (attachments) => createPipelines(program, attachments, capBias)),
    );
  }

  prepare({ merged, lights, viewer: { origin } }: Plan): void {
    this.#lights = merged.lights;
    for (let i = 0; i < merged.lights.length; i++) {
      const { volume } = merged.lights[i];
      if (!volume) continue;
      const { vertices, origin: written } = this.#residents.get(volume) ?? this.#add(volume);
      if (written[0] === origin[0] && written[1] === origin[1] && written[2] === origin[2]) continue;
      const offset = origin.map((value, axis) => lights[i].emitter.position[axis] - value);
      vertices.write(
        0,
        Float32Array.from(volume.positions, (value, at) => value + offset[at % 3]),
      );
      Object.assign(written, origin);
    }
    if (this.#residents.size === merged.held.size) return;
    for (const [volume, { vertices, indices }] of this.#residents) {
      if (merged.held.has(volume)) continue;
      vertices.destroy();
      indices.destroy();
      this.#residents.delete(volume);
    }
  }

  count(commands: Commands, pass: GPURenderPassEncoder, kind: StencilKind, light: number): boolean {
    const { caps, walls, flip } = this.#pipelines[kind];
    if (!this.draw(commands, pass, light, caps, walls)) return false;
    pass.setPipeline(flip);
    commands.draw(3);
    return true;
  }

  draw(
    commands: Commands,
    pass: GPURenderPassEncoder,
    light: number,
    caps: GPURenderPipeline,
    walls: GPURenderPipeline,
  ): boolean {
    const volume = this.#lights[light]?.volume;
    if (!volume) return false;
    const { vertices, indices } = this.#residents.get(volume) as Resident;
    pass.setVertexBuffer(0, vertices.buffer);
    pass.setIndexBuffer(indices.buffer, 'uint32');
    pass.setPipeline(caps);
    drawRuns(commands, this.#lights[light].caps);
    pass.setPipeline(walls);
    drawRuns(commands, this.#lights[light].walls);
    return true;
  }

  collect(stats: FrameStats): void {
    stats.mergedLights = 0;
    for (let i = 0; i < this.#lights.length; i++) {
      const { volume, caps, walls } = this.#lights[i];
      if (!volume) continue;
      stats.mergedLights++;
      stats.volumeTriangles += countTriangles(caps) + countTriangles(walls);
    }
  }

  #add(volume: MergedVolume): Resident {
    const { VERTEX, INDEX } = GPUBufferUsage;
    const resident = {
      vertices: new GpuBuffer(this.#gpu, 'merged volume vertices', VERTEX, volume.positions.length * 4),
      indices: new GpuBuffer(this.#gpu, 'merged volume indices', INDEX, volume.indices.byteLength),
      origin: [],
    };
    resident.indices.write(0, volume.indices);
    this.#residents.set(volume, resident);
    return resident;
  }
}

function drawRuns(commands: Commands, runs: readonly number[]): void {
  for (let i = 0; i < runs.length; i += 2) commands.drawIndexed(runs[i + 1] - runs[i], 1, runs[i], 0, 0);
}

function countTriangles(runs: readonly number[]): number {
  let count = 0;
  for (let i = 0; i < runs.length; i += 2) count += (runs[i + 1] - runs[i]) / 3;
  return count;
}

function createPipelines(
  program: Program,
  { targets, depthFormat: format, samples }: Attachments,
  capBias: number,
): Promise<Pipelines> {
  const shared = { fragment: { entryPoint: 'countFragment', targets }, samples };
  const inverting = (face: GPUStencilFaceState): GPUDepthStencilState => ({
    format,
    depthWriteEnabled: false,
    stencilFront: face,
    stencilBack: face,
    stencilWriteMask: 1,
  });
  const skin = (label: string, depthBiasSlopeScale: number): Promise<GPURenderPipeline> =>
    program.renderPipeline({
      ...shared,
      label,
      vertex: FINISHED_VERTEX,
      depthStencil: {
        ...inverting({ depthFailOp: 'invert' }),
        depthCompare: 'greater',
        depthBias: -1,
        depthBiasSlopeScale,
      },
    });
  return allOf({
    caps: skin('caps of merged volumes', capBias),
    walls: skin('walls of merged volumes', SLOPE_BIAS),
    // Odd is lit, and the other volumes count shadow.
    flip: program.renderPipeline({
      ...shared,
      label: 'flip',
      vertex: { entryPoint: 'coverVertex' },
      depthStencil: inverting({ passOp: 'invert' }),
    }),
  });
}
