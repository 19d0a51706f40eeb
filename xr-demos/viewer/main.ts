// The viewer: any glTF file under lamps that can be dragged, with what its shadows cost.
import { vec3 } from 'gl-matrix';
import { type Frame, Model, type SceneNode } from 'gloam';
import type GUI from 'lil-gui';
import { Player } from '../game/player.ts';
import { element, runPage } from '../shared/dom.ts';
import { acceptModels, catchDrops } from '../shared/models.ts';
import { OFF, ON } from '../shared/settings.ts';
import { RENDERER_CHOICES, Shell } from '../shared/shell.ts';
import { Orbit } from './orbit.ts';
import { reportFrame, reportMeshes } from './report.ts';
import { createSample, Studio } from './studio.ts';

const CHOICES = {
  ...RENDERER_CHOICES,
  filter: ['pcf', 'hard', 'pcss'],
  lamps: ON,
  tube: OFF,
  sun: ['off', 'cascades', 'far'],
  insets: OFF,
  floor: ON,
  report: ON,
} as const;

/** A soft lamp's radius, as a share of its range. */
const SOFT_RADIUS_SHARE = 0.006;
const REPORT_MS = 500;
const WALK_METRES_PER_SECOND = 1.5;

function addClipControls(gui: GUI, model: Model): GUI {
  const folder = gui.addFolder('Animation');
  const choice = { clip: 0 };
  // Numbered, since two clips may have one name. lil-gui sets labels as text.
  const clips = Object.fromEntries(model.clips.map(({ name }, i) => [`${i + 1}. ${name}`, i]));
  folder.add(choice, 'clip', { ...clips, none: -1 }).onChange((clip: number) => {
    if (clip < 0) model.stop({ fadeSeconds: 0.25 });
    else model.play(clip, { fadeSeconds: 0.25 });
  });
  folder.add(model.play(), 'speed', 0, 2, 0.05).listen();
  return folder;
}

/** The parts of the running page, for the console and for tests. */
export const viewer = runPage(async () => {
  catchDrops();
  const shell = await Shell.open(CHOICES);
  const { renderer, settings } = shell;
  const studio = new Studio();
  const { scene, lamps } = studio;
  const orbit = new Orbit(shell.canvas, scene.camera);
  orbit.handles = lamps;
  const visitor = new Player(scene);

  let meshReport: HTMLElement;
  let clipControls: GUI | null = null;
  const show = (exhibit: SceneNode): void => {
    orbit.stop = studio.show(exhibit);
    meshReport = reportMeshes(exhibit);
    clipControls?.destroy();
    clipControls =
      exhibit instanceof Model && exhibit.clips.length > 0 ? addClipControls(shell.gui, exhibit) : null;
  };
  show(createSample());

  const load = acceptModels((model) => {
    show(model);
    return studio.lightInterior(model);
  });
  const picker = element<HTMLInputElement>('files');
  element('open').onclick = () => picker.click();
  picker.onchange = () => {
    if (picker.files?.length) load([...picker.files]);
    picker.value = '';
  };

  /** A stick walks, and select takes a lamp to that hand. */
  const visit = ({ inputs, deltaTime }: Frame): void => {
    visitor.followHead();
    for (const { thumbstick, select, ray, handedness } of inputs) {
      const metres = deltaTime * WALK_METRES_PER_SECOND;
      visitor.walk(thumbstick[0] * metres, -thumbstick[1] * metres);
      const { position } = lamps[Number(handedness === 'left')];
      if (select.pressed) vec3.transformMat4(position, [0, 0, -0.25], ray.updateWorld());
    }
    visitor.placeRig(false);
  };
  const hover = (): void => {
    visitor.forgetHead();
    visitor.standAt(orbit.stop);
    visitor.placeRig(false);
  };

  let reportedMs = -Infinity;
  await shell.start(scene, (frame) => {
    if (frame.xrFrame) visit(frame);
    else hover();
    orbit.stereo = settings.stereo;
    studio.floor.visible = settings.floor;
    studio.tube.visible = settings.tube;
    studio.sun.visible = settings.sun !== 'off';
    studio.sun.farShadows = settings.sun === 'far';
    studio.insets = settings.insets;
    for (const lamp of lamps) {
      lamp.visible = settings.lamps;
      lamp.shadowFilter = settings.filter;
      lamp.radius = settings.filter === 'pcss' ? lamp.range * SOFT_RADIUS_SHARE : 0;
    }
    element('report').hidden = !settings.report;
    if (performance.now() - reportedMs < REPORT_MS) return;
    reportedMs = performance.now();
    element('report').replaceChildren(meshReport, reportFrame(renderer.stats));
  });
  return { renderer, studio, orbit };
});
