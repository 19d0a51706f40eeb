// What every spec imports in place of '@playwright/test'.
import { join } from 'node:path';
import { type BrowserContext, test as base, expect, type Page } from '@playwright/test';
import { ROOT } from '../../tools/paths.ts';
import { type Remote, remote } from '../../tools/remote.ts';
import { fileUrl, HAS_MODELS, startServer } from './server.ts';

export { modelUrl } from './server.ts';
export { expect };

/** A test's or a group's details. Firefox runs it as well as Chromium. */
export const BOTH_BROWSERS = { tag: '@firefox' };
/** For what SwiftShader is known to draw wrongly, or what another test shows there. */
export const FIREFOX_ONLY = { tag: '@firefox-only' };

/** Runs in each page before its own scripts, so no device's errors go unseen, whoever listens to them. */
function watchDevices() {
  if (!globalThis.GPUAdapter) return;
  const devices: WeakRef<GPUDevice>[] = [];
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    const device = await requestDevice.call(this, descriptor);
    device.addEventListener('uncapturederror', ({ error }) => console.error(`WebGPU: ${error.message}`));
    devices.push(new WeakRef(device));
    return device;
  };
  // A pipeline that fails to compile in the background raises no such event, and another may serve unnoticed.
  for (const name of ['createRenderPipelineAsync', 'createComputePipelineAsync']) {
    const create = GPUDevice.prototype[name];
    GPUDevice.prototype[name] = function (descriptor) {
      return create.call(this, descriptor).catch((error) => {
        if (error instanceof GPUPipelineError) console.error(`WebGPU: ${descriptor.label}: ${error.message}`);
        throw error;
      });
    };
  }
  globalThis.settleDevices = () =>
    Promise.allSettled(devices.map((device) => device.deref()?.queue.onSubmittedWorkDone()));
}

/** Lavapipe's anisotropic filter takes half a minute over a frame whose faces each map to one point of a palette. */
function withoutAnisotropy() {
  if (!globalThis.GPUDevice || !navigator.userAgent.includes('Firefox')) return;
  const { createSampler } = GPUDevice.prototype;
  GPUDevice.prototype.createSampler = function (descriptor) {
    return createSampler.call(this, { ...descriptor, maxAnisotropy: 1 });
  };
}

/** Validation errors, console errors and uncaught exceptions. Any that a test does not allow fails it. */
class Problems {
  readonly #contexts = new Set<BrowserContext>();
  #seen: string[] = [];
  #allowed: RegExp[] = [];

  /** For a test that provokes an error on purpose. */
  allow(pattern: RegExp) {
    this.#allowed.push(pattern);
  }

  async watch(context: BrowserContext) {
    this.#contexts.add(context);
    context.on('close', () => this.#contexts.delete(context));
    context.on('weberror', (event) => this.#seen.push(event.error().stack ?? event.error().message));
    context.on('console', (message) => {
      if (message.type() === 'error') this.#seen.push(`${message.text()} (${message.location().url})`);
      else if (process.env.GLOAM_DEBUG) console.log(message.text());
    });
    await context.addInitScript(watchDevices);
    await context.addInitScript(withoutAnisotropy);
  }

  /** Errors arrive some time after the call that caused them. */
  async settle() {
    const pages = [...this.#contexts].flatMap((context) => context.pages());
    await Promise.allSettled(
      pages.map((page) => page.evaluate('globalThis.settleDevices?.().then(() => {})')),
    );
  }

  takeUnexpected() {
    const unexpected = this.#seen.filter((text) => !this.#allowed.some((pattern) => pattern.test(text)));
    this.#seen = [];
    this.#allowed = [];
    return [...new Set(unexpected)];
  }
}

/** A module's functions, run inside a page. `path` is relative to test/browser/. */
export function pageModule<Module>(page: Page, path: string): Remote<Module> {
  return remote<Module>(page, fileUrl(join(ROOT, 'test/browser', path)));
}

/** For a test of a page's own doings. Cut-down shaders would take a software GPU longer than all the rest. */
export function keepToGeneralShaders(page: Page) {
  return page.addInitScript(
    async (url) => {
      (await import(url)).OPTIMISATIONS.specialisedShaders = false;
    },
    fileUrl(join(ROOT, 'src/frame/settings.ts')),
  );
}

interface TestFixtures {
  /** A new, empty page of the test's own, for tests that change globals. */
  blankPage: Page;
  failOnProblems: undefined;
}

interface WorkerFixtures {
  serverUrl: string;
  problems: Problems;
  /** One empty page for all tests, which keeps the renderers of `sharedRenderer` alive. */
  sharedPage: Page;
}

export const test = base.extend<TestFixtures, WorkerFixtures>({
  serverUrl: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = await startServer();
      await use(server.url);
      await server.close();
    },
    { scope: 'worker' },
  ],
  // biome-ignore lint/correctness/noEmptyPattern: as above.
  problems: [({}, use) => use(new Problems()), { scope: 'worker' }],
  sharedPage: [
    async ({ browser, serverUrl, problems }, use) => {
      const context = await browser.newContext({ baseURL: serverUrl });
      await problems.watch(context);
      const page = await context.newPage();
      await page.goto('/blank.html');
      await use(page);
      await context.close();
    },
    { scope: 'worker' },
  ],
  baseURL: ({ serverUrl }, use) => use(serverUrl),
  context: async ({ context, problems }, use) => {
    await problems.watch(context);
    await use(context);
    await problems.settle();
  },
  blankPage: async ({ page }, use) => {
    await page.goto('/blank.html');
    await use(page);
  },
  failOnProblems: [
    async ({ problems }, use) => {
      await use(undefined);
      await problems.settle();
      expect(problems.takeUnexpected(), 'errors in the page').toEqual([]);
    },
    { auto: true },
  ],
});

/** Call at the top of a test or a group that reads the real models. */
export function needsModels() {
  if (!HAS_MODELS) console.log('Skipping a test of real models: set GLOAM_MODELS to their folder to run it.');
  test.skip(!HAS_MODELS, 'The real models are absent.');
}
