// Renders the shared sets of cases and judges them, in the page. Specs reach it through verdicts.ts.
import { Light, type Pixels, type ShadowMode } from 'gloam';
import type { Optimisations } from '../../src/frame/settings.ts';
import { type Judge, MAP_TOLERANCE_PIXELS, type Verdict, VOLUME_TOLERANCE_PIXELS } from './judge.ts';
import { type LitMask, litMaskAlone } from './lit-mask.ts';
import { toPng } from './pictures.ts';
import { type Renderer, type RendererChoice, sharedRenderer } from './renderers.ts';
import { AWKWARD, BROKEN_MESHES, STACKS } from './scenes/awkward.ts';
import { type Case, judgeOf } from './scenes/case.ts';
import { DUNGEON, MODELS, PRIMITIVE_MODES } from './scenes/models.ts';
import { SOUPS } from './scenes/soups.ts';
import { LIGHT_TYPES, SPINE } from './scenes/spine.ts';
import { isOverdrawn, probeScissor } from './scissor-probe.ts';

/** Some hold others: 'spine' has all of 'lightTypes', and 'awkward' all of 'brokenMeshes'. */
const SETS = {
  spine: SPINE,
  lightTypes: LIGHT_TYPES,
  awkward: AWKWARD,
  brokenMeshes: BROKEN_MESHES,
  primitiveModes: PRIMITIVE_MODES,
  stacks: STACKS,
  soups: SOUPS,
  dungeon: DUNGEON,
  models: MODELS,
};
export type SetName = keyof typeof SETS;

export interface Setup
  extends Pick<RendererChoice, 'samples' | 'features' | 'softwareWorkarounds' | 'specialisedShaders'> {
  /** Of every light. 'volume' unless given. */
  shadows?: ShadowMode;
  /** 'lit' reads the shadow from lit pictures, as lit-mask.ts tells. 'mask' unless given. */
  view?: 'mask' | 'lit';
  without?: (keyof Optimisations)[];
}

/** A verdict that can cross to Node. */
export interface Report extends Omit<Verdict, 'diff'> {
  name: string;
  diffPng: string;
  /** Of a lit picture: the pixels left out because the light adds next to nothing to them. */
  tooFaint?: number;
}

export function toReport(name: string, { diff, ...tallies }: Verdict): Report {
  return { name, ...tallies, diffPng: toPng(diff) };
}

/** Sets a shared renderer and the case's lights up to show the case's mask. */
export async function rendererFor(
  { scene, views }: Case,
  { shadows = 'volume', ...setup }: Setup = {},
): Promise<Renderer> {
  const last = views[views.length - 1].viewport;
  const renderer = await sharedRenderer({ ...setup, width: last.x + last.width, height: last.height });
  if (setup.samples === 4) await probeScissor();
  renderer.view = 'mask';
  for (const name of setup.without ?? []) renderer.optimisations[name] = false;
  scene.traverse((node) => {
    if (node instanceof Light) node.shadows = shadows;
  });
  return renderer;
}

/** The very first frame is judged: no frame may be wrong. */
export async function renderMask(subject: Case, setup: Setup = {}): Promise<Pixels> {
  return (await rendererFor(subject, setup)).capture(subject.scene, { views: subject.views });
}

export function verdictOn(
  judge: Judge,
  mask: Pixels,
  { shadows, samples }: Setup,
  skip?: LitMask['isTooFaint'],
): Verdict {
  if (shadows === 'map') return judge.judge(mask, MAP_TOLERANCE_PIXELS, skip);
  if (samples !== 4) return judge.judge(mask, VOLUME_TOLERANCE_PIXELS, skip);
  const judgeBy = (leastSamples: 1 | 2) =>
    judge.judgeResolved(mask, (pixel) => isOverdrawn(pixel, mask.width) || skip?.(pixel), leastSamples);
  return { ...judgeBy(1), halfWrong: judgeBy(2).wrong };
}

export function judgeLit(
  name: string,
  judge: Judge,
  { mask, isTooFaint }: LitMask,
  setup: Setup = {},
): Report {
  const faint = new Set<number>();
  const verdict = verdictOn(judge, mask, setup, (pixel) => isTooFaint(pixel) && Boolean(faint.add(pixel)));
  return { ...toReport(name, verdict), tooFaint: faint.size };
}

/** Renders any case and judges it. Give `judge` to spare casting its rays again. */
export async function judgeCase(
  name: string,
  subject: Case,
  setup: Setup = {},
  judge = judgeOf(subject),
): Promise<Report> {
  if (setup.view !== 'lit') return toReport(name, verdictOn(judge, await renderMask(subject, setup), setup));
  const renderer = await rendererFor(subject, setup);
  return judgeLit(name, judge, await litMaskAlone(renderer, subject, judge.lightMetres()), setup);
}

export async function buildCase(set: SetName, name: string, modelsUrl: string): Promise<Case> {
  return SETS[set][name](modelsUrl);
}

const built = new Map<string, Promise<{ subject: Case; judge: Judge }>>();

/** Cases are kept, and their rays with them, so that judging one under another setup costs only a frame. */
export function keptCase(
  set: SetName,
  name: string,
  modelsUrl = '',
): Promise<{ subject: Case; judge: Judge }> {
  const build = async () => {
    const subject = await buildCase(set, name, modelsUrl);
    return { subject, judge: judgeOf(subject) };
  };
  if (!built.has(name)) built.set(name, build());
  return built.get(name) as ReturnType<typeof build>;
}

export function caseNames(set: SetName): string[] {
  return Object.keys(SETS[set]);
}

export async function judgeNamed(
  set: SetName,
  name: string,
  setup: Setup,
  modelsUrl: string,
): Promise<Report> {
  const { subject, judge } = await keptCase(set, name, modelsUrl);
  const names = caseNames(set);
  const next = names[names.indexOf(name) + 1];
  // The next case's rays are cast while the GPU draws this one.
  if (next) setTimeout(() => keptCase(set, next, modelsUrl));
  return judgeCase(name, subject, setup, judge);
}
