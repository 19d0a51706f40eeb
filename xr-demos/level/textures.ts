// Every image in the level, painted texel by texel. They are plain bytes, so Node can make them too.
import { type Color, type Pixels, Texture } from 'gloam';
import { clamp, clouds, hash, mix, noise, smoothstep } from './noise.ts';

export interface Relief {
  colorTexture: Texture;
  normalTexture: Texture;
}

/** Writes a texel's sRGB colour, from 0 to 1, and returns its height in metres. */
type Painter = (u: number, v: number, color: Color) => number;

function createPixels(size: number): Pixels {
  return { width: size, height: size, data: new Uint8ClampedArray(size * size * 4).fill(255) };
}

function blend(color: Color, other: Color, share: number): void {
  for (let i = 0; i < 3; i++) color[i] = mix(color[i], other[i], share);
}

function shade(color: Color, base: Color, brightness: number): void {
  for (let i = 0; i < 3; i++) color[i] = base[i] * brightness;
}

/** A square that repeats every `metres`, for shapes whose UVs are in metres. */
function paintRelief(size: number, metres: number, paint: Painter): Relief {
  const colors = createPixels(size);
  const normals = createPixels(size);
  const heights = new Float32Array(size * size);
  const color: Color = [0, 0, 0];
  for (let i = 0; i < heights.length; i++) {
    heights[i] = paint((i % size) / size, Math.floor(i / size) / size, color);
    for (let channel = 0; channel < 3; channel++) colors.data[i * 4 + channel] = color[channel] * 255;
  }
  const heightAt = (x: number, y: number): number => heights[(y & (size - 1)) * size + (x & (size - 1))];
  const run = (2 * metres) / size;
  for (let i = 0; i < heights.length; i++) {
    const x = i % size;
    const y = Math.floor(i / size);
    const right = heightAt(x - 1, y) - heightAt(x + 1, y);
    const up = heightAt(x, y + 1) - heightAt(x, y - 1);
    const scale = 127.5 / Math.sqrt(right * right + up * up + run * run);
    normals.data[i * 4] = 127.5 + right * scale;
    normals.data[i * 4 + 1] = 127.5 + up * scale;
    normals.data[i * 4 + 2] = 127.5 + run * scale;
  }
  const lay = (image: Pixels): Texture => new Texture({ image, scale: [1 / metres, 1 / metres] });
  return { colorTexture: lay(colors), normalTexture: lay(normals) };
}

interface Masonry {
  metres: number;
  columns: number;
  rows: number;
  /** How far every second row is shifted, in blocks. */
  stagger: number;
  jointMetres: number;
  /** How deep the faces are pitted, and how far their edges wander. */
  wearMetres: number;
  /** How much one block's brightness differs from the next. */
  variety: number;
  /** The share of blocks that have fallen out. */
  missing: number;
  face: Color;
  joint: Color;
  stain: Color;
}

function paintMasonry(wall: Masonry): Relief {
  const { metres, columns, rows, jointMetres, wearMetres } = wall;
  return paintRelief(512, metres, (u, v, color) => {
    const row = Math.floor(v * rows);
    const along = u * columns + (row % 2) * wall.stagger;
    const block = row * columns + (Math.floor(along) % columns);
    const x = (along % 1) - 0.5;
    const y = ((v * rows) % 1) - 0.5;
    const pits = clouds(u + hash(block, 1), v, 32);
    const inset = Math.min((0.5 - Math.abs(x)) / columns, (0.5 - Math.abs(y)) / rows) * metres;
    const edge = inset + (clouds(u, v, 16) - 0.55) * wearMetres * 3;
    const face = hash(block, 2) < wall.missing ? 0 : smoothstep(jointMetres * 0.2, jointMetres * 1.2, edge);

    shade(color, wall.face, 1 + (hash(block, 3) - 0.5) * wall.variety + (pits - 0.5) * 0.3);
    blend(color, wall.joint, 1 - face);
    const damp = 0.7 * clouds(u, v, 4) + 0.3 * noise(u, v, 64, 4);
    blend(color, wall.stain, 0.6 * smoothstep(0.45, 0.8, damp));
    const tilt = x * (hash(block, 4) - 0.5) + y * (hash(block, 5) - 0.5);
    return face * (jointMetres * 0.6 + tilt * 0.012) + pits * wearMetres;
  });
}

export function paintBrick(): Relief {
  return paintMasonry({
    metres: 3,
    columns: 8,
    rows: 20,
    stagger: 0.5,
    jointMetres: 0.012,
    wearMetres: 0.007,
    variety: 0.14,
    missing: 0,
    face: [0.78, 0.76, 0.7],
    joint: [0.56, 0.53, 0.48],
    stain: [0.47, 0.44, 0.36],
  });
}

export function paintStone(): Relief {
  return paintMasonry({
    metres: 3,
    columns: 4,
    rows: 8,
    stagger: 0.42,
    jointMetres: 0.018,
    wearMetres: 0.018,
    variety: 0.24,
    missing: 0,
    face: [0.66, 0.63, 0.58],
    joint: [0.36, 0.34, 0.3],
    stain: [0.38, 0.4, 0.33],
  });
}

export function paintTile(): Relief {
  return paintMasonry({
    metres: 2.4,
    columns: 12,
    rows: 12,
    stagger: 0,
    jointMetres: 0.007,
    wearMetres: 0.0012,
    variety: 0.12,
    missing: 0.025,
    face: [0.82, 0.84, 0.79],
    joint: [0.45, 0.42, 0.36],
    stain: [0.52, 0.44, 0.3],
  });
}

export function paintRust(): Relief {
  return paintRelief(256, 1, (u, v, color) => {
    const flakes = clouds(u, v, 32);
    const rust = smoothstep(0.35, 0.68, 0.7 * clouds(u, v, 4) + 0.3 * flakes);
    shade(color, [0.52, 0.33, 0.22], 0.6 + flakes * 0.8);
    blend(color, [0.56, 0.57, 0.58], 1 - rust);
    return rust * flakes * 0.004;
  });
}

/** Grey and lumpy: tinted, it is earth, bark, bone or cloth. */
export function paintGrit(): Relief {
  return paintRelief(512, 3, (u, v, color) => {
    const lumps = clouds(u, v, 8);
    const grains = clouds(u + 0.4, v, 32);
    shade(color, [0.8, 0.8, 0.8], 0.62 + lumps * 0.4 + grains * 0.35);
    return lumps * 0.05 + grains * 0.02;
  });
}

/** A candle's flame in its halo, as light to be added. The wick is at the centre. */
export function paintFlame(): Texture {
  const size = 128;
  const image = createPixels(size);
  const color: Color = [0, 0, 0];
  for (let i = 0; i < size * size; i++) {
    // From −1 to 1, with y up.
    const x = (((i % size) + 0.5) / size) * 2 - 1;
    const y = 1 - ((Math.floor(i / size) + 0.5) / size) * 2;
    // A teardrop: round at the wick, and drawn out to a tip.
    const height = clamp((y + 0.04) / 0.86);
    const halfWidth = 0.4 * Math.sqrt(height) * (1 - height) ** 0.9;
    const depth = (halfWidth - Math.abs(x)) / 0.15;
    const halo = 0.42 * Math.max(1 - Math.hypot(x * 1.15, y - 0.25) / 0.75, 0) ** 1.6;
    shade(color, [1, 0.5, 0.16], halo);
    blend(color, [1, 0.6, 0.16], smoothstep(0, 0.3, depth));
    blend(color, [1, 0.97, 0.8], smoothstep(0.2, 0.75, depth) * smoothstep(0.04, 0.2, height));
    for (let channel = 0; channel < 3; channel++) image.data[i * 4 + channel] = color[channel] * 255;
  }
  return new Texture({ image, wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge' });
}

/** One panel of wrought-iron fence, cut out by its alpha. */
export function paintFence(): Texture {
  const size = 512;
  const pickets = 8;
  const image = createPixels(size);
  for (let i = 0; i < size * size; i++) {
    // In picket spacings: x from the nearest picket, and y up from the ground.
    const x = Math.abs((((((i % size) + 0.5) / size) * pickets) % 1) - 0.5);
    const y = (1 - Math.floor(i / size) / size) * pickets;
    const ring = (height: number): number => Math.abs(Math.hypot(x - 0.5, y - height) - 0.36) - 0.05;
    const distance = Math.min(
      Math.max(x - 0.07, y - 7.4),
      x * 2.4 + Math.max(y - 7.35, (7.35 - y) * 2) * 0.7 - 0.42,
      ...[0.6, 1.5, 5.6, 6.5].map((rail) => Math.abs(y - rail) - 0.06),
      ring(1.05),
      ring(6.05),
    );
    image.data.set([70, 62, 58, 255 * smoothstep(0.015, -0.015, distance)], i * 4);
  }
  return new Texture({ image, wrapV: 'clamp-to-edge' });
}

/** The rings that a cheap reflector throws. */
export function paintLens(): Texture {
  const size = 128;
  const image = createPixels(size);
  for (let i = 0; i < size * size; i++) {
    const u = ((i % size) + 0.5) / size;
    const v = (Math.floor(i / size) + 0.5) / size;
    const radius = 2 * Math.hypot(u - 0.5, v - 0.5);
    const rim = Math.exp(-(((radius - 0.66) / 0.07) ** 2));
    const glow = 0.62 + 0.34 * smoothstep(0.5, 0.15, radius) + 0.1 * rim + 0.08 * (clouds(u, v, 4) - 0.5);
    image.data.fill(255 * glow, i * 4, i * 4 + 3);
  }
  return new Texture({ image, wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge' });
}
