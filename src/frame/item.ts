import { mat4 } from 'gl-matrix';
import { addTransformedBox, type Box, boxRadius, clearBox, createBox } from '../geometry/box.ts';
import type { PreparedGeometry } from '../geometry/prepare.ts';
import { createMat4, length3, type Mat4, translate } from '../math.ts';
import type { AlphaMode, Material } from '../scene/material.ts';
import type { Mesh } from '../scene/mesh.ts';
import type { Pose } from '../scene/pose.ts';
import type { GeometryInput, MeshInput } from './inputs.ts';
import { LocalSpace } from './local-space.ts';
import type { MaterialState } from './materials.ts';

/**
 * How an item blocks light. A 'solid' one casts by whatever technique the light has;
 * a 'mapped' one goes to a map even under a volume light; a 'tinting' one colours what passes.
 */
export type Casting = 'none' | 'solid' | 'mapped' | 'tinting';

/**
 * What is drawn just before a blended item: its own 'depth', so that only its nearest surface shows,
 * or a 'tint' of what lies behind it.
 */
export type Underlay = 'depth' | 'tint' | null;

let nextRevision = 1;

/** One geometry, placed in the world: a mesh, or a mesh's shadow proxy. */
export class Item {
  readonly mesh: MeshInput;
  readonly geometry: GeometryInput;
  readonly prepared: PreparedGeometry;
  readonly pose: Pose | null;
  readonly isProxy: boolean;
  material: Material;
  /** A palette sets these, as the item is listed. What reads materials must have one. */
  materialState!: MaterialState;
  materialIndex = 0;
  /** How it is drawn, which may be more than its material's `alphaMode` asks. */
  alphaMode: AlphaMode = 'opaque';
  underlay: Underlay = null;
  /** The bit of each technique that its own material or geometry needs linked in. */
  techniques = 0;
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

  constructor(mesh: MeshInput, geometry: GeometryInput, isProxy: boolean, frame: number) {
    this.mesh = mesh;
    this.geometry = geometry;
    this.prepared = geometry.prepare();
    this.pose = geometry.createPose?.() ?? null;
    this.material = mesh.material;
    this.addedFrame = frame;
    this.isProxy = isProxy;
  }

  /** Its mesh, for code that serves Gloam's own scenes alone. */
  get node(): Mesh {
    return this.mesh as Mesh;
  }

  /** Whether lights matter to its colour, if only by their shadows. */
  get isLit(): boolean {
    return !this.material.unlit || this.material.shadowOpacity > 0;
  }

  /** Its shape may differ from the one that was prepared, and measured. */
  get isDeformed(): boolean {
    return this.pose !== null && (this.pose.bends || this.pose.weights.length > 0);
  }

  /** Follows the mesh, and notes any change to what the GPU or a cached shadow holds. */
  update(frame: number): void {
    const { mesh, pose } = this;
    const shown = mesh.shown && !this.rejected && this.prepared.meshletCount > 0;
    const alphaMode = this.geometry.isLines ? 'blend' : alphaModeOf(mesh.material);
    const casts = this.isProxy === Boolean(mesh.shadowProxy) && !this.geometry.isLines;
    this.castingIfShown = casts ? castingOf(mesh, alphaMode) : 'none';
    const casting = shown ? this.castingIfShown : 'none';
    this.drawn = shown && !this.isProxy && !mesh.shadowOnly;
    const { wall = false } = mesh;
    const restyled =
      alphaMode !== this.alphaMode ||
      casting !== this.casting ||
      mesh.receiveShadow !== this.receives ||
      wall !== this.wall ||
      mesh.material !== this.material;
    const posed = pose !== null && (shown || this.revision === 0) && pose.update(mesh);
    if (!restyled && !posed && mesh.worldRevision === this.#worldRevision) return;

    this.casting = casting;
    this.alphaMode = alphaMode;
    this.claimed &&= pose?.skinned === true;
    this.receives = mesh.receiveShadow;
    this.wall = wall;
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
    if (pose?.skinned) pose.anchor(worldFromLocal);
    else translate(worldFromLocal, mesh.worldFromLocal, this.prepared.pivot);
    this.localSpace.set(worldFromLocal);
    this.mirrored = !mesh.isSprite && (pose?.mirrored || this.localSpace.mirrored);
    if (mesh.isSprite) this.#boundEveryTurn();
    else if (pose) pose.bound(this.box, worldFromLocal);
    else addTransformedBox(clearBox(this.box), this.prepared.bounds, worldFromLocal);
  }

  #boundEveryTurn(): void {
    const { bounds } = this.prepared;
    const offCentre = length3(bounds[0] + bounds[3], bounds[1] + bounds[4], bounds[2] + bounds[5]) / 2;
    const radius = (offCentre + boxRadius(bounds)) * this.localSpace.stretch;
    for (let i = 0; i < 6; i++) this.box[i] = this.worldFromLocal[12 + (i % 3)] + (i < 3 ? -radius : radius);
  }
}

function alphaModeOf({ alphaMode, transmission, additive, depthTest, polygonOffset }: Material): AlphaMode {
  if (transmission > 0 || additive || !depthTest) return 'blend';
  // Only the depth pipeline of cut-outs reads the normals that an offset needs.
  return alphaMode === 'opaque' && polygonOffset !== 0 ? 'mask' : alphaMode;
}

function castingOf(
  { castShadow, isSprite, material, shadowTechnique }: MeshInput,
  drawnAs: AlphaMode,
): Casting {
  if (!castShadow || isSprite || material.additive || !material.depthTest) return 'none';
  if (drawnAs === 'blend') return 'tinting';
  // A surface that is pushed back would lie within its own volume.
  const isMapped = material.alphaMode === 'mask' || material.polygonOffset > 0 || shadowTechnique === 'map';
  return isMapped ? 'mapped' : 'solid';
}
