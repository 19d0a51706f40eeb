// Finds lights that are shut in: every ray from one is stopped within its range. It works between frames, in slices,
// and remembers enough that a scene in which nothing has changed takes at most two rays for each light.
import { vec3 } from 'gl-matrix';
import type { Inventory } from '../frame/inventory.ts';
import type { Item } from '../frame/item.ts';
import { addPoint, type Box, createBox, distanceToBox } from '../geometry/box.ts';
import type { Vec3 } from '../math.ts';
import { type Light, LocalLight } from '../scene/lights.ts';
import type { SceneNode } from '../scene/node.ts';
import { Slices } from '../slices.ts';
import { nameNodes } from './names.ts';
import { along, RayCaster, spreadDirections, stopsLight } from './rays.ts';

/** A hole 10° across cannot hide between them. */
const DIRECTIONS = spreadDirections(512);
/** Coprime to their number, so that the first few rays already go all ways. */
const STRIDE = 197;
/** How far to its first hit a ray has gone when it turns. */
const TURNING_SHARE = 0.9;
const INTERVAL_MS = 1000;
const SLICE_MS = 1;

interface Enclosure {
  /** Of the room inside. */
  bounds: Box;
  notice: string;
  /** What it was found from. */
  position: Vec3;
  range: number;
  holder: SceneNode | null;
  walls: Map<Item, number>;
}

export class EnclosureWatch {
  readonly #inventory: Inventory;
  readonly #enclosures = new WeakMap<Light, Enclosure>();
  /** For each open light, the index of the ray that last got out. */
  readonly #waysOut = new WeakMap<Light, number>();
  #dueMs = 0;

  constructor(inventory: Inventory) {
    this.#inventory = inventory;
  }

  /** Call in each frame. A light that shares its room with the viewer is as it should be, and gets no notice. */
  report(notices: string[], lights: readonly Light[], viewer: Vec3): void {
    for (let i = 0; i < lights.length; i++) {
      const enclosure = this.#enclosures.get(lights[i]);
      if (enclosure && mayBeShutIn(lights[i]) && distanceToBox(enclosure.bounds, viewer) > 0)
        notices.push(enclosure.notice);
    }
    if (performance.now() < this.#dueMs) return;
    this.#dueMs = Infinity;
    this.#checkLater(lights, viewer);
  }

  /** Brings what it knows up to date with the inventory, at once. */
  checkNow(lights: readonly Light[]): void {
    for (const light of lights) Array.from(this.#check(light));
  }

  async #checkLater(lights: readonly Light[], viewer: Vec3): Promise<void> {
    const slices = new Slices(SLICE_MS);
    await slices.next();
    for (const light of [...lights]) {
      // A flashlight in a closed room moves all the time, and would be searched anew each time to no purpose.
      const known = this.#enclosures.get(light);
      if (known && distanceToBox(known.bounds, viewer) === 0) continue;
      for (const _ of this.#check(light)) if (slices.isSpent) await slices.next();
    }
    this.#dueMs = performance.now() + INTERVAL_MS;
  }

  /** It yields before each pair of rays. */
  *#check(light: Light): Generator<void> {
    if (!mayBeShutIn(light)) return;
    const position = light.worldFromLocal.slice(12, 15) as Vec3;
    if (this.#stillHolds(light, position)) return;
    const { range, holder } = light;
    const rays = new RayCaster(this.#inventory.index);
    // Posing a mesh on the CPU would take longer than a slice.
    const stops = (item: Item): boolean => !item.pose && stopsLight(item, light);
    const bounds = createBox();
    const walls = new Map<Item, number>();
    const first = this.#waysOut.get(light) ?? 0;
    for (let i = 0; i < DIRECTIONS.length; i++) {
      yield;
      const ray = (first + i * STRIDE) % DIRECTIONS.length;
      const hit = rays.cast(position, DIRECTIONS[ray], stops, { metres: range });
      // A lamp in an open can lights only the floor, but there it can be seen. So each ray goes on, another way.
      const onward = DIRECTIONS[(ray * STRIDE + 1) % DIRECTIONS.length];
      const next =
        hit && rays.cast(along(position, DIRECTIONS[ray], hit.metres * TURNING_SHARE), onward, stops);
      if (!hit || !next) {
        this.#waysOut.set(light, ray);
        this.#enclosures.delete(light);
        return;
      }
      for (const { item, point } of [hit, next]) {
        addPoint(bounds, point);
        walls.set(item, item.revision);
      }
    }
    const meshes = [...walls.keys()].map(({ node }) => node);
    const notice =
      `No light gets out from ${nameNodes('light', [light])}: it is enclosed by ${nameNodes('mesh', meshes)}. ` +
      "If that is its bulb or shade, make it the light's holder.";
    this.#enclosures.set(light, { bounds, notice, position, range, holder, walls });
  }

  #stillHolds(light: LocalLight, position: Vec3): boolean {
    const known = this.#enclosures.get(light);
    if (!known || known.range !== light.range || known.holder !== light.holder) return false;
    const { items } = this.#inventory;
    for (const [wall, revision] of known.walls)
      if (wall.revision !== revision || items[wall.slot] !== wall) return false;
    return vec3.exactEquals(known.position, position);
  }
}

function mayBeShutIn(light: Light): light is LocalLight {
  return light instanceof LocalLight && light.shown && light.intensity > 0 && light.shadows !== 'off';
}
