// Turns files and flags into a scene and a renderer, through the public API.
import {
  createRenderer,
  Fog,
  fitExposure,
  type Light,
  loadGltf,
  Mesh,
  type Model,
  type Renderer,
  Scene,
  type SceneNode,
} from 'gloam';
import { type Framing, frameScene } from './framing.ts';
import { lightScene } from './lights.ts';
import { DEFAULT_SIZE, type StageOptions } from './options.ts';

/** Enough to make out what stands in shadow. */
const DEFAULT_AMBIENT = 0.03;

export interface ModelFile {
  /** As the user typed it. */
  name: string;
  url: string;
}

export interface Stage {
  renderer: Renderer;
  scene: Scene;
  lights: Light[];
  framing: Framing;
  warnings: string[];
  /** Waits for the GPU, and throws the first error that the renderer has reported. */
  finish(): Promise<void>;
}

function pose(models: Model[], { clip, time }: StageOptions): void {
  if (clip === undefined && time === undefined) return;
  const names = models.flatMap((model) => model.clips.map(({ name }) => name));
  if (clip !== undefined && !names.includes(clip)) {
    const cure = names.length > 0 ? `Choose one of: ${names.join(', ')}.` : 'The files have no animations.';
    throw new Error(`There is no clip "${clip}". ${cure}`);
  }
  for (const model of models) {
    const chosen = model.clips.find(({ name }) => clip === undefined || name === clip);
    if (!chosen) continue;
    model.play(chosen.name, { loop: false });
    model.seek(time ?? 0);
  }
}

function setOnMeshes(root: SceneNode, settings: Partial<Mesh>): void {
  root.traverse((node) => node instanceof Mesh && Object.assign(node, settings));
}

export function setEffects(scene: Scene, options: StageOptions, subjectMetres: number): void {
  // Ambient light keeps its look under an exposure that was fitted, and is multiplied by one that was asked for.
  const fitted = options.exposure === undefined ? scene.exposure : 1;
  scene.exposure = options.exposure ?? fitted;
  scene.ambient.sky = scene.ambient.ground = Array(3).fill((options.ambient ?? DEFAULT_AMBIENT) / fitted);
  scene.ambientOcclusion = options.ao ?? false;
  scene.contactShadows = options.contact ?? false;
  scene.capsuleShadows = options.capsules ?? false;
  if (options.fog !== undefined || options.beams !== undefined) {
    // Beams need air. Unless told otherwise, it takes about a fifth of the light from the subject.
    const density = options.fog ?? 0.2 / subjectMetres;
    scene.fog = new Fog({ density, beams: options.beams, color: scene.ambient.sky });
  }
  const unlitShadows = options['unlit-shadows'];
  scene.traverse((node) => {
    // A sky casts no shadow, and should take none either.
    if (unlitShadows !== undefined && node instanceof Mesh && node.castShadow)
      node.material.shadowOpacity = unlitShadows;
    if (options.walls?.test(node.name)) setOnMeshes(node, { wall: true });
    if (options.inset?.test(node.name)) setOnMeshes(node, { shadowTechnique: 'inset' });
  });
}

/** Poses, frames, lights and exposes the models. */
export async function dressScene(
  models: Model[],
  options: StageOptions,
): Promise<Pick<Stage, 'scene' | 'lights' | 'framing'>> {
  const scene = new Scene().add(...models);
  pose(models, options);
  const framing = frameScene(scene, models.flatMap((model) => model.cameras)[0], options);
  const lights = lightScene(scene, framing, options);
  if (options.exposure === undefined && !options.light && models.some((model) => model.lights.length > 0)) {
    scene.exposure = models.find(({ exposure }) => exposure !== 1)?.exposure ?? 1;
    await fitExposure(scene);
  }
  setEffects(scene, options, framing.subjectMetres);
  return { scene, lights, framing };
}

export async function setStage(files: ModelFile[], options: StageOptions): Promise<Stage> {
  const { samples, features, size = DEFAULT_SIZE, ipd } = options;
  const canvas = document.createElement('canvas');
  const [renderer, models] = await Promise.all([
    createRenderer({ canvas, samples, features, governor: false }),
    Promise.all(files.map(({ url }) => loadGltf(url, { repair: !options['no-repair'] }))),
  ]);
  const errors: Error[] = [];
  renderer.on('error', (error) => errors.push(error));
  renderer.setSize(size[0] * (ipd === undefined ? 1 : 2), size[1]);
  renderer.stereo = ipd !== undefined;
  if (ipd !== undefined) renderer.ipdMetres = ipd;
  for (const name of options.without ?? []) renderer.optimisations[name] = false;

  return {
    renderer,
    ...(await dressScene(models, options)),
    warnings: models.flatMap((model, i) => model.warnings.map((text) => `${files[i].name}: ${text}`)),
    async finish() {
      await renderer.finished();
      if (errors.length > 0) throw errors[0];
    },
  };
}
