import type { Sprite as ThreeSprite, Vector2 } from 'three';
import { Geometry } from '../scene/geometry.ts';
import type { SceneNode } from '../scene/node.ts';
import { Sprite } from '../scene/sprite.ts';
import { sources } from './anchors.ts';
import type { Assets } from './assets.ts';
import type { Mirror } from './context.ts';
import { ALL_CORNERS } from './geometries.ts';

/** An animated centre would otherwise keep every step. */
const MAX_KEPT_CENTRES = 32;

/** By shape and then by centre, so that sprites which are alike share a draw. */
const shifted = new WeakMap<Geometry, Map<string, Geometry>>();

export class SpriteMirror implements Mirror {
  readonly #source: ThreeSprite;
  readonly #assets: Assets;
  readonly #sprite: Sprite;
  /** What the sprite's geometry was made from. */
  #shape: Geometry | null = null;
  readonly #center: Vector2;

  constructor(source: ThreeSprite, root: SceneNode, assets: Assets) {
    this.#source = source;
    this.#assets = assets;
    this.#center = source.center.clone();
    this.#sprite = new Sprite({ name: source.name, receiveShadow: false });
    sources.set(this.#sprite, source);
    root.add(this.#sprite);
  }

  follow(): void {
    const { geometry, material, center, matrixWorld } = this.#source;
    const sprite = this.#sprite;
    const shapes = this.#assets.geometry(geometry);
    shapes.follow();
    const shape = material.visible && material.colorWrite ? shapes.get(0, ALL_CORNERS, 0) : null;
    sprite.visible = shape !== null;
    if (!shape) return;
    if (shape !== this.#shape || !center.equals(this.#center)) {
      sprite.geometry = shiftTo(center, shape);
      this.#shape = shape;
      this.#center.copy(center);
    }

    const look = this.#assets.material(material, false);
    look.follow();
    look.order?.(sprite, this.#source);
    if (sprite.material !== look.material) sprite.material = look.material;
    sprite.matrix = matrixWorld.elements;
    // Storing a fraction boxes it.
    if (material.isSpriteMaterial && sprite.angle !== material.rotation) sprite.angle = material.rotation;
  }

  hide(): void {
    this.#sprite.visible = false;
  }

  dispose(): void {
    this.#sprite.dispose();
  }
}

/** Moves a shape so that `center`, which runs from 0 to 1 across it, is at its origin. */
function shiftTo({ x, y }: Vector2, shape: Geometry): Geometry {
  const kept = shifted.get(shape) ?? new Map<string, Geometry>();
  shifted.set(shape, kept);
  const key = `${x} ${y}`;
  let geometry = kept.get(key);
  if (!geometry) {
    const offset = [0.5 - x, 0.5 - y, 0];
    const positions = shape.data.positions.map((value, i) => value + offset[i % 3]);
    geometry = new Geometry({ ...shape.data, positions });
    if (kept.size === MAX_KEPT_CENTRES) kept.clear();
    kept.set(key, geometry);
  }
  return geometry;
}
