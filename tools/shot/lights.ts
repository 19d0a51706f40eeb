import { mat4, vec3 } from 'gl-matrix';
import {
  DirectionalLight,
  Light,
  type Mat4,
  PointLight,
  RectLight,
  type Scene,
  SceneNode,
  SpotLight,
} from 'gloam';
import { defaultLightsFor } from '../../src/lighting/default-lights.ts';
import { createMat4 } from '../../src/math.ts';
import type { Framing } from './framing.ts';
import type { LightSpec, StageOptions } from './options.ts';

/** Shows a white surface that faces the light as nearly white. */
const SUBJECT_LUX = 2.5;

function createLight(spec: LightSpec, { subject, subjectMetres }: Framing): Light {
  const name = spec.type;
  if (spec.type === 'sun')
    return new DirectionalLight({ name, intensity: SUBJECT_LUX }).lookAt(spec.direction);
  const { position, range } = spec;
  // Exposed for the subject, or for the middle of the light's reach if the subject lies beyond that.
  const litMetres = Math.min(Math.max(vec3.distance(position, subject), subjectMetres / 2), range * 0.45);
  const options = { name, range, intensity: SUBJECT_LUX * litMetres ** 2 };
  if (spec.type === 'point') return new PointLight({ ...options, position });
  if (spec.type === 'rect') {
    const { width, height } = spec;
    // From near by, a rectangle gives no more than a whole sky of its brightness would.
    const intensity = options.intensity / (width * height) + SUBJECT_LUX / Math.PI;
    const rect = new RectLight({ ...options, intensity, width, height });
    rect.lookAt(spec.direction).position = position;
    return rect;
  }
  const outerConeAngle = (spec.degrees * Math.PI) / 180;
  const spot = new SpotLight({ ...options, outerConeAngle, innerConeAngle: outerConeAngle * 0.8 });
  spot.lookAt(spec.direction).position = position;
  return spot;
}

/** In a file, a light's node may have children. They stay. */
export function removeLight(light: Light): void {
  const standIn = Object.assign(new SceneNode(light), { matrix: light.matrix });
  light.parent?.add(standIn.add(...light.children)).remove(light);
}

export function lightsOf(scene: Scene): Light[] {
  const lights: Light[] = [];
  scene.traverse((node) => node instanceof Light && lights.push(node));
  return lights;
}

/** Gives the scene the lights that the flags ask for, and returns them in the scene's order. */
export function lightScene(scene: Scene, framing: Framing, options: StageOptions): Light[] {
  const own = lightsOf(scene);
  if (options.light || own.length === 0) {
    for (const light of own) removeLight(light);
    scene.add(
      ...(options.light?.map((spec) => createLight(spec, framing)) ?? defaultLightsFor(scene, scene.camera)),
    );
  }
  const lights = lightsOf(scene);
  for (const light of lights) {
    light.shadows = options.shadows ?? light.shadows;
    light.shadowFilter = options.filter ?? light.shadowFilter;
    light.shadowMapSize = options['map-size'] ?? light.shadowMapSize;
    light.radius = options.radius ?? light.radius;
    if (!(light instanceof DirectionalLight)) continue;
    light.cascades = options.cascades ?? light.cascades;
    light.farShadows = options['far-shadows'] ?? light.farShadows;
    // The maps have not begun to fade at the scene's far side, unless that is far beyond the subject.
    light.shadowDistance =
      options['shadow-distance'] ??
      Math.min(1.25 * framing.farMetres, Math.max(light.shadowDistance, 8 * framing.subjectMetres));
  }
  return lights;
}

/** Returns a function that moves and turns each light a little, to a new place for every frame. */
export function createLightShifter(lights: Light[], metres: number): (frame: number) => void {
  const homes = lights.map((light) => ({
    matrix:
      light.matrix ??
      mat4.fromRotationTranslationScale(createMat4(), light.rotation, light.position, light.scale),
    step: metres / (vec3.length(light.updateWorld().slice(0, 3)) || 1),
  }));
  return (frame) => {
    lights.forEach((light, i) => {
      const { matrix, step } = homes[i];
      const moved = mat4.translate(createMat4(), matrix, [step * Math.cos(frame), 0, step * Math.sin(frame)]);
      light.matrix = mat4.rotateX(moved, moved, 0.005 * Math.sin(frame + 1)) as Mat4;
    });
  };
}
