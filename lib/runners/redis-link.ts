// What the Redis runner and its workers share: the connection, the queue's name, and finding each other.
import { createHash, randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import pDefer from 'p-defer';
import { LIBRARY_VERSION } from '../experiment/version';
import { messageOf } from '../kernel/errors';
import type { Model } from '../simulation/model';
import { RunnerError } from './errors';
import { originOf } from './load-model';
import { type Address, parseAddress, withoutSecrets } from './redis-address';

/** What a job was made for. A worker runs only its own. */
export interface Edition {
  fingerprint: string;
  library: string;
}

interface Greeting extends Edition {
  id: string;
  role: 'worker' | 'experiment';
}

export const GREETING_MS = 1000;
const CONNECT_MS = 5000;
const RETRY_MS = 500;
/** How long Redis may be away in the middle of the work. */
const OUTAGE_MS = 10_000;

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}

/** Why a worker of one edition refuses a job of another; `undefined` if it does not. */
export function mismatch(worker: Edition, job: Partial<Edition>): string | undefined {
  if (job.library !== worker.library) {
    return `the job is for library version ${job.library}, and the worker has passivate ${worker.library}`;
  }
  return job.fingerprint === worker.fingerprint ? undefined : 'the job was made for different model source or data';
}

function optional<T>(name: string): T {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer, loaded only when it is used
    return require(name) as T;
  } catch (cause) {
    if ((cause as { code?: string }).code !== 'MODULE_NOT_FOUND') throw cause;
    throw new RunnerError(`Running on Redis needs the package ${name}. Run: npm install bullmq ioredis`);
  }
}

export class Link {
  readonly bullmq = optional<typeof import('bullmq')>('bullmq');
  readonly edition: Edition;
  /** One for each edition, so that no job can reach a worker that would have to refuse it. */
  readonly queue: string;
  /** For BullMQ, which makes connections of its own from it. */
  readonly client: Redis;
  /** Rejects when Redis has been away for too long. */
  readonly lost: Promise<never>;
  private readonly subscriber: Redis;
  private readonly channel: string;
  private readonly address: Address;
  private readonly lose: (error: Error) => void;
  private timer: NodeJS.Timeout | undefined;
  private lastError: unknown = 'no answer';
  private connected = false;

  constructor(url: string, model: Model<object>) {
    this.address = parseAddress(url);
    this.edition = { fingerprint: originOf(model, 'Running on Redis').fingerprint, library: LIBRARY_VERSION };
    this.queue = `passivate-${digest(JSON.stringify(this.edition))}`;
    // Channels, unlike keys, are shared between the databases of a server.
    this.channel = `passivate:${this.address.options.db}:${digest(model.name)}`;
    const lost = pDefer<never>();
    this.lost = lost.promise;
    this.lose = lost.reject;
    lost.promise.catch(() => undefined);
    this.client = new (optional<typeof import('ioredis')>('ioredis').Redis)({
      ...this.address.options,
      lazyConnect: true,
      maxRetriesPerRequest: null,
      disconnectTimeout: 100,
      retryStrategy: () => (this.connected ? RETRY_MS : null),
    });
    this.subscriber = this.client.duplicate();
    for (const each of [this.client, this.subscriber]) each.on('error', (error: unknown) => (this.lastError = error));
  }

  /** Connects, then greets every second and tells `hear` of each greeting from the other side. */
  async open(role: Greeting['role'], hear: (other: Greeting) => void): Promise<void> {
    this.timer = setTimeout(() => this.lose(this.unreachable()), CONNECT_MS);
    try {
      await Promise.race([this.lost, this.client.connect().then(() => this.subscriber.subscribe(this.channel))]);
    } catch {
      this.close();
      throw this.unreachable();
    }
    clearTimeout(this.timer);
    this.connected = true;
    this.subscriber.on('message', (_, text) => {
      try {
        const other = JSON.parse(text) as Greeting;
        if (other.role !== role) hear(other);
      } catch {
        // Somebody else's message on this channel is no concern of ours.
      }
    });
    const greeting = JSON.stringify({ ...this.edition, role, id: randomUUID() });
    let unanswered = 0;
    const greet = (): void => {
      if (++unanswered * GREETING_MS > OUTAGE_MS) return this.lose(this.unreachable());
      this.client.publish(this.channel, greeting).then(
        () => (unanswered = 0),
        (error: unknown) => (this.lastError = error),
      );
    };
    this.timer = setInterval(greet, GREETING_MS);
    greet();
  }

  /** Lets `closing` end if Redis answers, and does not wait for it if not. */
  async closeAfter(closing: Promise<unknown>): Promise<void> {
    const late = pDefer<void>();
    const timer = setTimeout(late.resolve, 2 * GREETING_MS);
    await Promise.race([closing.catch(() => undefined), late.promise]);
    clearTimeout(timer);
    this.close();
  }

  /** An error that is safe to print: it names the host and not the password, and carries no cause. */
  failure(what: string, cause: unknown): RunnerError {
    const reason = messageOf(cause) || String((cause as { code?: string }).code);
    return new RunnerError(`${what} Redis at ${this.address.host}: ${withoutSecrets(this.address, reason)}`);
  }

  private unreachable(): RunnerError {
    return this.failure(this.connected ? 'Lost the connection to' : 'Cannot connect to', this.lastError);
  }

  private close(): void {
    this.connected = false;
    clearInterval(this.timer);
    this.client.disconnect();
    this.subscriber.disconnect();
  }
}
