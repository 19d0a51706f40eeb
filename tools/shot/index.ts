import { parseFlags } from '../flags.ts';
import { writeOutput } from '../paths.ts';
import { findModel, withToolPage } from '../tool-page.ts';
import { checkStageOptions, SHOT_FLAGS } from './options.ts';
import type * as ShotPage from './page.ts';

const USAGE = 'npm run -s shot -- MODEL... --out=FILE.png [OPTION...]';

export async function shot(args: string[]): Promise<void> {
  const { values: options, positionals: names } = parseFlags(USAGE, SHOT_FLAGS, args);
  if (names.length === 0) throw new Error(`Name at least one .glb or .gltf file: ${USAGE}`);
  const paths = names.map(findModel);
  const panorama = /^(studio|none)$/.test(options.environment ?? 'none')
    ? null
    : findModel(options.environment as string);
  checkStageOptions(options);
  if (!options.out && !options.stats) throw new Error('Say where the picture goes, with --out=FILE.png.');

  await withToolPage<typeof ShotPage, void>('tools/shot/page.ts', async ({ module, server }) => {
    const files = names.map((name, i) => ({ name, url: server.urlOf(paths[i]) }));
    if (panorama) options.environment = server.urlOf(panorama);
    const { png, stats, warnings } = await module.shoot(files, options);
    if (options.out) writeOutput(options.out, Buffer.from(png, 'base64'));
    for (const warning of warnings) console.error(`Warning: ${server.withPaths(warning)}`);
    if (options.stats) console.log(JSON.stringify(stats));
    else if (options.frames)
      console.error(`Median of ${options.frames} frames: ${stats.frameMs.toFixed(1)} ms`);
  });
}
