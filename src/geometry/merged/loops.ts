// Turns an outline's lines into as few and as simple loops as will do.
import { vec3 } from 'gl-matrix';
import type { Vec3 } from '../../math.ts';
import { dotWith, GRID_SHARE, pairOf, read, unpair } from './points.ts';
import type { Soup, Steps } from './soup.ts';

const [p, q, r] = [0, 1, 2].map((): Vec3 => [0, 0, 0]);

/** Lines as pairs of points. One that comes twice cancels. */
export class OddLines extends Set<number> {
  toggle(a: number, b: number): void {
    if (a !== b && !this.delete(pairOf(a, b))) this.add(pairOf(a, b));
  }

  toggleLoop(loop: readonly number[]): void {
    for (let i = 0; i < loop.length; i++) this.toggle(loop[i], loop[(i + 1) % loop.length]);
  }

  /** Chains them into loops that do not touch themselves. A loose end is joined to the nearest other. */
  loops(coordinates: readonly number[]): number[][] {
    const links = new Map<number, number[]>();
    const link = (a: number, b: number): void => {
      if (!links.get(a)?.push(b)) links.set(a, [b]);
      if (!links.get(b)?.push(a)) links.set(b, [a]);
    };
    for (const line of this) link(...unpair(line));
    const loose = [...links].flatMap(([point, others]) => (others.length % 2 ? point : []));
    for (let end = loose.pop(); end !== undefined; end = loose.pop()) {
      read(p, coordinates, end);
      const distances = loose.map((other) => vec3.distance(p, read(q, coordinates, other)));
      link(end, loose.splice(distances.indexOf(Math.min(...distances)), 1)[0]);
    }

    const loops: number[][] = [];
    for (let point of links.keys()) {
      const path = [point];
      for (let next = links.get(point)?.pop(); next !== undefined; next = links.get(point)?.pop()) {
        const back = links.get(next) as number[];
        back.splice(back.indexOf(point), 1);
        const place = path.lastIndexOf(next);
        if (place >= 0) loops.push(path.splice(place));
        path.push(next);
        point = next;
      }
    }
    return loops;
  }
}

/** The loops of each cap. Neighbouring faces in one plane share a cap, so the edges between them cancel. */
export function* findCaps(
  soup: Soup,
  lines: ReadonlyMap<number, number[]>,
  coordinates: readonly number[],
): Steps<number[][][]> {
  const caps: number[][][] = [];
  const left = new Set(lines.keys());
  for (const first of left) {
    const odd = new OddLines();
    const flat = [first];
    left.delete(first);
    for (const face of flat) {
      yield;
      const ends = lines.get(face) as number[];
      for (let i = 0; i < ends.length; i += 2) odd.toggle(ends[i], ends[i + 1]);
      for (let own = face * 3; own < face * 3 + 3; own++) {
        const edge = pairOf(soup.vertexOf(own), soup.vertexOf(own, 1));
        for (let side = soup.firstSides.get(edge) as number; side >= 0; side = soup.nextSides[side]) {
          const other = Math.floor(side / 3);
          if (liesIn(soup, soup.vertexOf(side, 2), first) && left.delete(other)) flat.push(other);
        }
      }
    }
    caps.push(odd.loops(coordinates));
  }
  return caps;
}

function liesIn({ positions, planes }: Soup, vertex: number, face: number): boolean {
  const metres =
    Math.abs(dotWith(planes, face, read(p, positions, vertex)) - 1) / vec3.length(read(q, planes, face));
  return metres < (vec3.length(p) * GRID_SHARE) / 2;
}

/** Takes out the points at which every loop goes straight on, such as where a shadow crosses an edge that cancelled. */
export function* straighten(loops: number[][], coordinates: readonly number[]): Steps<void> {
  const CORNER = -1;
  /** For each point: its two neighbours as a pair, if they are the same in every loop. */
  const neighbours = new Float64Array(coordinates.length / 3);
  for (const loop of loops) {
    yield;
    for (const [i, point] of loop.entries()) {
      const pair = pairOf(loop.at(i - 1) as number, loop[(i + 1) % loop.length]);
      neighbours[point] = neighbours[point] === 0 || neighbours[point] === pair ? pair : CORNER;
    }
  }
  const isCorner = (point: number): boolean => {
    if (neighbours[point] === CORNER) return true;
    const [a, b] = unpair(neighbours[point]);
    read(p, coordinates, point);
    vec3.subtract(q, read(q, coordinates, a), p);
    vec3.subtract(r, read(r, coordinates, b), p);
    const metres = vec3.distance(q, r);
    return vec3.dot(q, r) >= 0 || vec3.length(vec3.cross(q, q, r)) / metres > vec3.length(p) * GRID_SHARE * 2;
  };
  for (const loop of loops) {
    yield;
    let count = 0;
    for (const point of loop) if (isCorner(point)) loop[count++] = point;
    loop.length = count;
  }
}
