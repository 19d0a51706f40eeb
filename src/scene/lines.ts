import { checkPositive, invalid } from '../check.ts';
import { MeshletLayout, PartLayout } from '../generated/layouts.ts';
import { packAttributes } from '../geometry/attributes.ts';
import { boxOfPoints } from '../geometry/box.ts';
import { Geometry } from './geometry.ts';

export interface LineGeometryOptions {
  name?: string;
  /** Three numbers a point. */
  positions: ArrayLike<number>;
  /** Two points a segment. Without them, the points are joined in turn. */
  indices?: ArrayLike<number>;
  /** Four numbers a point. */
  colors?: ArrayLike<number>;
  /** The same at any distance. The default is 2. */
  widthPixels?: number;
}

/** Lines, such as a pointer's ray, for a mesh with an unlit material. They cast no shadow, and take no texture. */
export class LineGeometry extends Geometry {
  constructor({ name, positions, indices, colors, widthPixels = 2 }: LineGeometryOptions) {
    checkPositive('LineGeometry.widthPixels', widthPixels);
    const count = positions?.length / 3;
    const ends = indices ?? Array.from({ length: count * 2 - 2 }, (_, i) => (i + 1) >> 1);
    if (count % 1 !== 0 || ends.length % 2)
      throw invalid('A LineGeometry', 'three numbers a point and two indices a segment', `${count} points`);

    // A segment is a quad with two corners at each end. Their UVs are as overlays/lines.wgsl reads them.
    const quads: Record<'positions' | 'colors' | 'uvs' | 'uvs1' | 'indices', number[]> = {
      positions: [],
      colors: [],
      uvs: [],
      uvs1: [],
      indices: [],
    };
    for (let i = 0; i < ends.length; i += 2) {
      const [x, y, z] = [0, 1, 2].map(
        (axis) => positions[ends[i + 1] * 3 + axis] - positions[ends[i] * 3 + axis],
      );
      for (let corner = 0; corner < 4; corner++) {
        const point = ends[i + (corner >> 1)];
        for (let k = 0; k < 3; k++) quads.positions.push(positions[point * 3 + k]);
        for (let k = 0; k < 4; k++) quads.colors.push(colors ? colors[point * 4 + k] : 1);
        quads.uvs.push(x, y);
        quads.uvs1.push(z, widthPixels * ((corner & 1) - 0.5));
      }
      for (const corner of [0, 1, 2, 2, 1, 3]) quads.indices.push(i * 2 + corner);
    }
    super({ name, ...quads });
    this.isLines = true;

    // Welding would drop every triangle, and what casts nothing needs no adjacency.
    const { data } = this;
    this.prepared = {
      pivot: [0, 0, 0],
      bounds: boxOfPoints(data.positions),
      positions: data.positions,
      attributes: packAttributes(data, undefined),
      indices: data.indices,
      rigging: null,
      flat: false,
      openEdges: ends.length * 2,
      links: new Uint32Array(data.indices.length),
      meshlets: new Uint32Array(ends.length && MeshletLayout.WORDS),
      parts: new Float32Array(PartLayout.WORDS),
      meshletCount: ends.length && 1,
      unitCount: 0,
      layers: 0,
      closed: false,
      solidFaces: [],
      core: null,
    };
  }
}
