// Finds and installs Firefox and lavapipe, Mesa's software Vulkan. Together they are a second WebGPU that
// shares no validator, shader compiler or rasteriser with Chromium on SwiftShader.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { LaunchOptions } from '@playwright/test';
import { installDebianPackages, onPath, pathSetting } from './programs.ts';

/** The oldest that has been tried. Many systems still ship one with no WebGPU. */
const LEAST_VERSION = 153;
const VULKAN_DRIVERS = '/usr/share/vulkan/icd.d';

export const FIREFOX_MISSING: string =
  `Firefox ${LEAST_VERSION} or later and lavapipe were not both found. On Debian, install firefox-esr and ` +
  'mesa-vulkan-drivers. GLOAM_FIREFOX can name a Firefox that is not on PATH.';

function isRecent(path: string): boolean {
  const { stdout } = spawnSync(path, ['--version'], { encoding: 'utf8' });
  return Number(/Firefox (\d+)/.exec(stdout)?.[1]) >= LEAST_VERSION;
}

function findFirefox(): string | undefined {
  return pathSetting('GLOAM_FIREFOX') ?? onPath(['firefox-esr', 'firefox']).find(isRecent);
}

/** One for each architecture that is installed. Vulkan's loader takes the one that fits. */
function findLavapipes(): string[] {
  const drivers = existsSync(VULKAN_DRIVERS) ? readdirSync(VULKAN_DRIVERS) : [];
  return drivers.filter((name) => name.startsWith('lvp_icd')).map((name) => join(VULKAN_DRIVERS, name));
}

export function hasFirefox(): boolean {
  return findFirefox() !== undefined && findLavapipes().length > 0;
}

/** Installs what is missing, where it can. */
export function installFirefox(): void {
  if (hasFirefox()) return;
  console.error('Installing Firefox and lavapipe...');
  installDebianPackages('firefox-esr', 'mesa-vulkan-drivers');
}

export function firefoxOptions(): LaunchOptions {
  if (!hasFirefox()) throw new Error(FIREFOX_MISSING);
  return {
    // This channel drives a stock Firefox over WebDriver BiDi. The default needs Playwright's patched build.
    // Playwright is held below 1.65, which sends emulation.setMediaFeaturesOverride: Firefox 153 has no such command.
    channel: 'moz-firefox',
    executablePath: findFirefox(),
    env: { ...process.env, VK_ICD_FILENAMES: findLavapipes().join(':') },
    firefoxUserPrefs: {
      'dom.webgpu.enabled': true,
      'gfx.webgpu.ignore-blocklist': true,
      // Pages come from 127.0.0.1, so this stops only the browser's own traffic.
      'network.dns.disabled': true,
    },
  };
}
