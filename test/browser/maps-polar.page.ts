import { PointLight, Scene } from 'gloam';
import { Vector2 } from 'three';
import {
  byteAt,
  colorAt,
  eachFloorPixel,
  floor,
  monoViews,
  picture,
  viewsFromAbove,
} from '../support/probes.ts';
import { CUBE, place, seededRandom, turn } from '../support/shapes.ts';

const TEXEL_RADIANS = (2 * Math.PI) / 1024;
const WALL = { wall: true, shadowOnly: true };

/** The nearest crossing of a ray from the origin with any side of these outlines. */
function distanceToWall(outlines: Vector2[][], angle: number): number {
  const direction = new Vector2(Math.cos(angle), Math.sin(angle));
  let nearest = Infinity;
  for (const outline of outlines) {
    outline.forEach((start, i) => {
      const side = outline[(i + 1) % 4].clone().sub(start);
      const metres = start.cross(side) / direction.cross(side);
      const share = start.cross(direction) / direction.cross(side);
      if (metres > 0 && share >= 0 && share <= 1) nearest = Math.min(nearest, metres);
    });
  }
  return nearest;
}

/** Counts floor pixels that disagree with every ray within a texel of their own. The seam runs along −X. */
export async function judgePolar(seed: number) {
  const random = seededRandom(seed);
  const walls = [[-3, seed % 2 ? 0 : 0.52, Math.PI / 2 + 0.3, 1.1]];
  for (let i = 0; i < 7; i++)
    walls.push([random() * 8 - 3, random() * 8 - 4, random() * 3, 0.3 + random() * 2]);
  const outlines = walls.map(([x, z, angle, length]) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([u, v]) =>
      new Vector2((u * length) / 2, v * 0.05).rotateAround(new Vector2(), -angle).add(new Vector2(x, z)),
    ),
  );
  const scene = new Scene().add(
    new PointLight({ position: [0, 1, 0], range: 10, shadows: 'polar' }),
    floor(),
    ...walls.map(([x, z, angle, length]) =>
      place(CUBE, [x, 1, z], [length, 2, 0.1], { ...WALL, rotation: turn(0, angle, 0) }),
    ),
    // Neither blocks: one is no wall, and the other ends below the light.
    place(CUBE, [0, 1, 0.5], 0.3, { shadowOnly: true }),
    place(CUBE, [0.5, 0.4, 0], [0.1, 0.8, 0.5], WALL),
  );
  const views = viewsFromAbove(11, 256);
  const mask = await picture(scene, views, 'mask');
  const tally = { lit: 0, shadowed: 0, onSeam: 0, wrong: 0 };
  eachFloorPixel(views[0], ({ x, z }, column, row) => {
    const [angle, metres] = [Math.atan2(z, x), Math.hypot(x, z)];
    const behind = (texels: number) => metres - distanceToWall(outlines, angle + texels * TEXEL_RADIANS);
    // Such a point is inside the wall.
    if (behind(0) > 0 && behind(0) < 0.05) return;
    const shown = byteAt(mask, column, row) < 128;
    tally[behind(0) > 0 ? 'shadowed' : 'lit']++;
    if (behind(0) > 0 && Math.abs(angle) > 3.1) tally.onSeam++;
    if (![0, -1, 1, -0.5, 0.5].some((texels) => behind(texels) > 0 === shown)) tally.wrong++;
  });
  return tally;
}

/** How many pixels of the mask are neither lit nor shadowed. */
export async function softPixels(radius: number) {
  const light = new PointLight({ position: [0, 1, 0], range: 8, shadows: 'polar', radius });
  const scene = new Scene().add(light, floor(), place(CUBE, [-1, 1, 0.5], [0.1, 2, 1], WALL));
  const { data } = await picture(scene, viewsFromAbove(10), 'mask');
  return data.filter((byte) => byte > 20 && byte < 235).length / 3;
}

/** The mask on the light's own floor and wall, and on the wall's storeys below and above. */
export async function storeys() {
  const scene = new Scene().add(
    new PointLight({ position: [0, 1.5, 0], range: 8, shadows: 'polar' }),
    place(CUBE, [0, 1.5, -2], [8, 9, 0.2], { wall: true, rotation: turn(0, 0.3, 0) }),
    ...[-0.1, 3.1].map((y) => place(CUBE, [0, y, 0], [8, 0.2, 4])),
  );
  const views = monoViews({ eye: [0, 1.5, 9], target: [0, 1.5, 0] });
  const mask = await picture(scene, views, 'mask');
  const at = (y: number, z: number) => colorAt(mask, views[0], [0, y, z])[0];
  return { floor: at(0, 0), wall: at(1.5, -1.9), below: at(-2, -1.9), above: at(5, -1.9) };
}
