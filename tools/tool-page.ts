import { statSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { launchBrowser } from './browser.ts';
import { bundle } from './bundle.ts';
import { type FileServer, serveFiles } from './file-server.ts';
import { userPath } from './paths.ts';
import { type Remote, remote } from './remote.ts';

export interface ToolPage<Module> {
  page: Page;
  module: Remote<Module>;
  server: FileServer;
}

/** Checks a path from the command line before a browser is started for it, and makes it absolute. */
export function findModel(name: string): string {
  const path = userPath(name);
  const entry = statSync(path, { throwIfNoEntry: false });
  if (!entry) throw new Error(`There is no file "${name}". Check the path.`);
  if (!entry.isFile()) throw new Error(`"${name}" is not a file. Name a .glb or .gltf file.`);
  return path;
}

function describe(error: Error): string {
  if (/Target (crashed|page, context or browser has been closed)/.test(error.message)) {
    return 'The browser stopped, most likely for lack of memory. Try a smaller size or scene.';
  }
  return error.message.replace(/^page\.evaluate: (\w*Error: )?/, '').replace(/\n\s+at .*/gs, '');
}

/** Opens a module of this repository in a headless browser, for as long as `use` runs. */
export async function withToolPage<Module, Result>(
  entry: string,
  use: (tool: ToolPage<Module>) => Promise<Result>,
  browserFlags: string[] = [],
): Promise<Result> {
  const [browser, server] = await Promise.all([launchBrowser(browserFlags), bundle(entry).then(serveFiles)]);
  try {
    const page = await browser.newPage();
    if (process.env.GLOAM_DEBUG) page.on('console', (message) => console.error(message.text()));
    await page.goto(server.url);
    return await use({ page, module: remote<Module>(page, `${server.url}entry.js`), server });
  } catch (cause) {
    throw new Error(server.withPaths(describe(cause as Error)), { cause });
  } finally {
    server.close();
    await browser.close();
  }
}
