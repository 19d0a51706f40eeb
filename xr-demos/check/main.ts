// Finds out whether this device draws Gloam's shadows rightly, and how fast. Nothing leaves the page.
import { createRenderer, isVRSupported, type Renderer } from 'gloam';
import { element, runPage, showProblem, showProgress } from '../shared/dom.ts';
import { isSoftwareGpu, nameGpu, saveJson } from '../shared/report.ts';
import { Examiner, type Finding } from './examiner.ts';
import { createReport, summarise, verdictOf } from './report.ts';
import { SessionTrial } from './session.ts';
import { LIGHT_COUNTS, type Timing, timeFrames } from './timing.ts';
import { TRIALS } from './trials.ts';

const TIMED_EYE_PIXELS = { hardware: 1024, software: 128 };

const report = createReport();
let session: SessionTrial | undefined;

function show(): void {
  const [verdict, ...details] = summarise(report);
  element('verdict').textContent = verdict;
  element('verdict').className = verdictOf(report);
  element('details').textContent = details.join('\n');
  // A device that has failed once may go on to hang, so its report does not wait for the end.
  if (verdictOf(report) !== 'running') element<HTMLButtonElement>('save').disabled = false;
  session?.repaint();
}

function showFinding({ name, fault, wrongPerMillion, picture }: Finding): void {
  const figure = element('scenes').appendChild(document.createElement('figure'));
  const textContent = `${name}\n${fault ?? 'Pass.'} ${wrongPerMillion.toLocaleString('en')} wrong per million`;
  figure.className = fault ? 'fail' : '';
  figure.append(
    Object.assign(new Image(), { src: picture, alt: name }),
    Object.assign(document.createElement('figcaption'), { textContent }),
  );
}

function noteError(message: string): void {
  if (report.errors.includes(message)) return;
  report.errors.push(message);
  show();
}

/** Returns the renderer, which is still alive. */
async function runTrials(examiner: Examiner, samples: 1 | 4): Promise<Renderer> {
  const renderer = await createRenderer({
    canvas: document.createElement('canvas'),
    samples,
    governor: false,
  });
  renderer.on('error', ({ message }) => noteError(message));
  renderer.on('devicelost', ({ message }) => noteError(`The GPU device was lost (${message}).`));
  report.gpu = { ...nameGpu(renderer), features: [...renderer.device.features].sort() };
  for (const trial of TRIALS.filter((each) => each.samples === samples)) {
    const finding = await examiner.examine(renderer, trial);
    showProgress(report.scenes.push(finding) / (TRIALS.length + 2));
    showFinding(finding);
    show();
  }
  return renderer;
}

async function checkCanvas(): Promise<Renderer> {
  const examiner = new Examiner();
  try {
    (await runTrials(examiner, 1)).dispose();
    const renderer = await runTrials(examiner, 4);
    const eyePixels = TIMED_EYE_PIXELS[(await isSoftwareGpu()) ? 'software' : 'hardware'];
    const timings: Timing[] = [];
    for (const lights of LIGHT_COUNTS) timings.push(await timeFrames(renderer, lights, eyePixels));
    report.canvas = { eyePixels, timings };
    return renderer;
  } finally {
    examiner.dispose();
  }
}

function offerSession(renderer: Renderer): void {
  const trial = new SessionTrial(renderer, report, show);
  const button = element<HTMLButtonElement>('enter-vr');
  session = trial;
  button.onclick = () => (renderer.session ? renderer.exitVR() : trial.enter());
  renderer.on('sessionstart', () => button.replaceChildren('Exit VR'));
  renderer.on('sessionend', () => button.replaceChildren('Enter VR'));
  button.disabled = false;
}

// A device on which nothing runs is the one whose report is most wanted, so no failure ends the page.
runPage(async () => {
  element('save').onclick = () => saveJson('gloam-check.json', { verdict: verdictOf(report), ...report });
  try {
    const renderer = await checkCanvas();
    report.session.note = (await isVRSupported()) ? 'Press Enter VR.' : 'No headset was found.';
    offerSession(renderer);
  } catch (error) {
    showProblem(error, Infinity);
    noteError(error instanceof Error ? error.message : String(error));
  }
  show();
});
