import type { Plan } from '../frame/plan.ts';
import type { Commands } from '../gpu/commands.ts';
import type { Vec4 } from '../math.ts';
import type { TargetBatches } from './batches.ts';
import type { Look } from './shade.ts';

/** What a debug view does in the place of the lit picture, or over it. */
export interface Override {
  /** Absent for the lit picture, and null to draw no surfaces. */
  readonly look?: Look | null;
  readonly clearColor?: Vec4;
  overlay?(commands: Commands, pass: GPURenderPassEncoder, plan: Plan, target: TargetBatches): void;
}
