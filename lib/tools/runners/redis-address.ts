// From a URL to the options of a connection. Given the URL itself, ioredis would take only a lower-case scheme for
// TLS, leave the numbers and booleans of the query as text, and let the query override the options that we rely on.
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import * as check from '../../core/base/check';

export interface Address {
  /** The host and port, which are safe to print. */
  host: string;
  options: RedisOptions & { db: number };
  /** The password in each of its spellings, longest first. */
  secrets: string[];
}

/** Options whose value is text, even when it looks like a number. */
const TEXTUAL = new Set(['username', 'password', 'host', 'path', 'connectionName', 'clientInfoTag', 'keyPrefix']);

// No message repeats the URL, since it may have a password in it.
const SHAPE =
  'The Redis URL must look like redis://host:6379, or redis://:password@host:6379/0. ' +
  'In a password, write / as %2F, ? as %3F and # as %23.';

function decoded(part: string, text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new TypeError(`The ${part} in the Redis URL has a % that starts no valid escape. Encode it as %25.`);
  }
}

function queryOptions({ searchParams }: URL): RedisOptions {
  const entries = [...searchParams].map(([name, text]): [string, unknown] => {
    if (TEXTUAL.has(name)) return [name, text];
    // A bare ? has cut a password in two, and its first half would be printed as the port.
    if (`${name}${text}`.includes('@')) throw new TypeError(SHAPE);
    if (text === 'true' || text === 'false') return [name, text === 'true'];
    return [name, /^\d+$/.test(text) ? Number(text) : text];
  });
  return Object.fromEntries(entries);
}

export function parseAddress(text: string): Address {
  const url = URL.canParse(check.text('The Redis URL', text)) ? new URL(text) : undefined;
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname) || url.hash) {
    throw new TypeError(SHAPE);
  }
  const query = queryOptions(url);
  if (query.keyPrefix) throw new TypeError('The Redis URL cannot have a keyPrefix. Use another database, such as /1.');
  const db = url.pathname.length > 1 ? Number(url.pathname.slice(1)) : Number(query.db ?? 0);
  if (!Number.isInteger(db)) throw new TypeError('The database in the Redis URL must be a whole number.');
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const username = decoded('user name', url.username) || query.username;
  const password = decoded('password', url.password) || query.password;
  const options: Address['options'] = { ...query, host, db, username, password };
  if (url.port) options.port = Number(url.port);
  // Node names the host in the handshake only if it is told to, and a hosted Redis may need that to find the server.
  if (url.protocol === 'rediss:') options.tls ||= isIP(host) ? {} : { servername: host };
  const secrets = password ? [url.password, encodeURIComponent(password), password].filter(Boolean) : [];
  return { host: url.host, options, secrets: secrets.sort((a, b) => b.length - a.length) };
}

/** A message from Redis or its client, without the password. */
export function withoutSecrets({ secrets }: Address, message: string): string {
  // Redis quotes the arguments of a command that it does not know, cut short, so a search would miss part of a password.
  const unquoted = message.replace(/, with args beginning with:.*/s, '');
  return secrets.reduce((text, secret) => text.replaceAll(secret, '***'), unquoted);
}
