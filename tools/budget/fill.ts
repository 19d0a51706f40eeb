// Where the fragments of a flight's volumes go: by cause, by light and by caster.
import type { Light, Renderer, Scene, SceneNode } from 'gloam';
import { FULL_QUALITY } from '../../src/frame/settings.ts';
import type { Vec2 } from '../../src/math.ts';
import { CameraViews } from '../../src/present/views.ts';
import { Causes } from './causes.ts';
import { Census } from './census.ts';
import { CAUSES, type Fill, type Share, type Stop } from './limits.ts';

/** Fragments a pixel hardly depend on a picture's size, so a small one is counted. */
const CENSUS_PIXELS = 64 * 64;
/** Over the whole flight. Each costs up to eight rays, and this many give a share to within about 1%. */
const JUDGED_FRAGMENTS = 4000;

export function nameOf(node: SceneNode | null): string {
  return node ? node.name || nameOf(node.parent) : 'unnamed';
}

class Shares extends Map<string, Share> {
  add(name: string, fragmentsPerPixel: number, isNeeded: boolean): void {
    const share = this.get(name) ?? { name, fragmentsPerPixel: 0, neededPerPixel: 0 };
    share.fragmentsPerPixel += fragmentsPerPixel;
    if (isNeeded) share.neededPerPixel += fragmentsPerPixel;
    this.set(name, share);
  }

  largestFirst(): Share[] {
    return [...this.values()].sort((a, b) => b.fragmentsPerPixel - a.fragmentsPerPixel);
  }
}

/** Means over the stops, from between the eyes. */
export async function surveyFill(
  { shadows, optimisations }: Renderer,
  scene: Scene,
  lightNames: Map<Light, string>,
  path: Stop[],
  size: Vec2,
): Promise<Fill> {
  const [width, height] = size.map((side) => Math.ceil(side * Math.sqrt(CENSUS_PIXELS / size[0] / size[1])));
  const settings = {
    deltaSeconds: Infinity,
    view: 'lit',
    shadows,
    quality: FULL_QUALITY,
    optimisations,
  } as const;
  const [byCause, byLight, byCaster] = [new Shares(), new Shares(), new Shares()];
  for (const cause of CAUSES) byCause.add(cause, 0, false);
  const census = await Census.create();
  const causes = new Causes(scene);
  for (const { eye, target } of path) {
    scene.camera.position = [...eye];
    scene.camera.lookAt(target);
    const [view] = new CameraViews().pose(scene.camera, width, height, null);
    const { count, sample } = await census.take(
      scene,
      view,
      settings,
      Math.ceil(JUDGED_FRAGMENTS / path.length),
    );
    const weight = count / sample.length / (width * height) / path.length;
    for (const fragment of sample) {
      const cause = causes.of(fragment);
      byCause.add(cause, weight, cause === 'needed');
      byLight.add(lightNames.get(fragment.light) as string, weight, cause === 'needed');
      byCaster.add(nameOf(fragment.caster), weight, cause === 'needed');
    }
  }
  census.dispose();
  return { causes: [...byCause.values()], lights: byLight.largestFirst(), casters: byCaster.largestFirst() };
}
