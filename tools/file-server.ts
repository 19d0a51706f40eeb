import { randomUUID } from 'node:crypto';
import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream';
import { pathToFileURL } from 'node:url';
import type { Bundle } from './bundle.ts';

const TYPES: Record<string, string> = { '.js': 'text/javascript', '.wasm': 'application/wasm' };

export interface FileServer {
  /** An empty page. The bundle's files lie beside it. */
  url: string;
  /** Where the page finds a file on disk. What that file names by relative path is found too. */
  urlOf(path: string): string;
  /** Makes a message speak of paths, since the user knows of no server. */
  withPaths(message: string): string;
  close(): void;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Files made on Windows or macOS often name their resources in another case or Unicode form. */
function findFile(urlPath: string): string | undefined {
  const fold = (name: string): string => name.normalize().toLowerCase();
  let path = process.platform === 'win32' ? '' : '/';
  try {
    for (const part of urlPath.split('/')) {
      const name = decode(part);
      const found = existsSync(join(path, name))
        ? name
        : readdirSync(path).find((other) => other === part || fold(other) === fold(name));
      if (found === undefined) return undefined;
      path = join(path, found);
    }
    return statSync(path).isFile() ? path : undefined;
  } catch {
    return undefined;
  }
}

function sendFile(response: ServerResponse, path: string | undefined): void {
  if (path === undefined) return void response.writeHead(404).end();
  const stream = createReadStream(path);
  stream.once('error', () => response.headersSent || response.writeHead(403).end());
  stream.once('open', () => {
    response.writeHead(200, { 'content-length': statSync(path).size });
    pipeline(stream, response, () => {});
  });
}

/** Serves a bundle and the user's files on a free loopback port. */
export async function serveFiles(bundle: Bundle): Promise<FileServer> {
  // Only our own page learns this prefix, so no other program can read the disk through the port.
  const disk = `/${randomUUID()}`;
  const server = createServer((request, response) => {
    const path = (request.url ?? '/').split('?')[0];
    const built = bundle.get(path.slice(1));
    // An isolated page has a clock fine enough to time one frame's script.
    response.setHeader('cross-origin-opener-policy', 'same-origin');
    response.setHeader('cross-origin-embedder-policy', 'require-corp');
    if (path === '/') {
      response
        .writeHead(200, { 'content-type': 'text/html' })
        .end('<!doctype html><link rel="icon" href="data:,">');
    } else if (built !== undefined) {
      response
        .writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' })
        .end(built);
    } else {
      sendFile(response, path.startsWith(`${disk}/`) ? findFile(path.slice(disk.length + 1)) : undefined);
    }
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(0, '127.0.0.1', resolve));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url: `${origin}/`,
    urlOf: (path) => origin + disk + pathToFileURL(path).pathname,
    withPaths: (message) =>
      message
        .replace(new RegExp(`(?:${origin})?${disk}([^\\s"]*)`, 'g'), (_, path) => decode(path))
        .replace(/the server answered 404 for (?="(?!http))/g, 'there is no file ')
        .replace('Check the URL', 'Check the path'),
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
