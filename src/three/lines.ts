// A line is followed as a mesh is, with its groups, its draw range and its edits. Only its assets differ.
import type {
  BufferGeometry,
  Line,
  LineBasicMaterial,
  Material as ThreeMaterial,
  Mesh as ThreeMesh,
} from 'three';
import { clamp } from '../math.ts';
import type { Geometry } from '../scene/geometry.ts';
import { LineGeometry } from '../scene/lines.ts';
import type { SceneNode } from '../scene/node.ts';
import { Assets } from './assets.ts';
import type { Context, Mirror } from './context.ts';
import { COLORED, GeometryMirror, readVertices } from './geometries.ts';
import type { AnyMaterial } from './look.ts';
import { MaterialMirror } from './materials.ts';
import { MeshMirror } from './meshes.ts';
import type { Textures } from './textures.ts';

type Topology = 'strip' | 'pairs' | 'loop';

/** A line's style holds its width in pixels, above the bits that a mesh's has. */
const WIDTH_SHIFT = 3;
const MAX_WIDTH_PIXELS = 255;

export class Lines {
  readonly #context: Context;
  readonly #assets: Partial<Record<Topology, Assets>> = {};

  constructor(context: Context) {
    this.#context = context;
  }

  mirror(line: Line, root: SceneNode): Mirror {
    const topology = 'isLineSegments' in line ? 'pairs' : 'isLineLoop' in line ? 'loop' : 'strip';
    this.#assets[topology] ??= new LineAssets(this.#context, topology);
    return new MeshMirror(line as unknown as ThreeMesh, root, this.#assets[topology]);
  }
}

class LineAssets extends Assets {
  readonly #topology: Topology;

  constructor(context: Context, topology: Topology) {
    super(context, LineLook);
    this.#topology = topology;
  }

  protected override mirrorGeometry(source: BufferGeometry, context: Context): GeometryMirror {
    return new SegmentsMirror(source, context, this.#topology);
  }
}

/** Any material, as far as a line can show it. */
class LineLook extends MaterialMirror {
  constructor(source: ThreeMaterial, hasTangents: boolean, context: Context, textures: Textures) {
    super(source, hasTangents, context, textures);
    const { map, emissive } = this.source;
    if (map || emissive) context.warn(source, 'is drawn without lighting or maps on a line.');
    this.material.unlit = true;
  }

  protected override styleOf(source: AnyMaterial): number {
    const width = Math.round(clamp((source as LineBasicMaterial).linewidth || 1, 1, MAX_WIDTH_PIXELS));
    return (source.vertexColors ? COLORED : 0) | (width << WIDTH_SHIFT);
  }

  protected override followTextures(): void {}
}

class SegmentsMirror extends GeometryMirror {
  readonly #topology: Topology;

  constructor(source: BufferGeometry, context: Context, topology: Topology) {
    super(source, context);
    this.#topology = topology;
    if (source.morphAttributes.position)
      context.warn(source, 'is drawn without its morph targets on a line.');
  }

  protected override build(start: number, end: number, style: number): Geometry | null {
    if (end - start < 2) return null;
    const { name, index, attributes } = this.source;
    const vertices = Array.from({ length: end - start }, (_, i) =>
      index ? index.getX(start + i) : start + i,
    );
    if (this.#topology === 'loop') vertices.push(vertices[0]);
    const isColored = style & COLORED && attributes.color;
    return new LineGeometry({
      name,
      positions: readVertices(attributes.position, vertices, 3, 1),
      indices:
        this.#topology === 'pairs' ? Array.from({ length: vertices.length & ~1 }, (_, i) => i) : undefined,
      colors: isColored ? readVertices(attributes.color, vertices, 4, 1) : undefined,
      widthPixels: style >> WIDTH_SHIFT,
    });
  }
}
