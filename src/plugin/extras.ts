// What the plug-in fetches only for a scene that needs it. A mesh stays out of the mask until its code is ready, so
// it neither casts nor takes a shadow, and cannot have a wrong one.
import type { Mesh as ThreeMesh } from 'three';
import type { OnDemand } from '../gpu/on-demand.ts';
import type { MaskPainter } from '../mask/mask-painter.ts';
import type { Material } from '../scene/material.ts';
import type { Context } from '../three/context.ts';
import type { AnyMaterial } from '../three/look.ts';
import type { MeshRecord } from './records.ts';
import type { Shapes } from './shapes.ts';

export interface Extras {
  readonly posing: Pick<OnDemand<Posing>, 'get'>;
  readonly cutouts: Pick<OnDemand<Cutouts>, 'get'>;
}

/** What posing.ts and cutouts.ts export. */
export interface ExtraModule<T> {
  /** Gives the painter the passes for it. */
  equip(painter: MaskPainter): Promise<void>;
  Extra: new (context: Context) => T;
}

/** For skinned and morphed meshes. */
export interface Posing {
  readonly shapes: Shapes;
  /** Gives a record the pose of its source, or of one of that source's instances. */
  pose(record: MeshRecord, source: ThreeMesh, instance: number): void;
}

export interface Cutouts {
  readonly shapes: Shapes;
  /** Brings the material that stands for a cut-out up to date, and returns it. */
  follow(source: AnyMaterial, cutoff: number): Material;
}
