// Draws every polar light's row in one draw, and only when a light or a wall has moved.
import { vec3 } from 'gl-matrix';
import type { Item } from '../frame/item.ts';
import type { Plan } from '../frame/plan.ts';
import type { PlannedLight } from '../frame/planned-light.ts';
import type { FrameStats } from '../frame/stats.ts';
import {
  SectionLayout as Layout,
  MESHLET_TRIANGLES,
  MeshletLayout,
  POLAR_TEXELS,
} from '../generated/layouts.ts';
import shader from '../generated/polar-rows.ts';
import { StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import { type BindGroup, Program } from '../gpu/program.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import { GpuTexture } from '../gpu/texture.ts';
import type { Vec3 } from '../math.ts';

const FORMAT = 'depth32float';

const centre: Vec3 = [0.5, 0, 0];

export class PolarPass {
  readonly bindings: { polarRows: GpuTexture };
  readonly #stores: Stores;
  readonly #pipeline: GPURenderPipeline;
  readonly #sections: StagedBuffer;
  readonly #group: BindGroup;
  #count = 0;
  #stale = false;

  private constructor(stores: Stores, program: Program, pipeline: GPURenderPipeline) {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.bindings = { polarRows: new GpuTexture(stores.gpu, { label: 'polar maps', format: FORMAT, usage }) };
    this.#stores = stores;
    this.#pipeline = pipeline;
    this.#sections = new StagedBuffer(stores.gpu, 'wall sections', GPUBufferUsage.STORAGE);
    this.#group = program.bindGroup(0, { ...stores.bindings, sections: this.#sections });
  }

  static async create(stores: Stores): Promise<PolarPass> {
    const program = new Program(stores.gpu, shader);
    const depthStencil: GPUDepthStencilState = {
      format: FORMAT,
      depthWriteEnabled: true,
      depthCompare: 'greater',
    };
    return new PolarPass(
      stores,
      program,
      await program.renderPipeline({
        label: 'polar rows',
        vertex: {},
        fragment: { targets: [] },
        depthStencil,
      }),
    );
  }

  prepare({ polarLights, polarRows: rows, inventory, viewer, settings }: Plan): void {
    let moved =
      this.bindings.polarRows.resize(rows > 0 ? POLAR_TEXELS : 1, rows || 1) || inventory.restructured;
    this.#count = 0;
    for (const light of polarLights) {
      const height = light.emitter.position[1];
      for (let i = 0; i < light.casters.length; i++) {
        const item = light.casters[i];
        if (!item.wall || item.box[1] > height || item.box[4] < height) continue;
        moved ||= item.changedFrame === inventory.frame;
        this.#addSections(light, item, rows, viewer.origin);
      }
    }
    const changed = this.#sections.uploadChanges(this.#count * Layout.WORDS);
    // It stays stale until a frame is submitted, in case this one is not.
    this.#stale = rows > 0 && (this.#stale || changed || moved || !settings.optimisations.mapCache);
  }

  encode(commands: Commands): void {
    if (!this.#stale) return;
    const { view, bytes } = this.bindings.polarRows;
    const depthStencilAttachment = {
      view,
      depthClearValue: 0,
      depthLoadOp: 'clear',
      depthStoreOp: 'store',
    } as const;
    const pass = commands.renderPass(
      { label: 'polar', colorAttachments: [], depthStencilAttachment },
      0,
      bytes,
    );
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(0, this.#group.current);
    if (this.#count > 0) commands.draw(this.#count * MESHLET_TRIANGLES * 3);
    pass.end();
  }

  /** Call once the frame has been submitted, after the map pass's. */
  collect(stats: FrameStats): void {
    const { texture, bytes } = this.bindings.polarRows;
    this.#stale = false;
    if (texture.width > 1) stats.mapBytes += bytes;
  }

  /** One for each meshlet that the light's level may cut within its range. */
  #addSections({ emitter, polarV }: PlannedLight, item: Item, rows: number, origin: Vec3): void {
    const { meshlets, meshletCount } = item.prepared;
    const { baseVertex, firstTriangle } = this.#stores.geometry.placements[item.slot];
    const sections = this.#sections;
    for (let meshlet = 0; meshlet < meshletCount * MeshletLayout.WORDS; meshlet += MeshletLayout.WORDS) {
      const radius = item.placeMeshlet(centre, meshlet);
      if (
        Math.abs(centre[1] - emitter.position[1]) > radius ||
        vec3.distance(centre, emitter.position) > emitter.range + radius
      )
        continue;

      // The seam runs from the light towards -x.
      const onSeam =
        Math.abs(centre[2] - emitter.position[2]) <= radius && centre[0] - radius <= emitter.position[0];
      for (let turns = onSeam ? 1 : 0; turns >= 0; turns--) {
        const word = this.#count++ * Layout.WORDS;
        sections.reserveWords(word + Layout.WORDS);
        sections.setPoint(word + Layout.light, emitter.position, origin);
        sections.f32[word + Layout.rowY] = 1 - 2 * polarV;
        sections.f32[word + Layout.rowHalfHeight] = 1 / rows;
        sections.f32[word + Layout.columnsBack] = turns * POLAR_TEXELS;
        sections.u32[word + Layout.instance] = item.slot;
        sections.u32[word + Layout.baseVertex] = baseVertex;
        sections.u32[word + Layout.firstTriangle] =
          firstTriangle + meshlets[meshlet + MeshletLayout.firstTriangle];
        sections.u32[word + Layout.triangleCount] = meshlets[meshlet + MeshletLayout.triangleCount];
      }
    }
  }
}
