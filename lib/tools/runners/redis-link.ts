// What the Redis runner and its workers share: the connections, the queue's name, and finding each other.
import { randomUUID } from 'node:crypto';
import type { Redis, RedisOptions } from 'ioredis';
import pDefer from 'p-defer';
import { digestOf } from '../../data/tables/table-readers';
import { LIBRARY_VERSION } from '../../studies/run/version';
import { messageOf } from '../../core/kernel/errors';
import { type Model, UNNAMED } from '../../modelling/simulation/model';
import { RunnerError } from './errors';
import { fingerprintOf } from '../loading/load-model';
import { type Address, parseAddress, withoutSecrets } from './redis-address';
import { expiring } from './redis-expiry';

/** What a job was made for. A worker runs only its own. */
export interface ModelIdentity {
  fingerprint: string;
  library: string;
}

export interface Heartbeat extends ModelIdentity {
  id: string;
  role: 'worker' | 'experiment';
}

/** The study or the worker that a link serves. */
interface Party {
  role: Heartbeat['role'];
  /** Told of each heartbeat from the other side. */
  hear: (other: Heartbeat) => void;
  /** Called every second in which Redis answers, so that an outage is not counted against the other side. */
  tick: () => void;
  log: ((message: string) => void) | undefined;
}

const HEARTBEAT_MS = 1000;
const CONNECT_MS = 5000;
export const RETRY_MS = 500;
/** A worker that is silent for this long loses its job, and a study has its jobs dropped. */
export const LEASE_MS = 8000;
/** How long Redis may be away in the middle of the work. */
const OUTAGE_MS = 10_000;
/** How long each of the two steps of closing may take. */
const CLOSING_MS = 900;
/** The oldest major version of Redis that BullMQ runs on. */
const OLDEST_REDIS = 5;

/** The link counts an outage itself, so a command must wait through a reconnection whatever the URL says. */
const RESILIENT: RedisOptions = {
  lazyConnect: true,
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  enableReadyCheck: true,
  autoResubscribe: true,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
  socketTimeout: undefined,
  disconnectTimeout: 100,
};

function digest(text: string): string {
  return digestOf(text).slice(0, 24);
}

/** Why a worker refuses a job that was made for another identity; `undefined` if it does not. */
export function mismatch(worker: ModelIdentity, job: ModelIdentity): string | undefined {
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

async function briefly(steps: unknown[]): Promise<void> {
  const late = pDefer<void>();
  const timer = setTimeout(late.resolve, CLOSING_MS);
  await Promise.race([Promise.allSettled(steps), late.promise]);
  clearTimeout(timer);
}

export class Link {
  readonly bullmq = optional<typeof import('bullmq')>('bullmq');
  private readonly ioredis = optional<typeof import('ioredis')>('ioredis');
  readonly id = randomUUID();
  readonly identity: ModelIdentity;
  /** One for each identity, so that no job can reach a worker that would have to refuse it. */
  readonly queue: string;
  readonly client: Redis;
  /** For each of BullMQ's classes. Its own check of the server writes to the console, once for every connection. */
  readonly settings: { connection: Redis; skipVersionCheck: true };
  private readonly loss = pDefer<never>();
  /** Rejects when Redis has answered with an error, or has been away for too long. */
  readonly lost = this.loss.promise;
  private readonly connections: Redis[] = [];
  private readonly channel: string;
  private readonly address: Address;
  private timer: NodeJS.Timeout | undefined;
  private lastError: unknown;
  private state: 'opening' | 'open' | 'closed' = 'opening';

  constructor(url: string, model: Model<object>) {
    this.address = parseAddress(url);
    this.identity = { fingerprint: fingerprintOf(model, 'Running on Redis'), library: LIBRARY_VERSION };
    this.queue = `passivate-${digest(JSON.stringify(this.identity))}`;
    // Only a name shows that another identity is of the same model, and so is worth hearing from.
    const topic = model.name === UNNAMED ? this.queue : model.name;
    // Channels, unlike keys, are shared between the databases of a server.
    this.channel = `passivate:${this.address.options.db}:${digest(topic)}`;
    this.lost.catch(() => undefined);
    this.client = this.connection();
    this.settings = { connection: this.client, skipVersionCheck: true };
  }

  /** Connects, lets `prepare` set up BullMQ, and then sends a heartbeat every second. Close the link even if this rejects. */
  async open(party: Party, prepare: () => Promise<unknown>): Promise<void> {
    const heartbeat = JSON.stringify({ ...this.identity, role: party.role, id: this.id });
    const steps = [
      () => this.client.connect(),
      () => this.inspect(party.log),
      () => this.listen(party),
      () => this.sendHeartbeat(heartbeat),
      prepare,
    ];
    // A server that does not answer is told from a slow machine by giving each step the whole time.
    for (const step of steps) {
      this.timer = setTimeout(() => this.fail(this.lastError ?? 'no answer'), CONNECT_MS);
      await Promise.race([this.lost, step().catch((error: unknown) => this.fail(this.lastError ?? error))]);
      clearTimeout(this.timer);
      if (this.state === 'closed') return this.lost;
    }
    this.state = 'open';
    this.startHeartbeat(heartbeat, party.tick);
  }

  /** Whether the study or worker with this id has sent a heartbeat lately, and has not left since. */
  async isThere(id: string): Promise<boolean> {
    return (await this.client.exists(this.leaseOf(id))) > 0;
  }

  /** Takes any error of ioredis or BullMQ. Both carry on after Redis has refused something, even in database 0. */
  readonly report = (error: unknown): void => {
    if (error instanceof this.ioredis.ReplyError) this.fail(error);
  };

  /** Ends the link's work with an error that is safe to print: it has no password in it, and carries no cause. */
  readonly fail = (cause: unknown): void => {
    const broken = cause instanceof this.ioredis.ReplyError ? 'Got an error from' : 'Lost the connection to';
    const what = this.state === 'opening' ? 'Cannot connect to' : broken;
    const reason = withoutSecrets(this.address, messageOf(cause) || String((cause as { code?: string }).code));
    this.loss.reject(new RunnerError(`${what} Redis at ${this.address.host}: ${reason}`));
    if (this.state === 'opening') this.disconnect();
  };

  /** Waits for `tidying`, and then for what `release` starts, but only briefly, since Redis may not answer. */
  async close(tidying: unknown[], release: () => unknown[]): Promise<void> {
    clearInterval(this.timer);
    if (this.state === 'open') tidying = [...tidying, this.client.del(this.leaseOf(this.id))];
    await briefly(tidying);
    const releasing = release();
    this.disconnect();
    await briefly(releasing);
  }

  private connection(overrides?: RedisOptions): Redis {
    const retryStrategy = (): number | null => (this.state === 'open' ? RETRY_MS : null);
    const connection = new this.ioredis.Redis({ ...this.address.options, ...overrides, ...RESILIENT, retryStrategy });
    // BullMQ makes connections of its own this way, and those too must be watched and closed.
    connection.duplicate = (more?: RedisOptions) => this.connection(more);
    const define = connection.defineCommand.bind(connection);
    connection.defineCommand = (name, script) => define(name, { ...script, lua: expiring(script.lua) });
    connection.on('error', (error: unknown) => {
      this.lastError = error;
      this.report(error);
    });
    this.connections.push(connection);
    return connection;
  }

  private async inspect(log: Party['log']): Promise<void> {
    const info = await this.client.info();
    const version = /^redis_version:(\S+)/m.exec(info)?.[1];
    if (version !== undefined && parseInt(version) < OLDEST_REDIS) {
      throw new Error(`it is version ${version}, and ${OLDEST_REDIS}.0 or later is needed.`);
    }
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
    if (policy !== 'noeviction')
      log?.(`Redis may evict jobs: its maxmemory-policy is ${policy}. Set it to noeviction.`);
  }

  private async listen({ role, hear }: Party): Promise<void> {
    const subscriber = this.connection();
    subscriber.on('message', (_, text) => {
      try {
        const other = JSON.parse(text) as Heartbeat;
        if (other.role !== role) hear(other);
      } catch {
        // Somebody else's message on this channel is no concern of ours.
      }
    });
    await subscriber.subscribe(this.channel);
  }

  /** Under the queue's own prefix, so that the rights to the one cover the other. */
  private leaseOf(id: string): string {
    return `bull:${this.queue}:there:${id}`;
  }

  /** Since it writes, even an idle worker learns that Redis is full or read-only. */
  private sendHeartbeat(heartbeat: string): Promise<unknown> {
    const { client } = this;
    return Promise.all([client.set(this.leaseOf(this.id), 1, 'PX', LEASE_MS), client.publish(this.channel, heartbeat)]);
  }

  /** It counts ticks and not the time, so that a program that was suspended does not take that for an outage. */
  private startHeartbeat(heartbeat: string, tick: () => void): void {
    let unanswered = 0;
    let asking = false;
    const answered = (): void => {
      if (this.connections.some(({ status }) => status !== 'ready')) return;
      unanswered = 0;
      this.lastError = undefined;
      tick();
    };
    this.timer = setInterval(() => {
      if (++unanswered * HEARTBEAT_MS > OUTAGE_MS) return this.fail(this.lastError ?? 'no answer');
      if (asking) return;
      asking = true;
      this.sendHeartbeat(heartbeat)
        .then(answered)
        .catch(this.report)
        .finally(() => (asking = false));
    }, HEARTBEAT_MS);
  }

  private disconnect(): void {
    this.state = 'closed';
    clearInterval(this.timer);
    for (const connection of this.connections) connection.disconnect();
  }
}
