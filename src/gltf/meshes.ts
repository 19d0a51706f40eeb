import { prepareGeometry } from '../geometry/prepare.ts';
import type { Accessors } from './accessors.ts';
import type { Buffers } from './buffers.ts';
import type { GeometryDescription } from './description.ts';
import { decompressDraco } from './draco.ts';
import type { Job } from './job.ts';
import { type Json, remember } from './json.ts';
import type { Materials } from './materials.ts';
import { geometryKey, PrimitiveReader, topologyOf } from './primitives.ts';

/** A primitive that can be drawn. */
export interface Part {
  geometry: number;
  material: number;
  morphCount: number;
  skinned: boolean;
}

/** Notes which geometries the scene uses, and then reads and prepares each of them once. */
export class Meshes {
  readonly #materials: Materials;
  readonly #job: Job;
  readonly #parts = new Map<Json, Part[]>();
  readonly #indexOfKey = new Map<string, number>();
  readonly #wanted: { mesh: Json; primitive: Json }[] = [];

  constructor(materials: Materials, job: Job) {
    this.#materials = materials;
    this.#job = job;
  }

  partsOf(mesh: Json): Part[] {
    return remember(this.#parts, mesh, () =>
      mesh.list('primitives').flatMap((each) => this.#part(mesh, each) ?? []),
    );
  }

  async prepare(
    accessors: Accessors,
    buffers: Buffers,
    onShare: (share: number) => void,
  ): Promise<GeometryDescription[]> {
    const geometries: GeometryDescription[] = [];
    for (const { mesh, primitive } of this.#wanted) {
      const draco = await decompressDraco(primitive, buffers, this.#job);
      const data = new PrimitiveReader(mesh, primitive, accessors, this.#job, draco).read();
      await this.#job.breathe();
      geometries.push({
        name: mesh.name,
        data,
        prepared: prepareGeometry(data),
      });
      onShare(geometries.length / this.#wanted.length);
    }
    return geometries;
  }

  #part(mesh: Json, primitive: Json): Part | undefined {
    const topology = topologyOf(primitive);
    const attributes = primitive.object('attributes');
    if (topology === 'points' || topology === 'lines') {
      this.#job.warn(`The ${topology} of ${mesh.label} were skipped: only triangles are drawn.`);
      return undefined;
    }
    const positions = attributes.followIfAny('POSITION', 'accessors');
    if (!positions || (primitive.followIfAny('indices', 'accessors') ?? positions).count('count') < 3) {
      this.#job.warn(`A primitive of ${mesh.label} has no triangles, and was skipped.`);
      return undefined;
    }
    return {
      geometry: remember(
        this.#indexOfKey,
        geometryKey(primitive),
        () => this.#wanted.push({ mesh, primitive }) - 1,
      ),
      material: this.#materials.indexOf(primitive.followIfAny('material', 'materials')),
      morphCount: primitive.list('targets').length,
      skinned: attributes.has('JOINTS_0') && attributes.has('WEIGHTS_0'),
    };
  }
}
