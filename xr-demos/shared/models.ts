// Users' own models: taking them in, and finding out where they are.
import { vec3 } from 'gl-matrix';
import {
  type Bounds,
  type Camera,
  type Color,
  type GltfSource,
  loadGltf,
  Mesh,
  type Model,
  type Scene,
  type SceneNode,
  type Vec3,
  worldBoundsOf,
} from 'gloam';
import type { Stop } from '../level/room.ts';
import { clearProblem, showProblem, showProgress } from './dom.ts';

export interface Extent {
  centre: Vec3;
  floorY: number;
  radiusMetres: number;
}

export function meshesOf(root: SceneNode): Mesh[] {
  const meshes: Mesh[] = [];
  root.traverse((node) => {
    if (node instanceof Mesh) meshes.push(node);
  });
  return meshes;
}

/** Leaves out what casts no shadow, such as a sky, unless that is all there is. */
function boundsOfCasters(root: SceneNode): Bounds | null {
  const others = meshesOf(root).filter(
    (mesh) => mesh.visible && !mesh.castShadow && mesh.children.length === 0,
  );
  for (const mesh of others) mesh.visible = false;
  const bounds = worldBoundsOf(root);
  for (const mesh of others) mesh.visible = true;
  return bounds ?? worldBoundsOf(root);
}

/** A sphere round what is below a node. One with nothing in it is taken to be a metre in radius. */
export function extentOf(root: SceneNode): Extent {
  const bounds = boundsOfCasters(root);
  const radiusMetres = bounds ? vec3.distance(bounds.min, bounds.max) / 2 : 0;
  if (!bounds || radiusMetres === 0) return { centre: [0, 0, 0], floorY: 0, radiusMetres: 1 };
  return {
    centre: vec3.lerp([0, 0, 0], bounds.min, bounds.max, 0.5) as Vec3,
    floorY: bounds.min[1],
    radiusMetres,
  };
}

/** Takes the exposure that a model's lights need, and ambient light that looks the same under any. */
export function exposeFor(scene: Scene, exposure: number, sky: Color, ground: Color): void {
  scene.exposure = exposure;
  scene.ambient.sky = sky.map((radiance) => radiance / exposure);
  scene.ambient.ground = ground.map((radiance) => radiance / exposure);
}

/** What a file's camera sees, with the target some way ahead of it. */
export function viewFrom(camera: Camera, metres: number): Stop {
  const eye = camera.getWorldPosition();
  const back = vec3.normalize([0, 0, 0], camera.worldFromLocal.slice(8, 11));
  return { eye, target: vec3.scaleAndAdd([0, 0, 0], eye, back, -metres) as Vec3 };
}

let droppedEarly: File[] | null = null;
let onDrop = (files: File[]): void => {
  droppedEarly = files;
};

/** Call before the page starts to load. The browser would answer a drop meanwhile by leaving for the file. */
export function catchDrops(): void {
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', (event) => {
    event.preventDefault();
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length > 0) onDrop(files);
  });
}

/**
 * Loads whatever `catchDrops` catches, and returns a function that loads from elsewhere. `use` hears only of
 * the latest model, and not of one that failed: that gets a sentence, and the page keeps what it has.
 */
export function acceptModels(use: (model: Model) => unknown): (source: GltfSource) => Promise<void> {
  let latest = new AbortController();
  const load = async (source: GltfSource): Promise<void> => {
    latest.abort();
    latest = new AbortController();
    const { signal } = latest;
    try {
      const model = await loadGltf(source, {
        signal,
        onProgress: ({ fraction }) => showProgress(fraction),
        onWarning: () => {},
      });
      clearProblem();
      if (model.warnings.length > 0) showProblem(model.warnings.slice(0, 3).join(' '));
      await use(model);
    } catch (error) {
      if (!signal.aborted) showProblem(error);
    }
    if (!signal.aborted) showProgress(null);
  };
  onDrop = load;
  if (droppedEarly) load(droppedEarly);
  return load;
}
