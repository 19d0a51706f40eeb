// Finds and reads the model's file and those it refers to. Only a model given by URL makes requests.
import { GloamError } from '../errors.ts';
import { describeStandIn } from './container.ts';
import type { Job } from './job.ts';
import { damaged, quote, remember } from './json.ts';
import { checkLimit } from './limits.ts';
import { baseName, isModelFile, type LocalFile, type ModelSource, unescapeUri } from './source.ts';

/** Hears how many bytes have just arrived, and how many the whole file has: 0 if the server does not say. */
type OnBytes = (arrived: number, total: number) => void;

/** Where a file's size is unknown, progress creeps towards the end, and is halfway at this many bytes. */
const TYPICAL_BYTES = 4e6;

export class Resources {
  readonly #source: ModelSource;
  readonly #job: Job;
  readonly #cache = new Map<string, Promise<Uint8Array>>();
  /** Where the model really came from, after redirects. */
  #baseUrl = '';

  constructor(source: ModelSource, job: Job) {
    this.#source = source;
    this.#job = job;
  }

  async readMain(onShare: (share: number) => void): Promise<Uint8Array> {
    let loaded = 0;
    const onBytes: OnBytes = (arrived, total) => {
      loaded += arrived;
      onShare(Math.min(loaded / (total || loaded + TYPICAL_BYTES), 1));
    };
    const source = this.#source;
    if ('url' in source) {
      const response = await this.#request(source.url);
      this.#baseUrl = response.url || source.url;
      return this.#readBody(response, onBytes);
    }
    if (source.files.filter(isModelFile).length > 1) {
      this.#job.warn(`The files hold several models. Only the first, ${quote(source.name)}, was loaded.`);
    }
    return this.#readLocal(source.main, onBytes);
  }

  /** `kind` is for messages: "buffer" or "image". */
  read(uri: string, kind: string, onBytes: OnBytes = () => {}): Promise<Uint8Array> {
    if (/^data:/i.test(uri)) return this.#readDataUri(uri, kind);
    return remember(this.#cache, uri, async () => {
      try {
        const source = this.#source;
        if ('url' in source) return await this.#readRemote(uri, onBytes);
        const file = findFile(uri, source.main, source.files);
        if (file) return checkGenuine(await this.#readLocal(file, onBytes));
        throw new GloamError('missing-resource', 'it is not among the files. Give it along with the model.');
      } catch (error) {
        if (!(error instanceof GloamError) || error.code === 'limit-exceeded') throw error;
        const message = `the ${kind} ${quote(unescapeUri(uri))} is missing: ${error.message}`;
        throw new GloamError('missing-resource', message, { cause: error });
      }
    });
  }

  async #readRemote(uri: string, onBytes: OnBytes): Promise<Uint8Array> {
    let firstError: unknown;
    for (const url of candidateUrls(uri, this.#baseUrl)) {
      try {
        return checkGenuine(await this.#readBody(await this.#request(url), onBytes));
      } catch (error) {
        if ((error as GloamError).code === 'limit-exceeded') throw error;
        firstError ??= error;
      }
    }
    throw firstError ?? new GloamError('fetch-failed', 'it has no web address. Load the files as a set.');
  }

  async #request(url: string): Promise<Response> {
    const response = await fetch(url, { signal: this.#job.signal }).catch((cause) => {
      const cure = 'Check the URL, the connection, and that the server allows this origin (CORS)';
      throw new GloamError('fetch-failed', `the request for ${quote(url)} failed. ${cure}.`, { cause });
    });
    if (response.ok) return response;
    response.body?.cancel().catch(() => {});
    const message = `the server answered ${response.status} for ${quote(url)}. Check the URL.`;
    throw new GloamError('fetch-failed', message);
  }

  async #readBody(response: Response, onBytes: OnBytes): Promise<Uint8Array> {
    const total = Number(response.headers.get('content-length')) || 0;
    checkLimit('bytes of files', total);
    const chunks: Uint8Array[] = [];
    let length = 0;
    for (const reader = response.body?.getReader(); reader; ) {
      const { value } = await reader.read().catch((cause) => {
        throw new GloamError('fetch-failed', `the download broke off after ${length} bytes. Try again.`, {
          cause,
        });
      });
      if (!value) break;
      this.#count(value.length);
      chunks.push(value);
      length += value.length;
      onBytes(value.length, total);
    }
    const bytes = new Uint8Array(length);
    length = 0;
    for (const chunk of chunks) {
      bytes.set(chunk, length);
      length += chunk.length;
    }
    return bytes;
  }

  async #readLocal({ content }: LocalFile, onBytes: OnBytes): Promise<Uint8Array> {
    const length = content instanceof Blob ? content.size : content.length;
    this.#count(length);
    onBytes(length, length);
    if (!(content instanceof Blob)) return content;
    const buffer = await content.arrayBuffer().catch((cause) => {
      const message =
        'it cannot be read. If it is a folder, give the files inside; if it changed, pick it again.';
      throw new GloamError('fetch-failed', message, { cause });
    });
    return new Uint8Array(buffer);
  }

  /** Decoded by hand: a page's Content Security Policy may forbid fetching data URIs. */
  async #readDataUri(uri: string, kind: string): Promise<Uint8Array> {
    const comma = uri.indexOf(',');
    const toByte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
    let text = uri.slice(comma + 1).replace(/%([0-9a-f]{2})/gi, toByte);
    try {
      if (/;base64$/i.test(uri.slice(0, comma))) text = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
    } catch {
      throw damaged(`an embedded ${kind} is not valid base64`);
    }
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes;
  }

  #count(bytes: number): void {
    this.#job.budget.spend('bytes of files', bytes);
    this.#job.loadedBytes += bytes;
  }
}

function checkGenuine(bytes: Uint8Array): Uint8Array {
  const standIn = describeStandIn(bytes);
  if (standIn) throw new GloamError('missing-resource', `it is ${standIn}.`);
  return bytes;
}

/** The URI as written comes first. The rest are for exporters that write a file's path and no URI. */
function candidateUrls(uri: string, base: string): Set<string> {
  const slashed = uri.replaceAll('\\', '/');
  const isDiskPath = /^(file:|[a-z]:\/)/i.test(slashed);
  const path = isDiskPath ? baseName(slashed) : slashed;
  const literal = path.replace(/[%#?]/g, encodeURIComponent);
  const plain = unescapeUri(path).replace(/[%#?]/g, encodeURIComponent).replaceAll('\\', '/');
  const urls = new Set<string>();
  for (const candidate of [path, literal, plain.normalize('NFC'), plain.normalize('NFD')]) {
    try {
      const url = new URL(candidate, base);
      if (/^(https?|blob):$/.test(url.protocol) || url.protocol === new URL(base).protocol)
        urls.add(url.href);
    } catch {
      // No URL in this spelling; the next may be one.
    }
  }
  return urls;
}

/**
 * The file at the URI's path, seen from the model. Dropping files loses their folders, so failing that
 * it is the one whose path ends most like it. Case and Unicode form count only to break a tie.
 */
function findFile(uri: string, main: LocalFile, files: LocalFile[]): LocalFile | undefined {
  const folder = main.path.slice(0, main.path.length - baseName(main.path).length);
  const spellings = [unescapeUri(uri), uri].map((path) => segmentsOf(folder + path));
  const fold = (name: string): string => unescapeUri(name).normalize('NFC').toLowerCase();
  let best: LocalFile | undefined;
  let bestScore = 0;
  for (const file of files) {
    if (file === main) continue;
    const given = segmentsOf(file.path);
    for (const wanted of spellings) {
      let shared = 0;
      const most = Math.min(given.length, wanted.length);
      while (
        shared < most &&
        fold(given[given.length - 1 - shared]) === fold(wanted[wanted.length - 1 - shared])
      )
        shared++;
      if (shared === 0) continue;
      const score = 4 * shared + (shared === given.length ? 2 : 0) + (given.at(-1) === wanted.at(-1) ? 1 : 0);
      if (score > bestScore) [best, bestScore] = [file, score];
    }
  }
  return best;
}

function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split(/[\\/]/)) {
    if (segment === '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  return segments;
}
