// What is drawn over the view. A headset shows no DOM, so these are meshes that ride on the camera.
import { Geometry, Material, Mesh, SceneNode, Texture } from 'gloam';
import { approach, smoothstep } from '../level/noise.ts';
import { circle } from '../level/shape.ts';

const VIGNETTE_SECONDS = 0.2;
const CAPTION_PIXELS = { width: 1024, height: 96 };

function overlay(name: string, geometry: Geometry, material: Partial<Material>): Mesh {
  return new Mesh({
    name,
    geometry,
    material: new Material({ unlit: true, alphaMode: 'blend', doubleSided: true, ...material }),
    castShadow: false,
    receiveShadow: false,
  });
}

/** A black bowl round the head, whose alpha follows the angle from straight ahead. */
function createBowl(name: string, radiusMetres: number, alphaAt: (degrees: number) => number): Mesh {
  const sides = 24;
  const angles = [0, 26, 32, 38, 44, 70, 100, 130];
  const points = angles.flatMap((degrees) => {
    const angle = (degrees * Math.PI) / 180;
    return circle(sides, radiusMetres * Math.sin(angle)).map(([x, y]) => ({
      position: [x, y, -radiusMetres * Math.cos(angle)],
      color: [0, 0, 0, alphaAt(degrees)],
    }));
  });
  const indices = points.slice(sides).flatMap((_, i) => {
    const next = i - (i % sides) + ((i + 1) % sides);
    return [i, next, next + sides, i, next + sides, i + sides];
  });
  const positions = points.flatMap(({ position }) => position);
  return overlay(
    name,
    new Geometry({ positions, indices, colors: points.flatMap(({ color }) => color) }),
    {},
  );
}

export class Visor extends SceneNode {
  readonly #vignette = createBowl('vignette', 0.22, (degrees) => smoothstep(26, 44, degrees));
  readonly #veil = createBowl('veil', 0.2, () => 1);
  readonly #paper = new OffscreenCanvas(CAPTION_PIXELS.width, CAPTION_PIXELS.height);
  readonly #caption: Mesh;
  #text = '';

  constructor() {
    super({ name: 'visor' });
    const halfWidth = 0.3;
    const halfHeight = (halfWidth * CAPTION_PIXELS.height) / CAPTION_PIXELS.width;
    const card = new Geometry({
      positions: circle(4, Math.SQRT2).flatMap(([x, y]) => [x * halfWidth, y * halfHeight - 0.16, -0.7]),
      uvs: [1, 0, 0, 0, 0, 1, 1, 1],
      indices: [0, 1, 2, 0, 2, 3],
    });
    this.#paper.getContext('2d');
    this.#caption = overlay('caption', card, { colorTexture: new Texture({ image: this.#paper }) });
    this.#vignette.material.opacity = 0;
    this.add(this.#vignette, this.#veil, this.#caption);
  }

  /** `glide` narrows the view and `darkness` hides it. Both run from 0 to 1. */
  show(caption: string, glide: number, darkness: number, seconds: number): void {
    const { material } = this.#vignette;
    material.opacity = approach(material.opacity, glide, seconds / VIGNETTE_SECONDS);
    this.#vignette.visible = material.opacity > 0;
    this.#veil.material.opacity = darkness;
    this.#veil.visible = darkness > 0;
    this.#caption.visible = caption !== '';
    if (caption !== this.#text) this.#write(caption);
  }

  #write(text: string): void {
    this.#text = text;
    const { width, height } = CAPTION_PIXELS;
    const pen = this.#paper.getContext('2d') as OffscreenCanvasRenderingContext2D;
    pen.clearRect(0, 0, width, height);
    Object.assign(pen, { font: 'italic 44px Georgia, serif', textAlign: 'center', textBaseline: 'middle' });
    Object.assign(pen, { fillStyle: '#e9e1d2', strokeStyle: '#000', lineWidth: 8, lineJoin: 'round' });
    pen.strokeText(text, width / 2, height / 2, width - 32);
    pen.fillText(text, width / 2, height / 2, width - 32);
    this.#caption.material.colorTexture?.update();
  }
}
