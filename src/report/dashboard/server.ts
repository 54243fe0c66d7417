import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { isIP, type AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { InputError, messageOf, show } from '../../input/errors.js';
import { node } from '../../platform/node.js';
import { hidePasswords, storageLabel } from '../../study/storage/passwords.js';
import { listStudies } from '../../study/stored.js';
import { reportHtml } from '../html.js';
import { listHtml, problemHtml } from './list.js';
import { FollowedStudies } from './studies.js';

export const DEFAULT_PORT = 7867;

export interface DashboardOptions {
  storage: string;
  /** Default 127.0.0.1. */
  host?: string;
  /** By default the usual port or, if that is taken, any free one. */
  port?: number;
}

export interface Dashboard {
  url: string;
  /** Whether other machines can reach it. */
  exposed: boolean;
  close(): Promise<void>;
}

interface Reply {
  status: number;
  body?: string;
  headers?: Record<string, string>;
}

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-store',
  'content-security-policy': "frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

const refusal = (status: number, body: string, headers?: Reply['headers']): Reply => ({
  status,
  body: `${body}\n`,
  headers: { 'content-type': 'text/plain; charset=utf-8', ...headers },
});

/** Serves a storage's studies, to look at only. Nothing in a request ever names a file. */
export async function serveDashboard(options: DashboardOptions): Promise<Dashboard> {
  const { storage, host = '127.0.0.1', port } = options;
  const studies = new FollowedStudies(storage);
  const isExposed = () => !isLoopback((server.address() as AddressInfo).address);
  const server = createServer((request, response) => {
    const allowed = isOurHost(request.headers.host, host, isExposed());
    const reply = allowed
      ? answer(request, storage, studies).catch(failure)
      : Promise.resolve(
          refusal(403, 'This Host is not the dashboard’s. Use the address it printed.'),
        );
    void reply.then(({ status, body, headers }) =>
      response.writeHead(status, { ...HEADERS, ...headers }).end(body),
    );
  });

  const listen = (on: number) => once(server.listen(on, host), 'listening');
  try {
    await listen(port ?? DEFAULT_PORT).catch((error: NodeJS.ErrnoException) => {
      if (port === undefined && error.code === 'EADDRINUSE') return listen(0);
      throw error;
    });
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new InputError(
      taken
        ? `Port ${port} is in use. Pick another with --port, or leave it out.`
        : `Cannot listen on ${show(host)} (${messageOf(error)}). Check --host and --port.`,
    );
  }

  const shown = ['0.0.0.0', '::'].includes(host) ? hostname() : host;
  const { port: bound } = server.address() as AddressInfo;
  return {
    url: `http://${isIP(shown) === 6 ? `[${shown}]` : shown}:${bound}/`,
    exposed: isExposed(),
    async close() {
      server.close().closeAllConnections();
      await studies.close();
    },
  };
}

function isLoopback(address: string): boolean {
  return address === '::1' || (isIP(address) === 4 && address.startsWith('127.'));
}

/**
 * Another site can point a name of its own at this machine and so read the dashboard (DNS
 * rebinding), but its requests then carry that name. Any port passes, for the sake of SSH tunnels.
 */
export function isOurHost(header: string | undefined, host: string, exposed: boolean): boolean {
  const [, bracketed, plain] =
    /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(header ?? '') ?? [];
  const name = (bracketed ?? plain ?? '').toLowerCase();
  if (name === 'localhost' || name === host.toLowerCase() || isLoopback(name)) return true;
  return exposed && (isIP(name) !== 0 || name === hostname().toLowerCase());
}

async function answer(
  { method, url = '', headers }: IncomingMessage,
  storage: string,
  studies: FollowedStudies,
): Promise<Reply> {
  if (method !== 'GET' && method !== 'HEAD') {
    return refusal(405, 'The dashboard is read-only.', { allow: 'GET, HEAD' });
  }
  const [path, query] = url.split(/\?(.*)/);
  const names = new URLSearchParams(query).getAll('name');
  if (path === '/') {
    return { status: 200, body: listHtml(storageLabel(storage), await listStudies(node, storage)) };
  }
  if (path === '/study' ? names.length === 0 : path !== '/compare' || names.length !== 2) {
    return { status: 404, body: problemHtml('Not found', 'The dashboard has no such page.') };
  }
  const shown = path === '/study' ? names.slice(0, 1) : names;
  const analyses = await Promise.all(shown.map((name) => studies.latest(name)));
  const data = path === '/study' ? analyses[0].data : analyses.map((it) => it.data);
  const version = analyses.map((it) => it.version).join('-');
  if (headers.accept !== 'application/json')
    return { status: 200, body: reportHtml(data, version) };
  const etag = `"${version}"`;
  if (headers['if-none-match'] === etag) return { status: 304, headers: { etag } };
  const body = JSON.stringify({ data, version });
  return { status: 200, body, headers: { etag, 'content-type': 'application/json' } };
}

function failure(error: unknown): Reply {
  const [status, title] =
    error instanceof InputError ? [404, 'Not found'] : [503, 'Cannot read it'];
  return { status, body: problemHtml(title, hidePasswords(messageOf(error))) };
}
