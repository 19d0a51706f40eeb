import { mat4 } from 'gl-matrix';
import type {
  BufferGeometry,
  GeometryGroup,
  InstancedBufferGeometry,
  InstancedMesh,
  Material as ThreeMaterial,
  Mesh as ThreeMesh,
} from 'three';
import type { GeometryInput } from '../frame/inputs.ts';
import { createMat4 } from '../math.ts';
import type { Material } from '../scene/material.ts';
import type { Mirror } from '../three/context.ts';
import { ALL_CORNERS } from '../three/geometries.ts';
import type { ObjectOptions } from '../three/options.ts';
import { type MeshRecord, NOT_FINITE, type Placed, place } from './records.ts';
import type { Stock } from './stock.ts';

const ONE_GROUP: readonly GeometryGroup[] = [{ start: 0, count: ALL_CORNERS }];

const worldFromInstance = createMat4();

/** Keeps a record for each group of each instance, so that each is culled and cached by itself. */
export class CasterMirror implements Mirror {
  readonly #source: ThreeMesh;
  readonly #stock: Stock;
  /** By group, and then by instance. Spare ones are hidden and kept, since counts may change in every frame. */
  readonly #groups: MeshRecord[][] = [];
  /** Of an InstancedMesh. Its revision also counts changes to the instances' matrices. */
  #model: (Placed & { matrices?: object; version?: number }) | undefined;

  constructor(source: ThreeMesh, stock: Stock) {
    this.#source = source;
    this.#stock = stock;
  }

  follow(options: ObjectOptions): void {
    this.hide();
    const source = this.#source;
    const { geometry, material } = source;
    if (!source.castShadow && !source.receiveShadow) return;
    if ('isBatchedMesh' in source || (geometry as InstancedBufferGeometry).isInstancedBufferGeometry) {
      this.#stock.context.warn(source, 'neither casts nor takes shadows. Use a Mesh or an InstancedMesh.');
      return;
    }
    const count = 'isInstancedMesh' in source ? this.#followInstances(source as InstancedMesh) : 1;
    const isList = Array.isArray(material);
    const groups = isList ? geometry.groups : ONE_GROUP;
    for (let i = 0; i < groups.length; i++) {
      const own = isList ? material[groups[i].materialIndex ?? 0] : material;
      this.#groups[i] ??= [];
      if (own?.visible) this.#followGroup(this.#groups[i], groups[i], own, count, options);
    }
    if (this.#groups.length > groups.length) this.#keepGroups(groups.length);
  }

  hide(): void {
    const groups = this.#groups;
    for (let g = 0; g < groups.length; g++)
      for (let i = 0; i < groups[g].length; i++) groups[g][i].shown = false;
  }

  dispose(): void {
    this.#keepGroups(0);
  }

  /** Returns how many there are. */
  #followInstances({ instanceMatrix, matrixWorld, count }: InstancedMesh): number {
    this.#model ??= { worldFromLocal: createMat4(), worldRevision: 0 };
    const model = this.#model;
    if (!place(model, matrixWorld.elements)) {
      this.#stock.context.warn(this.#source, NOT_FINITE);
      return 0;
    }
    if (model.matrices !== instanceMatrix || model.version !== instanceMatrix.version) model.worldRevision++;
    model.matrices = instanceMatrix;
    model.version = instanceMatrix.version;
    return Math.min(count, instanceMatrix.count);
  }

  #followGroup(
    records: MeshRecord[],
    group: GeometryGroup,
    own: ThreeMaterial,
    count: number,
    options: ObjectOptions,
  ): void {
    const source = this.#source;
    const { extras, bareShapes } = this.#stock;
    const { material, isCutout, style, receives } = this.#stock.lookOf(own);
    const isDrawn = source.receiveShadow && receives;
    if (!isDrawn && !source.castShadow) return;
    const posing = isRigged(source.geometry) ? extras.posing.get() : null;
    if (!material || posing === undefined) return;
    const shapes = (posing ?? (isCutout ? extras.cutouts.get() : null))?.shapes ?? bareShapes;
    const geometry = shapes.of(source.geometry).get(group.start, group.count, style);
    for (let i = 0; geometry && i < count; i++) {
      records[i] ??= this.#addRecord(geometry, material);
      const record = records[i];
      record.geometry = geometry;
      record.material = material;
      record.castShadow = source.castShadow;
      record.receiveShadow = source.receiveShadow;
      record.shadowOnly = !isDrawn;
      record.shadowTechnique = options.shadowTechnique ?? 'auto';
      posing?.pose(record, source, i);
      record.shown = this.#place(record, i);
      if (!record.shown) this.#stock.context.warn(source, NOT_FINITE);
    }
  }

  #place(record: MeshRecord, instance: number): boolean {
    const model = this.#model;
    if (!model) return place(record, this.#source.matrixWorld.elements);
    if (record.placedFrom === model.worldRevision) return true;
    const { array } = (this.#source as InstancedMesh).instanceMatrix;
    for (let i = 0; i < 16; i++) worldFromInstance[i] = array[instance * 16 + i];
    mat4.multiply(worldFromInstance, model.worldFromLocal, worldFromInstance);
    if (!place(record, worldFromInstance)) return false;
    record.placedFrom = model.worldRevision;
    return true;
  }

  #addRecord(geometry: GeometryInput, material: Material): MeshRecord {
    const { records } = this.#stock;
    return records.add<MeshRecord>(records.meshes, {
      source: this.#source,
      name: this.#source.name,
      shown: false,
      worldFromLocal: createMat4(),
      worldRevision: 0,
      placedFrom: -1,
      geometry,
      material,
      castShadow: false,
      receiveShadow: false,
      shadowOnly: false,
      shadowTechnique: 'auto',
      skin: null,
      morphWeights: [],
    });
  }

  #keepGroups(count: number): void {
    const { records } = this.#stock;
    for (const record of this.#groups.splice(count).flat().reverse()) records.remove(records.meshes, record);
  }
}

function isRigged({ attributes, morphAttributes }: BufferGeometry): boolean {
  return Boolean(attributes.skinIndex || morphAttributes.position?.length || morphAttributes.normal?.length);
}
