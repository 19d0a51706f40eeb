import type { Page } from '@playwright/test';

/** A module's functions as Node sees them. Arguments and results are copied, so keep them plain data. */
export type Remote<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

// Text, so that no TypeScript loader rewrites the import on its way to the page.
const call = new Function(
  '{ url, name, args }',
  'return import(url).then((module) => module[name](...args))',
);

/** Calls the functions of the module at `url` inside the page. */
export function remote<Module>(page: Page, url: string): Remote<Module> {
  return new Proxy({} as Remote<Module>, {
    // A `then` would make the proxy look like a promise.
    get: (_, name) =>
      name === 'then'
        ? undefined
        : (...args: unknown[]) => page.evaluate(call as () => void, { url, name, args }),
  });
}
