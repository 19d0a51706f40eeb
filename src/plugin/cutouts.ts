// Loaded for a scene with cut-outs, and before any shadow maps.
import type { MaskPainter } from '../mask/mask-painter.ts';
import { addMaterials } from '../passes/materials.ts';
import { Material } from '../scene/material.ts';
import type { Context } from '../three/context.ts';
import { type AnyMaterial, DOUBLE_SIDE } from '../three/look.ts';
import { Textures } from '../three/textures.ts';
import { TriangleMirror } from '../three/triangles.ts';
import type { Cutouts } from './extras.ts';
import { Shapes } from './shapes.ts';

export function equip({ backend, plan }: MaskPainter): Promise<void> {
  return addMaterials(backend, plan.inventory);
}

export class Extra implements Cutouts {
  readonly shapes: Shapes;
  readonly #textures: Textures;
  readonly #materials = new WeakMap<AnyMaterial, Material>();

  constructor(context: Context) {
    this.shapes = new Shapes(TriangleMirror, context);
    this.#textures = new Textures(context);
  }

  follow(source: AnyMaterial, cutoff: number): Material {
    const material = this.#materials.get(source) ?? new Material({ name: source.name, alphaMode: 'mask' });
    this.#materials.set(source, material);
    material.doubleSided = source.side === DOUBLE_SIDE;
    material.alphaCutoff = cutoff;
    material.opacity = source.opacity;
    material.colorTexture = this.#textures.get('color', source.map, source.alphaMap);
    return material;
  }
}
