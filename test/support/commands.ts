import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../../tools/paths.ts';

/** Runs what `npm run -s TASK -- ARGS` runs, on the software GPU. */
export function runTask(task: string, args: string[]) {
  const env = { ...process.env, GLOAM_GPU: 'software', GLOAM_DEBUG: '', FORCE_COLOR: undefined };
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(
      process.execPath,
      [join(ROOT, 'tasks/run.mjs'), task, ...args],
      { env },
      (error, stdout, stderr) => resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
}
