import {
  createRenderer,
  DirectionalLight,
  type DirectionalLightOptions,
  type Light,
  loadGltf,
  type Model,
  PointLight,
  RectLight,
  type Renderer,
  Scene,
  SpotLight,
  type View,
} from 'gloam';
import { volumeFragmentsPerPixel } from '../../tools/budget/fragments.ts';
import { renderUntil } from '../../tools/settle.ts';
import { removeLight } from '../../tools/shot/lights.ts';
import type { StageOptions } from '../../tools/shot/options.ts';
import { setEffects } from '../../tools/shot/stage.ts';
import { frameCounts } from '../../tools/statistics.ts';
import { FRAME_SECONDS, lightPosition, type Workload, type WorkloadLight } from '../workloads.ts';
import type { Assignment, Player } from './player.ts';

const EFFECTS: Record<string, StageOptions> = {
  beams: { beams: 0.5, fog: 0.04 },
  ao: { ao: true },
  contact: { contact: true },
  capsules: { capsules: true },
  walls: { walls: /wall|pillar|bar/ },
  insets: { inset: /^Rig$/ },
};
/** Those that are settings of the lights. */
const LIGHT_EFFECTS: Record<string, DirectionalLightOptions> = {
  far: { farShadows: true },
  'long cascades': { shadowDistance: 300, cascades: 4 },
  'hard edges': { shadowFilter: 'hard' },
};

const MERGING_MS = 20_000;
const ORIGIN = [0, 0, 0];

export interface GloamScene {
  scene: Scene;
  lights: Light[];
  crowd: Model[];
}

export function createLight({ cone, shape, position, ...options }: WorkloadLight): Light {
  if (shape === 'sun') return new DirectionalLight({ ...options, position }).lookAt(ORIGIN);
  if (shape)
    return new RectLight({ ...options, position, width: shape[0], height: shape[1] }).lookAt([
      position[0],
      0,
      position[2],
    ]);
  const light = cone
    ? new SpotLight({ ...options, outerConeAngle: cone.outerRadians }).lookAt(cone.direction)
    : new PointLight(options);
  light.position = [...position];
  return light;
}

export async function createScene(workload: Workload): Promise<GloamScene> {
  const level = await loadGltf(workload.levelUrl);
  for (const light of level.lights) removeLight(light);
  const lights = workload.lights.map(createLight);
  const crowd: Model[] = [];
  if (workload.crowd) {
    const original = await loadGltf(workload.crowd.url);
    for (const { position } of workload.crowd.members) {
      crowd.push(Object.assign(original.clone(), { position }).play(workload.crowd.clip));
    }
  }
  return { scene: new Scene().add(...lights, level, ...crowd), lights, crowd };
}

/** Still lights' volumes are merged one after another, and only where that helps. */
async function awaitMerging(renderer: Renderer, scene: Scene, views: View[]): Promise<void> {
  for (let before = -1; renderer.stats.mergedLights > before; ) {
    before = renderer.stats.mergedLights;
    await renderUntil(renderer, scene, views, () => renderer.stats.mergedLights > before, MERGING_MS);
  }
}

/** A renderer holds one scene at a time, so each entrant has its own. They last from row to row. */
const idle: Record<number, Renderer[]> = { 1: [], 4: [] };

export async function playGloam({
  row,
  entrant,
  workload,
  views,
}: Assignment): Promise<Player & { renderer: Renderer }> {
  const { samples } = row;
  const canvas = document.createElement('canvas');
  const renderer = idle[samples].pop() ?? (await createRenderer({ canvas, samples, governor: false }));
  renderer.setSize(row.width * 2, row.height);
  const { scene, lights, crowd } = await createScene(workload);
  const shadowMapSize = entrant.shadows === 'map' ? row.mapSize : null;
  for (const light of lights)
    Object.assign(light, { shadows: entrant.shadows, shadowMapSize }, LIGHT_EFFECTS[entrant.effect ?? '']);
  setEffects(scene, EFFECTS[entrant.effect ?? ''] ?? {}, 1);

  const options = { views };
  // `prepare` compiles for what the scene's camera sees.
  scene.camera.position = [...workload.head.eye];
  scene.camera.lookAt(workload.head.target).fovYRadians = (workload.head.fovDegrees * Math.PI) / 180;
  renderer.stereo = true;
  await renderer.prepare(scene);
  const pose = (frame: number): void => {
    for (let i = 0; i < lights.length; i++) lights[i].position = lightPosition(workload.lights[i], frame);
    if (lights[0] instanceof DirectionalLight) lights[0].lookAt(ORIGIN);
    workload.crowd?.members.forEach(({ startSeconds }, i) => {
      crowd[i].seek(startSeconds + frame * FRAME_SECONDS);
    });
  };
  const picture: Player['picture'] = (frame) => {
    pose(frame);
    return renderer.capture(scene, options);
  };
  return {
    renderer,
    draw(frame) {
      pose(frame);
      renderer.render(scene, options);
    },
    async settle() {
      if (!row.moving && entrant.shadows === 'volume') await awaitMerging(renderer, scene, views);
      await renderer.prepare(scene);
    },
    finish: () => renderer.finished(),
    async counts() {
      const { stats } = renderer;
      const mapSizes = stats.lights.map(({ mapSize }) => mapSize).filter(Boolean);
      const showsFill = entrant.shadows === 'volume' && row.kind === 'peers';
      return {
        ...frameCounts(stats),
        mapSize: mapSizes.length > 0 ? Math.min(...mapSizes) : undefined,
        volumeFragmentsPerPixel: showsFill
          ? await volumeFragmentsPerPixel(renderer, scene, views)
          : undefined,
      };
    },
    picture,
    async mask(frame) {
      renderer.view = 'mask';
      const mask = await picture(frame);
      renderer.view = 'lit';
      return mask;
    },
    dispose() {
      renderer.setSize(2, 1);
      renderer.render(new Scene());
      idle[samples].unshift(renderer);
    },
  };
}
