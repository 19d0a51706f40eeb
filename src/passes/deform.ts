// Skins and morphs every instance whose pose has changed, in one dispatch. Surfaces, volumes and maps all
// read the result, so a shadow cannot lag behind its caster.
import type { Inventory } from '../frame/inventory.ts';
import type { Item } from '../frame/item.ts';
import shader from '../generated/deform.ts';
import { DEFORM_WORKGROUP, DeformationsLayout, DeformationLayout as Layout } from '../generated/layouts.ts';
import { StagedBuffer } from '../gpu/buffer.ts';
import type { Commands } from '../gpu/commands.ts';
import { type BindGroup, Program } from '../gpu/program.ts';
import type { Placement } from '../gpu/stores/geometry-store.ts';
import type { Stores } from '../gpu/stores/stores.ts';
import type { Vec3 } from '../math.ts';
import type { Pose } from '../scene/pose.ts';

/** A dispatch is limited to 65,535 workgroups along each axis. */
const MAX_ROW_GROUPS = 32768;

const anchor: Vec3 = [0, 0, 0];

export class DeformPass {
  readonly #stores: Stores;
  readonly #pipeline: GPUComputePipeline;
  readonly #deformations: StagedBuffer;
  readonly #poses: StagedBuffer;
  readonly #group: BindGroup;
  #threadCount = 0;
  #poseVectors = 0;

  private constructor(stores: Stores, program: Program, pipeline: GPUComputePipeline) {
    this.#stores = stores;
    this.#pipeline = pipeline;
    this.#deformations = new StagedBuffer(stores.gpu, 'deformations', GPUBufferUsage.STORAGE);
    this.#poses = new StagedBuffer(stores.gpu, 'poses', GPUBufferUsage.STORAGE);
    this.#group = program.bindGroup(0, {
      ...stores.bindings,
      deformations: this.#deformations,
      poses: this.#poses,
    });
  }

  static async create(stores: Stores): Promise<DeformPass> {
    const program = new Program(stores.gpu, shader);
    return new DeformPass(stores, program, await program.computePipeline('deform'));
  }

  prepare(inventory: Inventory): void {
    const { frame } = inventory;
    const changed = inventory.restructured ? inventory.items : inventory.changed;
    const deformations = this.#deformations;
    let count = 0;
    this.#threadCount = this.#poseVectors = 0;
    for (let i = 0; i < changed.length; i++) {
      const item = changed[i];
      if (!item.pose || item.rejected) continue;
      const placement = this.#stores.geometry.placements[item.slot];
      if (item.posedFrame === frame) swapVertices(placement, frame);
      if (placement.swappedFrame === frame)
        this.#add(DeformationsLayout.list + count++ * Layout.WORDS, item, item.pose);
    }
    deformations.u32[DeformationsLayout.count] = count;
    deformations.u32[DeformationsLayout.threadCount] = this.#threadCount;
    deformations.finish(count > 0 ? DeformationsLayout.list + count * Layout.WORDS : 0);
    this.#poses.finish(this.#poseVectors * 4);
  }

  encode(commands: Commands): void {
    if (this.#threadCount === 0) return;
    const groups = Math.ceil(this.#threadCount / DEFORM_WORKGROUP);
    const pass = commands.computePass('deform');
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(0, this.#group.current);
    commands.dispatch(Math.min(groups, MAX_ROW_GROUPS), Math.ceil(groups / MAX_ROW_GROUPS));
    pass.end();
  }

  #add(word: number, item: Item, { worldFromRest, weights, bends }: Pose): void {
    const placement = this.#stores.geometry.placements[item.slot];
    const poses = this.#poses;
    poses.reserveWords((this.#poseVectors + worldFromRest.length * 3 + weights.length) * 4);
    const firstJoint = this.#poseVectors;
    for (let i = 0; i < 3; i++) anchor[i] = item.worldFromLocal[12 + i];
    for (let joint = 0; joint < worldFromRest.length; joint++, this.#poseVectors += 3) {
      poses.setRows(this.#poseVectors * 4, worldFromRest[joint], anchor);
    }
    const firstWeight = this.#poseVectors;
    for (let target = 0; target < weights.length; target++) {
      if (!weights[target]) continue;
      poses.f32[this.#poseVectors * 4] = target;
      poses.f32[this.#poseVectors++ * 4 + 1] = weights[target];
    }

    const { vertexCount } = item.geometry;
    const influenceCount = item.prepared.rigging?.influenceCount ?? 0;
    this.#deformations.reserveWords(word + Layout.WORDS);
    const { u32 } = this.#deformations;
    u32[word + Layout.firstThread] = this.#threadCount;
    u32[word + Layout.vertexCount] = vertexCount;
    u32[word + Layout.restVertex] = placement.restVertex;
    u32[word + Layout.posedVertex] = placement.baseVertex;
    u32[word + Layout.firstInfluence] = placement.firstRigging;
    u32[word + Layout.influenceCount] = bends ? influenceCount : 0;
    u32[word + Layout.firstMorph] = placement.firstRigging + vertexCount * influenceCount;
    u32[word + Layout.firstJoint] = firstJoint;
    u32[word + Layout.firstWeight] = firstWeight;
    u32[word + Layout.weightCount] = this.#poseVectors - firstWeight;
    this.#threadCount += vertexCount;
  }
}

/** Turns a deformed item to its other range, at most once a frame: a light query may have posed it already. */
function swapVertices(placement: Placement, frame: number): void {
  if (placement.swappedFrame === frame) return;
  const [{ first, count }] = placement.ranges;
  placement.previousBaseVertex = placement.baseVertex;
  placement.baseVertex = placement.baseVertex === first ? first + count / 2 : first;
  placement.swappedFrame = frame;
}
