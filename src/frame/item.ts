import { mat4, vec3 } from 'gl-matrix';
import { MeshletLayout } from '../generated/layouts.ts';
import { addTransformedBox, type Box, clearBox, createBox } from '../geometry/box.ts';
import type { PreparedGeometry } from '../geometry/prepare.ts';
import { createMat4, type Mat4, type Vec3 } from '../math.ts';
import type { Geometry } from '../scene/geometry.ts';
import type { AlphaMode, Material } from '../scene/material.ts';
import type { Mesh } from '../scene/mesh.ts';
import { LocalSpace } from './local-space.ts';
import type { MaterialState } from './materials.ts';
import { Pose } from './pose.ts';

/**
 * How an item blocks light. A 'solid' one casts by whatever technique the light has;
 * a 'mapped' one goes to a map even under a volume light; a 'tinting' one colours what passes.
 */
export type Casting = 'none' | 'solid' | 'mapped' | 'tinting';

let nextRevision = 1;

/** One geometry, placed in the world: a mesh, or a mesh's shadow proxy. */
export class Item {
  readonly mesh: Mesh;
  readonly geometry: Geometry;
  readonly prepared: PreparedGeometry;
  readonly pose: Pose | null;
  readonly isProxy: boolean;
  material: Material;
  /** The inventory sets it, as it lists the item. */
  materialState!: MaterialState;
  alphaMode: AlphaMode = 'opaque';
  /** Its place in the inventory, and in every array of per-item data. */
  slot = -1;
  /** Set when the GPU cannot hold it. The rest of the scene goes on without it. */
  rejected = false;

  drawn = false;
  receives = false;
  wall = false;
  casting: Casting = 'none';
  castingIfShown: Casting = 'none';
  /** A technique casts something else in its place, so no light has it among its casters. */
  claimed = false;

  /** From prepared positions or, if it has a pose, from what the deform pass makes of them. */
  readonly worldFromLocal: Mat4 = createMat4();
  /** As it was before the change in `changedFrame`. */
  readonly previousWorldFromLocal: Mat4 = createMat4();
  /** Its front faces appear clockwise. */
  mirrored = false;
  readonly localSpace: LocalSpace = new LocalSpace();
  readonly box: Box = createBox();
  /** A bit for each view that can see it. */
  seenBy = 0;

  /** Unique to this item in this state. */
  revision = 0;
  readonly addedFrame: number;
  changedFrame = -1;
  /** The last frame in which its vertices needed deforming. */
  posedFrame = -1;

  #worldRevision = -1;
  #meshletFloats: Float32Array | null = null;

  constructor(mesh: Mesh, geometry: Geometry, isProxy: boolean, frame: number) {
    this.mesh = mesh;
    this.geometry = geometry;
    this.prepared = geometry.prepare();
    this.pose = this.prepared.rigging && new Pose(this.prepared, this.prepared.rigging);
    this.material = mesh.material;
    this.addedFrame = frame;
    this.isProxy = isProxy;
  }

  /** Finds the sphere in the world of the meshlet that starts at `word`, and returns its radius. */
  placeMeshlet(centre: Vec3, word: number): number {
    const { buffer, byteOffset, length } = this.prepared.meshlets;
    this.#meshletFloats ??= new Float32Array(buffer, byteOffset, length);
    for (let i = 0; i < 3; i++) centre[i] = this.#meshletFloats[word + MeshletLayout.sphere + i];
    vec3.transformMat4(centre, centre, this.worldFromLocal);
    // A deformed meshlet could be anywhere.
    return this.pose
      ? Infinity
      : this.#meshletFloats[word + MeshletLayout.sphere + 3] * this.localSpace.stretch;
  }

  /** Follows the mesh, and notes any change to what the GPU or a cached shadow holds. */
  update(frame: number): void {
    const { mesh, pose } = this;
    const shown = mesh.shown && !this.rejected && this.prepared.meshletCount > 0;
    this.castingIfShown = this.isProxy === (mesh.shadowProxy !== null) ? castingOf(mesh) : 'none';
    const casting = shown ? this.castingIfShown : 'none';
    this.drawn = shown && !this.isProxy && !mesh.shadowOnly;
    const restyled =
      mesh.material.alphaMode !== this.alphaMode ||
      casting !== this.casting ||
      mesh.receiveShadow !== this.receives ||
      mesh.wall !== this.wall ||
      mesh.material !== this.material;
    const posed = pose !== null && (shown || this.revision === 0) && pose.update(mesh);
    if (!restyled && !posed && mesh.worldRevision === this.#worldRevision) return;

    this.casting = casting;
    this.alphaMode = mesh.material.alphaMode;
    this.claimed &&= pose?.skinned === true;
    this.receives = mesh.receiveShadow;
    this.wall = mesh.wall;
    this.material = mesh.material;
    if (posed) this.posedFrame = frame;
    this.touch(frame);
    this.#place();
    if (frame === this.addedFrame) mat4.copy(this.previousWorldFromLocal, this.worldFromLocal);
  }

  /** Marks the item as changed, so that shadows cached from it are drawn again. */
  touch(frame: number): void {
    if (this.changedFrame !== frame) mat4.copy(this.previousWorldFromLocal, this.worldFromLocal);
    this.changedFrame = frame;
    this.revision = nextRevision++;
  }

  #place(): void {
    const { mesh, pose, worldFromLocal } = this;
    this.#worldRevision = mesh.worldRevision;
    if (pose?.skinned) {
      // Skinned vertices are kept relative to a joint, so that they stay precise far from the origin.
      mat4.identity(worldFromLocal);
      for (let i = 12; i < 15; i++) worldFromLocal[i] = pose.worldFromRest[0][i];
    } else {
      mat4.translate(worldFromLocal, mesh.worldFromLocal, this.prepared.pivot);
    }
    this.localSpace.set(worldFromLocal);
    this.mirrored = pose?.mirrored || this.localSpace.mirrored;
    if (pose) pose.bound(this.box, worldFromLocal);
    else addTransformedBox(clearBox(this.box), this.prepared.bounds, worldFromLocal);
  }
}

function castingOf(mesh: Mesh): Casting {
  if (!mesh.castShadow) return 'none';
  if (mesh.material.alphaMode === 'blend') return 'tinting';
  return mesh.material.alphaMode === 'mask' || mesh.shadowTechnique === 'map' ? 'mapped' : 'solid';
}
