// A sky is a dome, a sphere, a box or six panels round everything else, and would put all of it in the sun's shadow.
// What must not be taken for one is a room with baked lighting, which is unlit and closed too.
import { vec3 } from 'gl-matrix';
import type { Item } from '../../frame/item.ts';
import { addBox, type Box, boxCentre, boxRadius, createBox } from '../../geometry/box.ts';
import { along, type Hit, isSeeThrough, type RayCaster, spreadDirections } from '../../lighting/rays.ts';
import type { Vec3 } from '../../math.ts';
import type { Mesh } from '../../scene/mesh.ts';
import { shines } from './bulbs.ts';

const ALL_ROUND = spreadDirections(128);
/** A dome may end a little above the horizon. Rays count as upward from this height. */
const LEAST_RISE = 0.2;
const COVERED_SHARE = 0.9;
/** No room has this much space above and all round its middle. */
const VAST_METRES = 20;
/** Anything of a smaller radius is a thing in a scene. */
const LEAST_METRES = 3;
/** How far from a true sphere a coarse dome's faces lie, relative to its radius. */
const ROUNDNESS = 0.1;

/** Such as "SkyDome_01" or "night sky", but not "husky" or "skylight". */
export function isNamedSky(name: string): boolean {
  return /(^|[^a-z])sky(box|dome|sphere)?($|[^a-z])/i.test(name.replace(/([a-z])([A-Z])/g, '$1 $2'));
}

function hasSkyName({ node }: Item): boolean {
  return [node.name, node.geometry.name, node.material.name].some(isNamedSky);
}

/** The outermost layer of sky that still casts shadows. Clouds and stars may be layers of their own. */
export function findSky(rays: RayCaster, hasOuterLayer: boolean): Mesh[] {
  const items = rays.items.filter(({ mesh }) => mesh.castShadow);
  const mayBeSky = (item: Item): boolean =>
    shines(item.material) || hasSkyName(item) || (hasOuterLayer && isSeeThrough(item.material));
  if (!items.some(mayBeSky)) return [];

  // Rays come in from outside, towards the middle of all that could be sky, and meet the outermost surface first.
  const middle = boxCentre(boundsOf(items.filter(mayBeSky)));
  const outsideMetres = 4 * boxRadius(rays.index.bounds);
  const outermost = (direction: Vec3): Hit | null =>
    rays.cast(
      along(middle, direction, outsideMetres),
      vec3.negate([0, 0, 0], direction) as Vec3,
      ({ mesh }) => mesh.castShadow,
      { metres: outsideMetres },
    );
  // From outside, a one-sided sky shows its back. One that does not is an object, such as a planet.
  const skyAlong = (direction: Vec3): Hit | never[] => {
    const hit = outermost(direction);
    return hit && mayBeSky(hit.item) && (!hit.isFront || hit.item.material.doubleSided) ? hit : [];
  };
  const upward = ALL_ROUND.filter(([, y]) => y > LEAST_RISE);
  const above = upward.flatMap(skyAlong);
  if (above.length < upward.length * COVERED_SHARE) return [];

  const shell = new Set(above.map(({ item }) => item));
  // A box's bottom panel lies wholly below its sides. Unlit ground, which is no sky, lies within them or under a dome.
  const sides = boundsOf([...shell]);
  const isBox = shell.size >= 5;
  for (const { item } of ALL_ROUND.filter(([, y]) => y < 0).flatMap(skyAlong))
    if (isBox && item.box[4] <= sides[1] + boxRadius(sides) * 1e-3) shell.add(item);

  const others = items.filter((item) => !shell.has(item));
  // A glowing ball is round too, but the rest of the scene is not inside it. Ground may reach past a sky.
  const within = others.filter(({ box }) => isInside(sides, box));
  if (within.length < others.length / 2) return [];
  const fitsScene = others.length > 0 && boxRadius(sides) >= LEAST_METRES;
  const isSky =
    [...shell].every(hasSkyName) ||
    above.every(({ metres }) => outsideMetres - metres >= VAST_METRES) ||
    (fitsScene && (isRound(above, sides) || floatsWithin(boundsOf(others), sides)));
  return isSky ? [...shell].map(({ node }) => node) : [];
}

function boundsOf(items: readonly Item[]): Box {
  const box = createBox();
  for (const item of items) addBox(box, item.box);
  return box;
}

/** Only its middle need be between the sides, and it may dip below a dome's rim, but it must not be what a ball stands on. */
function isInside(shell: Box, box: Box): boolean {
  const [x, , z] = boxCentre(box);
  const isDome = shell[4] - shell[1] < 0.75 * (shell[3] - shell[0]);
  const leastTop = shell[1] + (shell[4] - shell[1]) * (isDome ? -0.1 : 0.1);
  return (
    x > shell[0] && x < shell[3] && z > shell[2] && z < shell[5] && box[4] > leastTop && box[4] < shell[4]
  );
}

/** Whether the hits lie on the sphere that is as wide as the box, and touches its top. */
function isRound(hits: readonly Hit[], box: Box): boolean {
  const radius = (box[3] - box[0]) / 2;
  const centre = boxCentre(box);
  centre[1] = box[4] - radius;
  return hits.every(({ point }) => Math.abs(vec3.distance(point, centre) / radius - 1) < ROUNDNESS);
}

/** What is in a room stands on its floor. A box of sky has as much space below the ground as above the roofs. */
function floatsWithin(contents: Box, shell: Box): boolean {
  const gap = (shell[4] - shell[1]) / 4;
  return contents[1] - shell[1] > gap && shell[4] - contents[4] > gap;
}
