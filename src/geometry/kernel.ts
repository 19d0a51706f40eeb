// Rounds a core off. A box fills little of a ball or a column, so an ellipsoid or a cylinder is grown from it.
import { vec3 } from 'gl-matrix';
import type { Vec3, Vec4 } from '../math.ts';
import { type Box, boxCentre } from './box.ts';
import type { Corners } from './triangles.ts';

/** A convex solid that touches each side of its box. */
export interface Kernel {
  box: Box;
  /** 1 for each axis across which it is round: none for a box, two for a cylinder, and all for an ellipsoid. */
  roundness: Vec3;
}

/** The steps by which a side grows, relative to the part's size. */
const FIRST_STEP = 1 / 32;
const LAST_STEP = 1 / 256;

const edge: Vec3 = [0, 0, 0];
const normal: Vec3 = [0, 0, 0];
const volumeOf = (box: Box): number => (box[3] - box[0]) * (box[4] - box[1]) * (box[5] - box[2]);

/** The largest that was found around `core` that meets no face and stays behind `lid`. `bounds` holds the part. */
export function findKernel(core: Box, bounds: Box, faces: Corners[], lid: Vec4): Kernel {
  const centre = boxCentre(core);
  const size = centre.map((_, axis) => bounds[axis + 3] - bounds[axis]);
  let best: Kernel = { box: core, roundness: [0, 0, 0] };
  let most = volumeOf(core);
  // A core runs the whole length of a cylinder, so only one along its fullest axis is tried.
  const shares = size.map((length, axis) => (core[axis + 3] - core[axis]) / length);
  for (const straight of [shares.indexOf(Math.max(...shares)), -1]) {
    const roundness = size.map((_, axis) => (axis === straight ? 0 : 1)) as Vec3;
    const shareOfBox = Math.PI / (straight < 0 ? 6 : 4);
    if (volumeOf(bounds) * shareOfBox <= most) continue;
    // A face is clear of a kernel that is behind either of its two fences: its own plane, and one that faces the centre.
    const fences = [...lid, ...lid];
    for (const face of faces) {
      const [a, b, c] = face;
      vec3.cross(normal, vec3.subtract(edge, b, a), vec3.subtract(normal, c, a));
      fences.push(...fenceBefore(face, normal));
      for (let i = 0; i < 3; i++)
        normal[i] = ((a[i] + b[i] + c[i] - 3 * centre[i]) * roundness[i]) / size[i] ** 2;
      fences.push(...fenceBefore(face, normal));
    }

    const kernel = { box: [...core], roundness };
    const grows = (side: number, step: number): boolean => {
      const before = kernel.box[side];
      kernel.box[side] += (side < 3 ? -step : step) * size[side % 3];
      const fits = isFencedIn(kernel, fences);
      if (!fits) kernel.box[side] = before;
      return fits;
    };
    // The sides take turns, so that none gets all the room.
    for (let step = FIRST_STEP; step >= LAST_STEP; step /= 2)
      for (let sides = [...core.keys()]; sides.length > 0; )
        sides = sides.filter((side) => grows(side, step));

    const volume = volumeOf(kernel.box) * shareOfBox;
    if (volume > most) [best, most] = [kernel, volume];
  }
  return best;
}

/** The last plane with this normal that has none of the face behind it. */
function fenceBefore([a, b, c]: Corners, normal: Vec3): number[] {
  return [...normal, -Math.min(vec3.dot(a, normal), vec3.dot(b, normal), vec3.dot(c, normal))];
}

function isFencedIn({ box, roundness }: Kernel, fences: number[]): boolean {
  const isBehind = (word: number): boolean => {
    // Flat axes add to the height of the kernel's top one by one, and round ones together, as a length.
    let height = fences[word + 3];
    let roundSquared = 0;
    for (let i = 0; i < 3; i++) {
      const half = (fences[word + i] * (box[i + 3] - box[i])) / 2;
      height += fences[word + i] * box[i] + half;
      if (roundness[i]) roundSquared += half * half;
      else height += Math.abs(half);
    }
    return height + Math.sqrt(roundSquared) < 0;
  };
  for (let word = 0; word < fences.length; word += 8)
    if (!isBehind(word) && !isBehind(word + 4)) return false;
  return true;
}
