// Finds, installs and starts the Chromium that the tests, `shot`, `perf` and `budget` share.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type LaunchOptions } from '@playwright/test';
import { ROOT } from './paths.ts';

const SETTINGS = ['GLOAM_CHROMIUM', 'CHROMIUM_PATH', 'CHROME_PATH', 'CHROME_BIN'];
const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];

const COMMON_FLAGS = [
  '--enable-unsafe-webgpu',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  // A software frame of a large scene can outlast the watchdog, which would lose the device.
  '--disable-gpu-watchdog',
];
// Without all of these, the software device is lost at the first present.
const SOFTWARE_FLAGS = [
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
];
const HARDWARE_FLAGS = [
  '--enable-gpu',
  '--ignore-gpu-blocklist',
  ...(process.platform === 'linux' ? ['--enable-features=Vulkan', '--use-angle=vulkan'] : []),
];

function findChromium(): string | undefined {
  const chosen = process.env.GLOAM_CHROMIUM;
  if (chosen && !existsSync(chosen)) {
    throw new Error(`GLOAM_CHROMIUM is "${chosen}", but there is no such file. Correct it, or unset it.`);
  }
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [
    ...SETTINGS.map((name) => process.env[name]),
    ...COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command))),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    chromium.executablePath(),
  ].find((path) => path && existsSync(path));
}

/** Output goes to stderr, since a task's stdout may be JSON. */
function succeeds(command: string, ...args: string[]): boolean {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { stdio: ['ignore', 2, 2], env }).status === 0;
}

export function findOrInstallChromium(): string {
  const found = findChromium();
  if (found) return found;
  console.error('Installing Chromium...');
  if (process.getuid?.() === 0 && succeeds('apt-get', 'update', '-qq')) {
    succeeds('apt-get', 'install', '-y', '-qq', '--no-install-recommends', 'chromium');
  }
  const playwright = join(ROOT, 'node_modules/@playwright/test/cli.js');
  if (!findChromium()) succeeds(process.execPath, playwright, 'install', '--no-shell', 'chromium');
  const installed = findChromium();
  if (installed) return installed;
  throw new Error(
    'Chromium could not be installed. Install Chrome or Chromium, and set GLOAM_CHROMIUM to it.',
  );
}

export function launchOptions(gpu: 'software' | 'hardware', flags: string[] = []): LaunchOptions {
  return {
    executablePath: findOrInstallChromium(),
    args: [...COMMON_FLAGS, ...(gpu === 'software' ? SOFTWARE_FLAGS : HARDWARE_FLAGS), ...flags],
  };
}

function mayHaveGpu(): boolean {
  if (process.env.GLOAM_GPU === 'software') return false;
  return process.platform !== 'linux' || ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'].some(existsSync);
}

async function hasHardwareAdapter(browser: Browser): Promise<boolean> {
  const page = await browser.newPage();
  // WebGPU exists only on secure pages. A file is one, and about:blank is not.
  await page.goto(new URL('../package.json', import.meta.url).href);
  const found = await page.evaluate(
    'navigator.gpu?.requestAdapter().then((adapter) => adapter?.info.isFallbackAdapter === false)',
  );
  await page.close();
  return found === true;
}

/** Uses the real GPU where there is one, and SwiftShader otherwise or when GLOAM_GPU is "software". */
export async function launchBrowser(flags: string[] = []): Promise<Browser> {
  if (mayHaveGpu()) {
    const browser = await chromium.launch(launchOptions('hardware', flags));
    if (await hasHardwareAdapter(browser).catch(() => false)) return browser;
    await browser.close();
  }
  return chromium.launch(launchOptions('software', flags));
}
