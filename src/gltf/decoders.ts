import { GloamError } from '../errors.ts';
import { remember } from './json.ts';

const loading = new Map<string, Promise<unknown>>();

/** Loads a decoder the first time that a file needs it. After a failure, the next file tries again. */
export function loadDecoder<T>(name: string, load: () => Promise<T>): Promise<T> {
  return remember(loading, name, () =>
    load().catch((cause) => {
      loading.delete(name);
      const cure = "Check the connection, and that the page's Content Security Policy allows WebAssembly";
      throw new GloamError('fetch-failed', `the ${name} decoder did not load (${cause}). ${cure}.`, {
        cause,
      });
    }),
  ) as Promise<T>;
}
