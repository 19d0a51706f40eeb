// Artists put a light inside the mesh that stands for its bulb, and most viewers draw no shadow to show the fault.
import type { Item } from '../../frame/item.ts';
import { addPoint, boxHolds, boxRadius, createBox, distanceToBox, isEmptyBox } from '../../geometry/box.ts';
import { directionsFrom, type LightSource } from '../../lighting/meter.ts';
import { castsFrom, type Hit, isSeeThrough, type RayCaster, spreadDirections } from '../../lighting/rays.ts';
import type { Vec3 } from '../../math.ts';
import type { Material } from '../../scene/material.ts';
import type { Mesh } from '../../scene/mesh.ts';

const RAYS = 64;
const ALL_ROUND = spreadDirections(RAYS);
/** A bulb may be open at its neck, and a lantern's roof and floor are not glass. */
const COVERED_SHARE = 0.5;
const SEALED_SHARE = 0.95;
/** Anything of this radius is too small to be a room. */
const SMALL_METRES = 0.6;
/** How far ahead of a spot light its lens may be. */
const LENS_METRES = 0.15;
/** Less than this is a trick to lift the shadows, not a glow. */
const LEAST_GLOW = 0.1;

export function shines({ unlit, emissive }: Pick<Material, 'unlit' | 'emissive'>): boolean {
  return unlit || Math.max(...emissive) >= LEAST_GLOW;
}

/** The meshes that make up a spot or point light's bulb: none, one, or the panes and layers of a lantern. */
export function findBulb(rays: RayCaster, { light, emitter }: LightSource, eyes: readonly Vec3[]): Mesh[] {
  const from = emitter.position.slice(0, 3) as Vec3;
  const casts = (item: Item): boolean => castsFrom(item, light);
  const mayBeBulb = (item: Item): boolean =>
    (shines(item.material) || isSeeThrough(item.material)) && casts(item);

  // A room faces its lamp, and a bulb faces away. So the large ones are those seen from behind that are either close,
  // as when all of a street's bulbs are one mesh, or hold nothing else, as a globe or a star does.
  const isShell = ({ item, isFront, metres }: Hit): boolean =>
    boxRadius(item.box) <= SMALL_METRES
      ? metres <= 2 * SMALL_METRES
      : !isFront && (metres <= SMALL_METRES || isEmpty(item));
  const empty = new Map<Item, boolean>();
  const isEmpty = (shell: Item): boolean => {
    if (!empty.has(shell)) {
      const holds = (item: Item): boolean =>
        item !== shell && !mayBeBulb(item) && !isEmptyBox(item.box) && boxHolds(shell.box, item.box);
      const holdsEye = eyes.some((eye) => distanceToBox(shell.box, eye) === 0);
      empty.set(shell, !holdsEye && !rays.index.query([], shell.box).some(holds));
    }
    return empty.get(shell) as boolean;
  };

  const layers = new Set<Item>();
  const hitsOf = (directions: readonly Vec3[]): Hit[] =>
    directions.flatMap((ray) => rays.cast(from, ray, (item) => mayBeBulb(item) && !layers.has(item)) ?? []);
  const isSealed = (): boolean =>
    ALL_ROUND.filter((ray) => rays.cast(from, ray, casts)).length >= RAYS * SEALED_SHARE;
  const nextLayer = (): Hit[] => {
    const shell = hitsOf(ALL_ROUND).filter(isShell);
    // With an emissive texture only a part may glow. A carved pumpkin's light gets out, in a pattern to be kept.
    const mayBeCarved = shell.some(
      ({ item: { material } }) => material.emissiveTexture && !isSeeThrough(material),
    );
    if (shell.length >= RAYS * COVERED_SHARE && surrounds(shell, from) && (!mayBeCarved || isSealed()))
      return shell;
    const ahead = emitter.isSpot ? hitsOf(directionsFrom(emitter, RAYS)) : [];
    const lens = ahead.filter(
      ({ metres, item }) => metres <= LENS_METRES && boxRadius(item.box) <= SMALL_METRES,
    );
    return lens.length >= RAYS * COVERED_SHARE ? lens : [];
  };
  for (let hits = nextLayer(); hits.length > 0; hits = nextLayer())
    for (const { item } of hits) layers.add(item);
  return [...layers].map(({ node }) => node);
}

/** A glowing panel beside a light covers half of its rays too, but all on one side. */
function surrounds(hits: readonly Hit[], point: Vec3): boolean {
  const box = createBox();
  for (const hit of hits) addPoint(box, hit.point);
  return distanceToBox(box, point) === 0;
}
