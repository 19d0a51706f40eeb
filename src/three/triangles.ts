import type { BufferGeometry } from 'three';
import { Geometry, type GeometryOptions } from '../scene/geometry.ts';
import {
  type Attribute,
  COLORED,
  FLAT,
  GeometryMirror,
  gatherCorners,
  INSIDE_OUT,
  readVertices,
} from './geometries.ts';

/** Follows a mesh's geometry with all its attributes, its skin weights and its morph targets. */
export class TriangleMirror extends GeometryMirror {
  protected build(start: number, end: number, style: number): Geometry | null {
    return end - start < 3 ? null : new Geometry(convert(this.source, start, end, style));
  }
}

/** Copies only the vertices that the range uses: a group is one part of many, and unused space may hold anything. */
function convert(source: BufferGeometry, start: number, end: number, style: number): GeometryOptions {
  const { attributes, morphAttributes } = source;
  const { indices, vertices } = gatherCorners(source, start, end, (style & INSIDE_OUT) !== 0);
  const facing = style & INSIDE_OUT ? -1 : 1;
  const read = (attribute: Attribute | undefined, width: number, sign = 1): Float32Array | undefined =>
    attribute && readVertices(attribute, vertices, width, sign);

  const positions = read(attributes.position, 3) as Float32Array;
  const normals = style & FLAT ? undefined : read(attributes.normal, 3, facing);
  const offsets = (target: Float32Array | undefined, base: Float32Array): Float32Array | undefined =>
    source.morphTargetsRelative ? target : target?.map((value, i) => value - base[i]);
  const morphTargets = (morphAttributes.position ?? morphAttributes.normal)?.map((_, i) => ({
    positions: offsets(read(morphAttributes.position?.[i], 3), positions),
    normals: normals && offsets(read(morphAttributes.normal?.[i], 3, facing), normals),
  }));
  const skinned = attributes.skinIndex && attributes.skinWeight;
  return {
    name: source.name,
    positions,
    indices,
    normals,
    tangents: read(attributes.tangent, 4, facing),
    uvs: read(attributes.uv, 2),
    uvs1: read(attributes.uv1, 2),
    colors: style & COLORED ? read(attributes.color, 4) : undefined,
    joints: skinned && read(attributes.skinIndex, 4),
    weights: skinned && read(attributes.skinWeight, 4),
    morphTargets,
  };
}
