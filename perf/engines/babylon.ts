// Babylon.js on WebGL 2 at its best: maps drawn once for both eyes, casters culled for each face, shared
// meshes instanced, still ones frozen, still lights' maps kept, and its cheapest filter for point lights.
import '@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js';
import '@babylonjs/core/Animations/animatable.js';
import '@babylonjs/loaders/glTF/2.0/glTFLoader.js';
import { TargetCamera } from '@babylonjs/core/Cameras/targetCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { Light } from '@babylonjs/core/Lights/light.js';
import { PointLight } from '@babylonjs/core/Lights/pointLight.js';
import { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js';
import { SpotLight } from '@babylonjs/core/Lights/spotLight.js';
import { LoadAssetContainerAsync } from '@babylonjs/core/Loading/sceneLoader.js';
import { Effect } from '@babylonjs/core/Materials/effect.js';
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js';
import { Color4 } from '@babylonjs/core/Maths/math.color.js';
import { Frustum } from '@babylonjs/core/Maths/math.frustum.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js';
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import { Scene } from '@babylonjs/core/scene.js';
import type { View } from 'gloam';
import { type Crowd, FRAME_SECONDS, lightPosition, type Workload, type WorkloadLight } from '../workloads.ts';
import { type Assignment, finishWebGL, keep, type Player, pixelsOf } from './player.ts';

const LOAD_OPTIONS = { pluginExtension: '.glb', pluginOptions: { gltf: { animationStartMode: 0 } } };
/** The loader resamples clips at this rate. */
const CLIP_FRAMES_PER_SECOND = 60;

Effect.PersistentMode = true;

async function addCrowd(scene: Scene, { url, clip, members }: Crowd): Promise<(frame: number) => void> {
  const original = await LoadAssetContainerAsync(url, scene, LOAD_OPTIONS);
  original.animationGroups = original.animationGroups.filter(({ name }) => name === clip);
  const groups = members.map(({ position }) => {
    const { rootNodes, animationGroups } = original.instantiateModelsToScene();
    (rootNodes[0] as TransformNode).position.fromArray(position);
    return animationGroups[0].start(true).pause();
  });
  return (frame) =>
    groups.forEach((group, i) => {
      group.goToFrame(
        ((members[i].startSeconds + frame * FRAME_SECONDS) * CLIP_FRAMES_PER_SECOND) % group.to,
      );
    });
}

function addLight(scene: Scene, { intensity, range, cone }: WorkloadLight): PointLight | SpotLight {
  const light = cone
    ? new SpotLight('', Vector3.Zero(), Vector3.FromArray(cone.direction), 2 * cone.outerRadians, 1, scene)
    : new PointLight('', Vector3.Zero(), scene);
  return Object.assign(light, {
    intensity,
    range,
    falloffType: Light.FALLOFF_GLTF,
    shadowMinZ: 0.1,
    shadowMaxZ: range,
  });
}

function addShadows(scene: Scene, light: PointLight | SpotLight, size: number): RenderTargetTexture {
  const generator = new ShadowGenerator(size, light);
  // Its default bias leaves acne on every surface, since it draws front faces.
  generator.bias = light instanceof SpotLight ? 0.0002 : 0.002;
  generator.normalBias = 0.005;
  generator.usePercentageCloserFiltering = light instanceof SpotLight;
  generator.filteringQuality = ShadowGenerator.QUALITY_LOW;
  const map = generator.getShadowMap() as RenderTargetTexture;
  const casters = scene.meshes.filter((mesh) => mesh.getTotalVertices() > 0);
  map.renderList = casters;
  map.getCustomRenderList = () => {
    const planes = Frustum.GetPlanes(generator.getTransformMatrix());
    return casters.filter((mesh) => mesh.isInFrustum(planes));
  };
  // Drawn only when asked, or each eye would draw it again.
  map.refreshRate = 0;
  return map;
}

function createEye(
  scene: Scene,
  { head }: Workload,
  { worldFromView: m, nearMetres }: View,
  index: number,
): TargetCamera {
  const eye = new TargetCamera('', Vector3.FromArray(m, 12), scene);
  eye.setTarget(eye.position.subtract(Vector3.FromArray(m, 8)));
  const viewport = new Viewport(index / 2, 0, 0.5, 1);
  return Object.assign(eye, {
    fov: (head.fovDegrees * Math.PI) / 180,
    minZ: nearMetres,
    maxZ: 100,
    viewport,
  });
}

const engines = new Map<string, Engine>();

export async function playBabylon({ row, entrant, workload, views }: Assignment): Promise<Player> {
  const engine = keep(engines, `${row.samples}`, () => {
    const options = { alpha: false, stencil: false, powerPreference: 'high-performance' } as const;
    return new Engine(document.createElement('canvas'), row.samples > 1, options);
  });
  engine.setSize(row.width * 2, row.height);
  const canvas = engine.getRenderingCanvas() as HTMLCanvasElement;
  const scene = Object.assign(new Scene(engine), {
    useRightHandedSystem: true,
    clearColor: new Color4(0, 0, 0, 1),
  });

  // Without its extension, the loader leaves out the file's lights.
  (await LoadAssetContainerAsync(workload.levelUrl, scene, LOAD_OPTIONS)).addAllToScene();
  for (const mesh of scene.meshes) mesh.freezeWorldMatrix();
  const pose = workload.crowd && (await addCrowd(scene, workload.crowd));
  for (const mesh of scene.meshes) if (!mesh.isAnInstance) mesh.receiveShadows = true;
  scene.activeCameras = views.map((view, index) => createEye(scene, workload, view, index));
  const lights = workload.lights.map((light) => addLight(scene, light));
  const maps = entrant.shadows === 'off' ? [] : lights.map((light) => addShadows(scene, light, row.mapSize));

  const counts = { drawCalls: 0, triangles: 0 };
  const draw = (frame: number, redrawMaps = row.moving): void => {
    for (let i = 0; i < lights.length; i++)
      lights[i].position.fromArray(lightPosition(workload.lights[i], frame));
    pose?.(frame);
    if (redrawMaps) for (const map of maps) map.resetRefreshCounter();
    engine._drawCalls.fetchNewFrame();
    engine.beginFrame();
    scene.render();
    engine.endFrame();
    counts.drawCalls = engine._drawCalls.current;
    counts.triangles = scene.getActiveIndices() / 3;
  };
  // It skips whatever has no shader yet, so no frame counts until all are ready.
  draw(0);
  await scene.whenReadyAsync(true);
  draw(0, true);
  return {
    draw,
    finish: () => finishWebGL(canvas.getContext('webgl2') as WebGL2RenderingContext),
    counts: () => counts,
    picture(frame) {
      draw(frame);
      return pixelsOf(canvas);
    },
    keepFirstLightOnly() {
      for (const light of lights.slice(1)) light.intensity = 0;
    },
    dispose: () => scene.dispose(),
  };
}
