import type { Object3D, Light as ThreeLight, SpotLight as ThreeSpotLight } from 'three';
import type { LightInput } from '../frame/inputs.ts';
import { clamp, createMat4 } from '../math.ts';
import { LIGHT_DEFAULTS } from '../scene/shadow-settings.ts';
import type { Mirror } from '../three/context.ts';
import type { ObjectOptions } from '../three/options.ts';
import { type MeshRecord, NOT_FINITE, type Placed, place } from './records.ts';
import type { Stock } from './stock.ts';

/** Any kind of light that has a shadow. */
export type ShadowLight = ThreeLight & Pick<ThreeSpotLight, 'shadow'>;

/** The mask says "lit" beyond the cone. That must not show at a rim which three.js rounds differently. */
const CONE_MARGIN_RADIANS = 0.01;
/** No light is shaded, so each is as bright as Gloam's own of its kind is by default. That sets its rank. */
const CANDELA = { point: 20, spot: 60, sun: 2 };

const aimed = createMat4();

export function isServedLight(object: object): object is ShadowLight {
  return 'isPointLight' in object || 'isSpotLight' in object || 'isDirectionalLight' in object;
}

/** Follows what shapes a light's shadows: where it is, and how far and wide it reaches. */
export class SourceMirror implements Mirror {
  /** The other kinds have some of a spot light's fields. */
  readonly source: ThreeSpotLight;
  readonly record: Omit<LightInput, 'size' | 'candela'> & Placed & { size: number; candela: number };
  readonly #stock: Stock;
  readonly #enlist: (mirror: SourceMirror) => boolean;
  readonly #kind: keyof typeof CANDELA;
  #options: ObjectOptions | undefined;

  /** `enlist` is asked in each pass whether the light has a channel of the mask. */
  constructor(source: ShadowLight, stock: Stock, enlist: (mirror: SourceMirror) => boolean) {
    const { shadows, shadowFilter, shadowMapSize, radius, priority } = LIGHT_DEFAULTS;
    this.source = source as ThreeSpotLight;
    this.#stock = stock;
    this.#enlist = enlist;
    this.#kind = 'isSpotLight' in source ? 'spot' : 'isPointLight' in source ? 'point' : 'sun';
    this.record = {
      name: source.name,
      shown: false,
      worldFromLocal: createMat4(),
      worldRevision: 0,
      color: [1, 1, 1],
      candela: CANDELA[this.#kind],
      shadows,
      shadowFilter,
      shadowMapSize,
      radius,
      size: radius,
      priority,
      holder: null,
    };
    stock.records.add(stock.records.lights, this.record);
  }

  follow(options: ObjectOptions): void {
    const { source, record } = this;
    record.shown = this.#enlist(this);
    if (!record.shown) return;
    if (options !== this.#options) this.#configure(options);
    if (this.#kind !== 'sun') record.range = source.distance > 0 ? source.distance : Infinity;
    if (this.#kind === 'spot')
      record.outerConeAngle = clamp(source.angle + CONE_MARGIN_RADIANS, CONE_MARGIN_RADIANS, Math.PI / 2);
    const own = source.matrixWorld.elements;
    for (let i = 0; i < 3; i++) {
      aimed[8 + i] = source.target
        ? own[12 + i] - source.target.matrixWorld.elements[12 + i]
        : Number(i === 2);
      aimed[12 + i] = own[12 + i];
    }
    // Its maps' up is Y, unless that is the very way that it points.
    aimed[6] = aimed[8] === 0 && aimed[10] === 0 ? -1 : 0;
    record.shown = place(record, aimed);
    if (!record.shown) this.#stock.context.warn(source, NOT_FINITE);
  }

  hide(): void {
    this.record.shown = false;
  }

  dispose(): void {
    const { records } = this.#stock;
    records.remove(records.lights, this.record);
  }

  #configure(options: ObjectOptions): void {
    const { record } = this;
    const { holder } = options;
    this.#options = options;
    record.shadows = options.shadows ?? LIGHT_DEFAULTS.shadows;
    record.shadowFilter = options.shadowFilter ?? LIGHT_DEFAULTS.shadowFilter;
    record.shadowMapSize = options.shadowMapSize ?? LIGHT_DEFAULTS.shadowMapSize;
    record.radius = record.size = options.radius ?? LIGHT_DEFAULTS.radius;
    record.priority = options.priority ?? LIGHT_DEFAULTS.priority;
    record.holder = holder ? { contains: ({ source }: MeshRecord) => isAtOrBelow(source, holder) } : null;
    if (this.#kind !== 'sun') return;
    record.cascades = options.cascades ?? LIGHT_DEFAULTS.cascades;
    record.shadowDistance = options.shadowDistance ?? LIGHT_DEFAULTS.shadowDistance;
  }
}

function isAtOrBelow(object: Object3D | null, ancestor: Object3D): boolean {
  while (object && object !== ancestor) object = object.parent;
  return object !== null;
}
