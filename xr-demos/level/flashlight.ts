import { type Material, SceneNode, SpotLight, type Vec2 } from 'gloam';
import { model } from './room.ts';
import { paintLens } from './textures.ts';

const CANDELA = 52;
const RANGE_METRES = 9;
const BODY: Vec2[] = [
  [0.017, -0.1],
  [0.019, 0.03],
  [0.032, 0.07],
  [0.032, 0.1],
];

/** It shines along its own −Z, as a controller points. */
export class Flashlight extends SceneNode {
  readonly light: SpotLight = new SpotLight({
    name: 'flashlight',
    position: [0, 0, -0.1],
    color: [1, 0.95, 0.82],
    intensity: CANDELA,
    range: RANGE_METRES,
    innerConeAngle: 0.26,
    outerConeAngle: 0.46,
    texture: paintLens(),
    priority: 100,
    holder: this,
  });
  readonly #body: SceneNode;

  constructor(material: Material) {
    super({ name: 'flashlight holder' });
    this.#body = model(
      'flashlight body',
      material,
      (shape) => shape.place({ turn: [-90, 0, 0] }, () => shape.lathe(BODY, 12)),
      { castShadow: false },
    );
    this.add(this.light, this.#body);
  }

  /** Lights a world `scale` times as large as the level just as brightly. */
  setReach(scale: number): void {
    this.light.intensity = CANDELA * scale * scale;
    this.light.range = RANGE_METRES * scale;
  }

  holdIn(hand: SceneNode): void {
    if (this.parent === hand) return;
    hand.add(this);
    this.position = [0, 0, 0];
    this.rotation = [0, 0, 0, 1];
    this.#body.visible = true;
  }

  /** Low and to the side: a light at the eye would hide every shadow behind its caster. */
  carryBy(head: SceneNode): void {
    if (this.parent === head) return;
    head.add(this);
    this.position = [0.28, -0.3, -0.05];
    this.lookAt([0, -0.85, -4]);
    this.#body.visible = false;
  }
}
