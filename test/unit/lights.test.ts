import { DirectionalLight, Fog, GloamError, PointLight, Scene, SceneNode, SpotLight, Texture } from 'gloam';
import { expect, test } from 'vitest';

const NAN = Number.NaN;
const BAD_SETTINGS = [
  [
    PointLight,
    {
      color: [
        [1, NAN, 1],
        [1, 1],
        [-1, 0, 0],
      ],
      intensity: [NAN, -1, Infinity, '3'],
      range: [NAN, -1, 0],
      shadows: ['soft', true],
      shadowFilter: ['vsm'],
      shadowMapSize: [100, 4096, NAN],
      radius: [NAN, -1],
      priority: [NAN, 0],
      holder: ['hand', {}],
    },
  ],
  [
    SpotLight,
    { outerConeAngle: [NAN, 0, 1.6, 45], innerConeAngle: [NAN, -0.1, 1.6], texture: ['grate.png', {}] },
  ],
  [DirectionalLight, { cascades: [0, 5, 1.5], shadowDistance: [NAN, 0, Infinity] }],
  [
    Fog,
    {
      color: [[NAN, 0, 0]],
      density: [NAN, -1],
      baseHeight: [NAN, Infinity],
      heightFalloff: [-1],
      beams: [NAN, 1.5],
    },
  ],
] as const;

test.each(BAD_SETTINGS.map(([Kind, fields]) => [Kind.name, Kind, fields]))(
  '%s refuses a bad setting at once, by name, and keeps the old one',
  (_, Kind, fields) => {
    for (const [field, values] of Object.entries(fields)) {
      for (const value of values) {
        const subject = new Kind();
        const old = subject[field];
        expect(() => new Kind({ [field]: value })).toThrow(GloamError);
        expect(() => Object.assign(subject, { [field]: value })).toThrow(`.${field} must be`);
        expect(subject[field]).toBe(old);
      }
    }
  },
);

test('ambient light and exposure refuse bad settings by name', () => {
  const scene = new Scene();
  expect(() => Object.assign(scene.ambient, { sky: [NAN, 0, 0] })).toThrow('Ambient.sky must');
  expect(() => Object.assign(scene.ambient, { ground: [0, -1, 0] })).toThrow('Ambient.ground must');
  expect(() => Object.assign(scene, { exposure: 0 })).toThrow('Scene.exposure must');
});

test('a right angle that was stored in single precision is allowed', () => {
  expect(new SpotLight({ outerConeAngle: Math.fround(Math.PI / 2) }).outerConeAngle).toBe(Math.PI / 2);
});

test("a clone keeps its settings, and is held by its holder's clone", () => {
  const texture = new Texture({ image: { width: 1, height: 1, data: new Uint8Array(4) } });
  const settings = {
    texture,
    range: 3,
    radius: 0.1,
    shadows: 'map',
    shadowMapSize: 128,
    outerConeAngle: 0.3,
  };
  const hand = new SceneNode();
  const clone = hand.add(new SpotLight({ ...settings, holder: hand })).clone();
  for (const [field, value] of Object.entries({ ...settings, holder: clone }))
    expect(clone.children[0][field]).toBe(value);
});
