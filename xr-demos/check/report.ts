// All that the page finds. It is saved as JSON in this shape.
import type { Presenter } from 'gloam';
import type { GpuName } from '../shared/report.ts';
import type { Finding } from './examiner.ts';
import type { Timing } from './timing.ts';
import { TRIALS } from './trials.ts';

export interface SessionReport {
  /** 'not tried' covers a device with no headset, and a user who said no. */
  outcome: 'not tried' | 'running' | 'left early' | 'pass' | 'fail';
  note: string;
  presenter?: Presenter;
  refreshHertz?: number;
  features?: readonly string[];
  timings: Timing[];
}

export interface Report {
  date: string;
  userAgent: string;
  gpu: (GpuName & { features: string[] }) | null;
  scenes: Finding[];
  canvas: { eyePixels: number; timings: Timing[] };
  session: SessionReport;
  /** From the renderer or the page. Any one fails the check. */
  errors: string[];
}

export function createReport(): Report {
  return {
    date: new Date().toISOString(),
    userAgent: navigator.userAgent,
    gpu: null,
    scenes: [],
    canvas: { eyePixels: 0, timings: [] },
    session: { outcome: 'not tried', note: '', timings: [] },
    errors: [],
  };
}

export function verdictOf({ scenes, session, errors, canvas }: Report): 'pass' | 'fail' | 'running' {
  if (errors.length > 0 || session.outcome === 'fail' || scenes.some(({ fault }) => fault)) return 'fail';
  return canvas.timings.length > 0 ? 'pass' : 'running';
}

function describeTimings(timings: Timing[]): string {
  const [one, two] = timings.map(({ frameMs }) => `${frameMs.toFixed(1)} ms`);
  return `${one} with one volume light${two ? `, ${two} with two` : ''}`;
}

/** The page and the headset's panel show the same lines. The first is the verdict. */
export function summarise(report: Report): string[] {
  const { gpu, scenes, canvas, session, errors } = report;
  const failed = scenes.filter(({ fault }) => fault);
  const adapter = gpu && [gpu.vendor, gpu.architecture, gpu.description].filter(Boolean).join(' ');
  return [
    `${verdictOf(report).toUpperCase()}: ${scenes.length - failed.length} of ${TRIALS.length} scenes agree with ray casting`,
    `Adapter: ${gpu ? adapter || 'the browser does not name it' : 'none'}`,
    `Presenter: ${session.presenter ?? 'canvas'}`,
    ...(canvas.timings.length > 0
      ? [`Canvas, two eyes of ${canvas.eyePixels}² at 4×:`, `  ${describeTimings(canvas.timings)}`]
      : []),
    `Session: ${session.outcome}${session.note && `. ${session.note}`}`,
    ...(session.timings.length > 0 ? [`  ${describeTimings(session.timings)}`] : []),
    ...failed.slice(0, 1).map(({ name, fault }) => `${name}: ${fault}`),
    ...errors.slice(0, 2),
  ];
}
