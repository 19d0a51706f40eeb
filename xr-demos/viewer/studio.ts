import { vec3 } from 'gl-matrix';
import {
  type Color,
  createDefaultLights,
  DirectionalLight,
  Material,
  Mesh,
  Model,
  PointLight,
  RectLight,
  Scene,
  SceneNode,
  type Vec3,
} from 'gloam';
import { angel, headstone, wheelchair } from '../level/props.ts';
import { BACKDROP, glow, model, type Stop } from '../level/room.ts';
import { exposeFor, extentOf, viewFrom } from '../shared/models.ts';
import { createStudioLight, hasPolishedMetal } from '../shared/studio-light.ts';

/** A model with no lights or cameras of its own is scaled to this, which suits a headset too. */
const EXHIBIT_RADIUS_METRES = 1.5;

/** Places are in radii from the model's centre. */
const LAMPS: { name: string; color: Color; place: Vec3; lux: number }[] = [
  { name: 'warm lamp', color: [1, 0.7, 0.42], place: [-0.55, 0.55, 0.85], lux: 2.8 },
  { name: 'cold lamp', color: [0.4, 0.62, 1], place: [0.95, 0.55, -0.55], lux: 1.6 },
];

const SUN_DIRECTION: Vec3 = [0.7, -0.6, -0.4];
const BULB_RADIANCE = 4;
const AMBIENT: [sky: Color, ground: Color] = [
  [0.03, 0.035, 0.05],
  [0.01, 0.01, 0.01],
];

function around(centre: Vec3, place: Vec3, radiusMetres: number): Vec3 {
  return vec3.scaleAndAdd([0, 0, 0], centre, place, radiusMetres) as Vec3;
}

/** What the viewer shows until it is given a file. */
export function createSample(): SceneNode {
  const material = new Material({ color: [0.6, 0.58, 0.54] });
  return new SceneNode({ name: 'sample' }).add(
    model('statue', material, angel),
    model('wheelchair', material, (shape) => shape.place({ at: [-1, 0, 0.3], turn: [0, 50, 0] }, wheelchair)),
    model('cross', material, (shape) => shape.place({ at: [1.15, 0.2, 0.2] }, () => headstone(shape, 1))),
  );
}

/** A floor and two lamps round whatever is on show. */
export class Studio {
  readonly scene: Scene = new Scene();
  readonly lamps: PointLight[] = LAMPS.map(({ name, color }) =>
    new PointLight({ name, color }).add(
      glow(name, color.map((value) => value * BULB_RADIANCE) as Color, (shape) =>
        shape.ball([0, 0, 0], 0.03, 12),
      ),
    ),
  );
  readonly floor: SceneNode = model(
    'floor',
    new Material({ color: [0.4, 0.4, 0.4] }),
    (shape) => shape.box([-20, -0.01, -20], [20, 0, 20]),
    BACKDROP,
  );
  readonly tube: RectLight = new RectLight({ name: 'tube', visible: false });
  readonly sun: DirectionalLight = new DirectionalLight({
    name: 'sun',
    shadows: 'map',
    visible: false,
  }).lookAt(SUN_DIRECTION);
  exhibit: SceneNode = new SceneNode();
  #insets = false;
  readonly #surroundings = createStudioLight();
  readonly #stand = new SceneNode({ name: 'stand' });

  constructor() {
    this.scene.background = [0.016, 0.018, 0.024];
    this.scene.camera.fovYRadians = 0.8;
    this.scene.camera.nearMetres = 0.02;
    this.scene.add(this.floor, this.#stand, ...this.lamps, this.tube, this.sun);
  }

  /** Whether the meshes on show have inset shadows, under lights that use maps. */
  set insets(value: boolean) {
    if (value !== this.#insets) this.#setTechnique(value);
  }

  /** Replaces what is on show, and returns a good place to see it from. */
  show(exhibit: SceneNode): Stop {
    const { lights = [], cameras = [], exposure = 1 } = exhibit instanceof Model ? exhibit : {};
    exposeFor(this.scene, exposure, ...AMBIENT);
    this.scene.environment = lights.length === 0 && hasPolishedMetal(exhibit) ? this.#surroundings : null;
    const isScene = lights.length + cameras.length > 0;
    this.#stand.scale.fill(isScene ? 1 : EXHIBIT_RADIUS_METRES / extentOf(exhibit).radiusMetres);
    this.#stand.remove(this.exhibit).add(exhibit);
    this.exhibit = exhibit;
    if (this.#insets) this.#setTechnique(true);

    const { centre, floorY, radiusMetres } = extentOf(exhibit);
    // A hair lower, so that it does not fight with a floor of the model's own.
    this.floor.position = [centre[0], floorY - radiusMetres / 1000, centre[2]];
    this.floor.scale.fill(radiusMetres);
    if (cameras.length === 0) {
      this.#placeLamps(centre, radiusMetres);
      return { eye: around(centre, [0.35, 0.95, 3], radiusMetres), target: centre };
    }
    // A file with a camera may be a whole level, so the lamps go where it looks.
    const metres = Math.min(radiusMetres, EXHIBIT_RADIUS_METRES);
    const view = viewFrom(cameras[0], 2.5 * metres);
    this.#placeLamps(view.target, metres);
    return view;
  }

  /** Indoors the lamps' usual places may be behind a wall. This takes one to where it reaches what the camera sees. */
  async lightInterior(exhibit: SceneNode): Promise<void> {
    if (!(exhibit instanceof Model) || exhibit.lights.length > 0 || exhibit.cameras.length === 0) return;
    const [camera] = exhibit.cameras;
    const found = (await createDefaultLights(exhibit, camera)).find((light) => light instanceof PointLight);
    if (!found || exhibit !== this.exhibit) return;
    const [warm] = this.lamps;
    warm.position = found.position;
    warm.intensity = found.intensity;
    // To where a twentieth of a lux is left.
    warm.range = Math.sqrt(20 * found.intensity);
  }

  #setTechnique(insets: boolean): void {
    this.#insets = insets;
    this.exhibit.traverse((node) => {
      if (node instanceof Mesh) node.shadowTechnique = insets ? 'inset' : 'auto';
    });
  }

  #placeLamps(centre: Vec3, radiusMetres: number): void {
    const { tube, sun, scene } = this;
    tube.position = around(centre, [0.3, 1.2, 0.6], radiusMetres);
    Object.assign(tube.lookAt(centre), {
      width: radiusMetres,
      height: radiusMetres / 10,
      range: 7 * radiusMetres,
    });
    tube.intensity = 40 / scene.exposure;
    sun.intensity = 1.5 / scene.exposure;
    // So short that a step back takes the model past the cascades.
    sun.shadowDistance = 4.5 * radiusMetres;
    for (const [i, lamp] of this.lamps.entries()) {
      lamp.position = around(centre, LAMPS[i].place, radiusMetres);
      lamp.intensity = (LAMPS[i].lux * (1.3 * radiusMetres) ** 2) / this.scene.exposure;
      lamp.range = 7 * radiusMetres;
      const bulb = lamp.children[0] as Mesh;
      bulb.scale.fill(radiusMetres);
      bulb.material.emissive = lamp.color.map(
        (value) => (value * BULB_RADIANCE) / this.scene.exposure,
      ) as Color;
    }
  }
}
