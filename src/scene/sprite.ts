import { Geometry } from './geometry.ts';
import { Material } from './material.ts';
import { Mesh, type MeshOptions } from './mesh.ts';

export interface SpriteOptions extends Partial<MeshOptions> {
  upright?: boolean;
  angle?: number;
}

let square: Geometry | undefined;

/**
 * A mesh that turns its +Z to the viewer, alike for both eyes, and casts no shadow. Its own rotation is ignored.
 * By default it is an unlit, blended square, a metre across and centred.
 */
export class Sprite extends Mesh {
  /** Turns it about Y alone, as suits a flame or a tree. */
  upright: boolean;
  /** Radians by which it is rolled, counter-clockwise as seen. */
  angle: number;

  constructor(options: SpriteOptions = {}) {
    square ??= new Geometry({
      positions: [-0.5, -0.5, 0, 0.5, -0.5, 0, 0.5, 0.5, 0, -0.5, 0.5, 0],
      normals: [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1],
      uvs: [0, 1, 1, 1, 1, 0, 0, 0],
      indices: [0, 1, 2, 0, 2, 3],
    });
    super({
      ...options,
      castShadow: false,
      geometry: options.geometry ?? square,
      material: options.material ?? new Material({ unlit: true, alphaMode: 'blend' }),
    });
    this.isSprite = true;
    this.upright = options.upright ?? false;
    this.angle = options.angle ?? 0;
  }

  /** @internal */
  protected override copy(): Sprite {
    const { geometry, material } = this;
    return new Sprite({ ...this, geometry, material });
  }
}
