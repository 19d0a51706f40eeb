// The half of `budget` that runs in the browser.
import { type Light, type LightStats, Mesh, type PointLight, type Renderer, type Scene } from 'gloam';
import { type Box, boxOfPoints, distanceToBox } from '../../src/geometry/box.ts';
import { createLightShifter, lightsOf } from '../shot/lights.ts';
import type { StageOptions } from '../shot/options.ts';
import { type ModelFile, setStage } from '../shot/stage.ts';
import { worldPositions } from '../shot/survey.ts';
import { nameOf, surveyFill } from './fill.ts';
import { volumeFragmentsPerPixel } from './fragments.ts';
import { type Budget, COUNTS, type Cost, type Flight, type Stop } from './limits.ts';

const TURN_STOPS = 8;
/** Volume triangles are read back a frame late, and a new view's first frame redraws what later ones keep. */
const FRAMES_PER_STOP = 2;
/** A lamp that sways this little still defeats every cache. */
const SWAY_METRES = 0.01;

function turnRound({ camera }: Scene): Stop[] {
  const [x, y, z] = camera.position;
  const [backX, backY, backZ] = camera.updateWorld().slice(8, 11);
  return Array.from({ length: TURN_STOPS }, (_, i) => {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of((2 * Math.PI * i) / TURN_STOPS));
    return {
      eye: [x, y, z],
      target: [x - cos * backX - sin * backZ, y - backY, z + sin * backX - cos * backZ],
    };
  });
}

const lightName = ({ name }: Light, index: number): string => name || `light ${index + 1}`;

const costliestFirst = (costs: Cost[]): Cost[] =>
  costs.filter(({ triangles }) => triangles > 0).sort((a, b) => b.triangles - a.triangles);

/** `uses` has, for each light, its stats at each stop where it cast shadows. */
function rankCosts(
  scene: Scene,
  lights: Light[],
  uses: LightStats[][],
  stops: number,
): Pick<Flight, 'lights' | 'casters'> {
  const groups = new Map<string, { meshes: number; triangles: number }>();
  const reaches = (light: Light, bounds: Box): boolean =>
    distanceToBox(bounds, light.getWorldPosition()) < ((light as PointLight).range ?? Infinity);
  scene.traverse((mesh) => {
    if (!(mesh instanceof Mesh) || !mesh.castShadow) return;
    const bounds = boxOfPoints(worldPositions(mesh));
    const lit = lights.reduce(
      (sum, light, i) => sum + (reaches(light, bounds) ? uses[i].length / stops : 0),
      0,
    );
    const { meshes = 0, triangles = 0 } = groups.get(nameOf(mesh)) ?? {};
    const added = lit * (mesh.shadowProxy ?? mesh.geometry).triangleCount;
    groups.set(nameOf(mesh), { meshes: meshes + 1, triangles: triangles + added });
  });
  return {
    lights: costliestFirst(
      lights.map((light, i) => ({
        name: lightName(light, i),
        note: [...new Set(uses[i].map(({ technique }) => technique))].join(', '),
        triangles: uses[i].reduce((sum, { casterTriangles }) => sum + casterTriangles, 0) / stops,
      })),
    ),
    casters: costliestFirst(
      [...groups].map(([name, { meshes, triangles }]) => ({ name, note: `${meshes}`, triangles })),
    ),
  };
}

/** Takes the scene's camera along the path, with every light moving, and notes the most that a frame counts. */
export async function fly(
  renderer: Renderer,
  scene: Scene,
  path: Stop[] = turnRound(scene),
): Promise<Flight> {
  const lights = lightsOf(scene);
  const shiftLights = createLightShifter(lights, SWAY_METRES);
  const uses: LightStats[][] = lights.map(() => []);
  const peaks = Object.fromEntries(COUNTS.map((count) => [count, { value: 0, stop: 0 }])) as Flight['peaks'];
  // Draws are counted as a real GPU would have them, so that a budget means the same on every machine.
  renderer.optimisations.softwareWorkarounds = false;
  await renderer.prepare(scene);
  for (const [stop, { eye, target }] of path.entries()) {
    const note = (counts: Partial<Record<keyof typeof peaks, number>>): void => {
      for (const count of COUNTS) {
        const value = counts[count] ?? 0;
        if (value > peaks[count].value) peaks[count] = { value, stop };
      }
    };
    scene.camera.position = [...eye];
    scene.camera.lookAt(target);
    for (let frame = 0; frame < FRAMES_PER_STOP; frame++) {
      shiftLights(stop * FRAMES_PER_STOP + frame);
      renderer.render(scene);
      await renderer.finished();
      note(renderer.stats);
    }
    renderer.stats.lights.forEach((light, i) => {
      if (light.technique !== 'culled' && light.technique !== 'off') uses[i].push({ ...light });
    });
    note({ volumeFragmentsPerPixel: await volumeFragmentsPerPixel(renderer, scene) });
  }
  return { peaks, ...rankCosts(scene, lights, uses, path.length) };
}

export async function flyFiles(
  files: ModelFile[],
  options: StageOptions,
  { size, path }: Budget,
): Promise<Flight> {
  const { renderer, scene, finish } = await setStage(files, { size, ipd: 0.064, ...path?.[0], ...options });
  const stops = path ?? turnRound(scene);
  const flight = await fly(renderer, scene, stops);
  if (flight.peaks.volumeFragmentsPerPixel.value > 0) {
    const names = new Map(lightsOf(scene).map((light, i) => [light, lightName(light, i)]));
    flight.fill = await surveyFill(renderer, scene, names, stops, size);
  }
  await finish();
  return flight;
}
