// Reads one light's shadow from lit pictures, so that the judge sees what users do and not only a debug view.
import { DirectionalLight, Light, type Pixels } from 'gloam';
import type { Renderer } from './renderers.ts';
import type { Case } from './scenes/case.ts';

/** Two shaders may round the same colour differently. */
const ROUNDING_LEVELS = 1;
/** Where a light adds less than this, its shadow cannot be told from rounding. */
const LEAST_LEVELS = 2 * ROUNDING_LEVELS + 1;
/** Leaves most of a white surface below where tone mapping flattens differences. */
const LUX = 3;

export interface LitMask {
  /** Black where the picture is as without the light, white where it is as without the shadow, else grey. */
  mask: Pixels;
  isTooFaint(pixel: number): boolean;
}

/** What `work` starts sees `target` changed. Nothing after it does. */
function withChanges<Target extends object, Result>(
  target: Target,
  changes: Partial<Target>,
  work: () => Result,
) {
  const before = Object.fromEntries(Object.keys(changes).map((key) => [key, target[key]]));
  Object.assign(target, changes);
  try {
    return work();
  } finally {
    Object.assign(target, before);
  }
}

/** Draws with the shaders that an app would have after `prepare`. */
export async function litMask(renderer: Renderer, { scene, light, views }: Case): Promise<LitMask> {
  renderer.view = 'lit';
  // `prepare` knows nothing of these views, but waits for whatever a frame has asked for.
  renderer.render(scene, { views });
  await renderer.prepare(scene);

  // A prepared capture draws before it returns, so the three share one wait. Firefox makes each last 100 ms.
  const capture = () => renderer.capture(scene, { views });
  const [shown, unshadowed, unlit] = await Promise.all([
    capture(),
    // With nothing to cast, the light keeps its technique, and so the way it fades on smooth surfaces.
    withChanges(light, { holder: scene }, capture),
    withChanges(light, { visible: false }, capture),
  ]);

  const data = new Uint8Array(shown.data.length);
  const spans = new Int16Array(data.length / 4);
  const spanAt = (at: number) => unshadowed.data[at] - unlit.data[at];
  for (let red = 0; red < data.length; red += 4) {
    // The channel that the light changes most.
    const at = [red, red + 1, red + 2].reduce((best, next) => (spanAt(next) > spanAt(best) ? next : best));
    const arrived = shown.data[at] - unlit.data[at];
    const span = spanAt(at);
    spans[red / 4] = span;
    if (Math.abs(arrived) <= ROUNDING_LEVELS) data[red] = 0;
    else if (Math.abs(arrived - span) <= ROUNDING_LEVELS) data[red] = 255;
    else data[red] = Math.min(Math.max((255 * arrived) / span, 1), 254);
  }
  return { mask: { ...shown, data }, isTooFaint: (pixel) => spans[pixel] < LEAST_LEVELS };
}

/** The same, with the case's light alone, and as bright as suits the scene, which may be millimetres across. */
export async function litMaskAlone(renderer: Renderer, subject: Case, lightMetres: number): Promise<LitMask> {
  const { scene, light } = subject;
  const { intensity } = light;
  const others: Light[] = [];
  scene.traverse((node) => {
    if (node instanceof Light && node !== light && node.visible) others.push(node);
  });
  for (const other of others) other.visible = false;
  light.intensity = light instanceof DirectionalLight ? LUX : LUX * lightMetres ** 2;
  try {
    return await litMask(renderer, subject);
  } finally {
    light.intensity = intensity;
    for (const other of others) other.visible = true;
  }
}
