// Casts a query's rays on the GPU, in a submission of its own. No frame waits for it, and it waits for no frame.

import type { Item } from '../frame/item.ts';
import type { QueryRay } from '../frame/light-query.ts';
import {
  LOSS_OPAQUE,
  LOSS_STEPS,
  MAX_QUERY_RAYS,
  PROBE_COOKIE,
  PROBE_CUTOUT,
  PROBE_SOLID,
  PROBE_TINT,
  ProbeLayout,
  ProbesLayout,
  QUERY_WORKGROUP,
  RayLayout,
} from '../generated/layouts.ts';
import shader from '../generated/light-query.ts';
import { GpuBuffer, StagedBuffer } from '../gpu/buffer.ts';
import { type BindGroup, Program } from '../gpu/program.ts';
import type { TextureSet } from '../gpu/stores/material-store.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { Vec3 } from '../math.ts';

const LOSS_BYTES = 3 * 4;

/** A ray, and the item to test it against. With no item it reads the light's projected texture. */
type Probe = [ray: number, item: Item | null, kind: number];

const PROBE_KINDS = { opaque: PROBE_SOLID, mask: PROBE_CUTOUT, blend: PROBE_TINT };

export class LightQueryPass {
  readonly #stores: Stores;
  readonly #program: Program;
  readonly #pipeline: GPUComputePipeline;
  readonly #rays: StagedBuffer;
  readonly #probes: StagedBuffer;
  readonly #losses: GpuBuffer;
  readonly #group: BindGroup;

  private constructor(stores: Stores, program: Program, pipeline: GPUComputePipeline) {
    const { gpu } = stores;
    this.#stores = stores;
    this.#program = program;
    this.#pipeline = pipeline;
    this.#rays = new StagedBuffer(
      gpu,
      'query rays',
      GPUBufferUsage.UNIFORM,
      MAX_QUERY_RAYS * RayLayout.WORDS,
    );
    this.#probes = new StagedBuffer(gpu, 'query probes', GPUBufferUsage.STORAGE);
    this.#losses = new GpuBuffer(gpu, 'query losses', GPUBufferUsage.STORAGE, MAX_QUERY_RAYS * LOSS_BYTES);
    this.#group = program.bindGroup(0, {
      ...stores.bindings,
      rays: this.#rays,
      probes: this.#probes,
      losses: this.#losses,
    });
  }

  static async create(stores: Stores): Promise<LightQueryPass> {
    const program = new Program(stores.gpu, shader);
    return new LightQueryPass(stores, program, await program.computePipeline('query'));
  }

  /** Submits at once. When it resolves, each ray's `arriving` is what gets through. */
  async cast(allRays: readonly QueryRay[], origin: Vec3): Promise<void> {
    const { gpu } = this.#stores;
    const rays = allRays.filter(({ blockers, cookieLayer }) => blockers.length > 0 || cookieLayer >= 0);
    if (rays.length === 0) return;
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    const results = gpu.device.createBuffer({
      label: 'query results',
      size: rays.length * LOSS_BYTES,
      usage,
    });
    try {
      for (let first = 0; first < rays.length; first += MAX_QUERY_RAYS) {
        this.#submit(rays.slice(first, first + MAX_QUERY_RAYS), origin, results, first * LOSS_BYTES);
      }
      await results.mapAsync(GPUMapMode.READ);
      new Uint32Array(results.getMappedRange()).forEach((loss, i) => {
        rays[Math.floor(i / 3)].arriving[i % 3] *= loss >= LOSS_OPAQUE ? 0 : 2 ** (-loss / LOSS_STEPS);
      });
    } finally {
      results.destroy();
    }
  }

  /** Casters whose texture matters take a dispatch for each set of textures. All others share one. */
  #submit(rays: readonly QueryRay[], origin: Vec3, results: GPUBuffer, byteOffset: number): void {
    const { gpu, materials } = this.#stores;
    const batches = new Map<TextureSet, Probe[]>();
    const add = (textures: TextureSet, probe: Probe) =>
      (batches.get(textures) ?? batches.set(textures, []).get(textures))?.push(probe);
    const plain = materials.plainTextures();
    rays.forEach(({ start, direction, length, cookieUv, cookieLayer, blockers, solid }, ray) => {
      const word = ray * RayLayout.WORDS;
      this.#rays.setPoint(word + RayLayout.start, start, origin);
      this.#rays.f32[word + RayLayout.length] = length;
      this.#rays.setFloats(word + RayLayout.direction, direction);
      this.#rays.setFloats(word + RayLayout.cookie, [...cookieUv, cookieLayer]);
      if (cookieLayer >= 0) add(plain, [ray, null, PROBE_COOKIE]);
      for (const item of blockers) {
        const kind = solid ? PROBE_SOLID : PROBE_KINDS[item.alphaMode];
        add(kind === PROBE_SOLID ? plain : materials.texturesOf(item), [ray, item, kind]);
      }
    });
    this.#rays.upload(rays.length * RayLayout.WORDS);
    this.#losses.write(0, new Uint32Array(rays.length * 3));

    for (const [textures, probes] of batches) {
      this.#writeProbes(probes);
      const encoder = gpu.device.createCommandEncoder({ label: 'light query' });
      const pass = encoder.beginComputePass({ label: 'light query' });
      pass.setPipeline(this.#pipeline);
      pass.setBindGroup(0, this.#group.current);
      pass.setBindGroup(1, textures.group(this.#program));
      pass.dispatchWorkgroups(Math.ceil(probes.length / QUERY_WORKGROUP));
      pass.end();
      encoder.copyBufferToBuffer(this.#losses.buffer, 0, results, byteOffset, rays.length * LOSS_BYTES);
      gpu.device.queue.submit([encoder.finish()]);
    }
  }

  #writeProbes(probes: readonly Probe[]): void {
    const words = ProbesLayout.list + probes.length * ProbeLayout.WORDS;
    this.#probes.reserveWords(words);
    const { u32, f32 } = this.#probes;
    u32[ProbesLayout.count] = probes.length;
    probes.forEach(([ray, item, kind], index) => {
      const word = ProbesLayout.list + index * ProbeLayout.WORDS;
      u32[word + ProbeLayout.ray] = ray;
      u32[word + ProbeLayout.kind] = kind;
      u32[word + ProbeLayout.meshletCount] = item?.prepared.meshletCount ?? 0;
      if (!item) return;
      const placement = this.#stores.geometry.placements[item.slot];
      u32[word + ProbeLayout.instance] = item.slot;
      u32[word + ProbeLayout.baseVertex] = placement.baseVertex;
      u32[word + ProbeLayout.firstTriangle] = placement.firstTriangle;
      u32[word + ProbeLayout.firstMeshlet] = placement.firstMeshlet;
      f32[word + ProbeLayout.stretch] = item.pose ? -1 : item.localSpace.stretch;
    });
    this.#probes.finish(words);
  }
}
