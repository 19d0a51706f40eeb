// The casters, receivers and lights of a three.js scene, as plain records. There is no hierarchy: each takes its
// world matrix straight from three.js.
import type { Object3D } from 'three';
import type { LightInput, MeshInput, SceneInput } from '../frame/inputs.ts';
import type { Mat4 } from '../math.ts';

export interface Placed {
  readonly worldFromLocal: Mat4;
  worldRevision: number;
}

export interface MeshRecord extends MeshInput {
  readonly source: Object3D;
  /** Of an instance: the state of its source's matrices from which it was placed. */
  placedFrom: number;
}

export class Records implements SceneInput {
  readonly meshes: MeshRecord[] = [];
  readonly lights: LightInput[] = [];
  treeRevision = 0;

  add<T>(list: T[], record: T): T {
    list.push(record);
    this.treeRevision++;
    return record;
  }

  /** The newest are the quickest to remove. */
  remove<T>(list: T[], record: T): void {
    list.splice(list.lastIndexOf(record), 1);
    this.treeRevision++;
  }
}

/** Copies a matrix that has changed. Returns false, and leaves the record where it was, if it is not finite. */
export function place(record: Placed, worldFromLocal: Mat4): boolean {
  const kept = record.worldFromLocal;
  let same = 0;
  while (same < 16 && kept[same] === worldFromLocal[same]) same++;
  if (same === 16) return true;
  for (let i = same; i < 16; i++) if (!Number.isFinite(worldFromLocal[i])) return false;
  for (let i = same; i < 16; i++) kept[i] = worldFromLocal[i];
  record.worldRevision++;
  return true;
}

export const NOT_FINITE = 'is left out where its transform is not finite.';
