// Finds, installs and starts the browser that the tests, `shot`, `perf` and `budget` share. It is Chromium,
// unless GLOAM_BROWSER asks for the Firefox of firefox.ts.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Browser, chromium, firefox, type LaunchOptions } from '@playwright/test';
import { firefoxOptions, installFirefox } from './firefox.ts';
import { ROOT } from './paths.ts';
import { installDebianPackages, onPath, pathSetting, succeeds } from './programs.ts';

const SETTINGS = ['CHROMIUM_PATH', 'CHROME_PATH', 'CHROME_BIN'];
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

/** The one browser that GLOAM_BROWSER asks for, if it is set. */
export function chosenBrowser(): 'chromium' | 'firefox' | undefined {
  const name = process.env.GLOAM_BROWSER || undefined;
  if (name === undefined || name === 'chromium' || name === 'firefox') return name;
  throw new Error(`GLOAM_BROWSER is "${name}". Set it to chromium or firefox, or unset it.`);
}

function findChromium(): string | undefined {
  return [
    pathSetting('GLOAM_CHROMIUM'),
    ...SETTINGS.map((name) => process.env[name]),
    ...onPath(COMMANDS),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    chromium.executablePath(),
  ].find((path) => path && existsSync(path));
}

export function findOrInstallChromium(): string {
  const found = findChromium();
  if (found) return found;
  console.error('Installing Chromium...');
  installDebianPackages('chromium');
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
async function launchChromium(flags: string[]): Promise<Browser> {
  if (mayHaveGpu()) {
    const browser = await chromium.launch(launchOptions('hardware', flags));
    if (await hasHardwareAdapter(browser).catch(() => false)) return browser;
    await browser.close();
  }
  return chromium.launch(launchOptions('software', flags));
}

/** `chromiumFlags` mean nothing to Firefox, which always draws on lavapipe. */
export async function launchBrowser(chromiumFlags: string[] = []): Promise<Browser> {
  const isFirefox = chosenBrowser() === 'firefox';
  if (isFirefox) installFirefox();
  const launching = isFirefox ? firefox.launch(firefoxOptions()) : launchChromium(chromiumFlags);
  return launching.catch((cause: Error) => {
    const [name, setting] = isFirefox ? ['Firefox', 'GLOAM_FIREFOX'] : ['Chromium', 'GLOAM_CHROMIUM'];
    const reason = cause.message.split('\n')[0];
    throw new Error(`${name} did not start (${reason}). Set ${setting} to one that works.`, { cause });
  });
}
