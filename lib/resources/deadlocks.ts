// Who is blocked, and who never can go on.
import type { Executive } from '../kernel/executive';
import { JoinWait } from '../scheduling/interaction';
import { type Process, holdingsOf } from '../kernel/process';
import type { Wait } from '../kernel/wait';
import type { Allocation } from './grant';
import { Acquisition, type Pool } from './pool';
import { Fork } from './race';

/** A blocked process. */
export interface Blocked {
  process: string;
  /** The name of the resource, store, signal, queue, condition or process. */
  on: string;
  since: number;
}

/** The names of processes that wait for what only they hold, and of the resources that they wait for. */
export interface Deadlock {
  processes: string[];
  resources: string[];
}

function inOrder(waits: Iterable<Wait>): Wait[] {
  return [...waits].sort((a, b) => a.since - b.since || a.process.id - b.process.id);
}

/** @internal */
export function blocked(executive: Executive): Blocked[] {
  const shown = executive.waits.filter((wait) => wait.shown);
  return inOrder(shown).map(({ process, on, since }) => ({ process: process.name, on, since }));
}

/** What a wait cannot end without. A pool in turn cannot serve without its holders. */
type Node = Process | Pool;

function needs(wait: Wait): Node[] {
  if (wait instanceof Acquisition) return [wait.pool];
  if (wait instanceof JoinWait) return [wait.target];
  return wait instanceof Fork ? [...wait.children.keys()] : [];
}

function grantsOf(process: Process): Allocation[] {
  return holdingsOf(process) as Allocation[];
}

/**
 * Assumes the best of everybody: whoever is not waiting for units or for a process will in time release all that
 * it holds, and so will whoever that lets through. Those who are left can never go on.
 */
class Reduction {
  readonly stuck = new Map<Process, Wait>();
  private readonly freed: Process[] = [];
  /** For each pool with a line: the units held by the stuck, and the line that is still to be served, reversed. */
  private readonly pools = new Map<Pool, { held: number; line: Acquisition[] }>();

  constructor(waits: readonly Wait[]) {
    for (const wait of waits) {
      if (wait.timed || !(wait instanceof Acquisition || wait instanceof JoinWait || wait instanceof Fork)) continue;
      this.stuck.set(wait.process, wait);
      if (wait instanceof Acquisition && !this.pools.has(wait.pool)) this.pools.set(wait.pool, { held: 0, line: [] });
    }
    for (const [pool, state] of this.pools) {
      state.line = (pool.line.requests.values() as Acquisition[]).filter((request) => !request.timed).reverse();
      for (const grant of pool.holders.values()) if (this.stuck.has(grant.process!)) state.held += grant.units;
    }
    const held = new Set([...this.stuck.keys()].flatMap(grantsOf).map((grant) => grant.pool));
    for (const pool of held) for (const grant of pool.threatened()) this.free(grant.process!);
    for (const pool of this.pools.keys()) this.serve(pool);
    for (const wait of waits) if (!(wait instanceof Acquisition)) this.rejoin(wait);
    for (let process = this.freed.pop(); process; process = this.freed.pop()) this.letGo(process);
  }

  private free(process: Process): void {
    if (this.stuck.delete(process)) this.freed.push(process);
  }

  private letGo(process: Process): void {
    for (const { pool, units } of grantsOf(process)) {
      const state = this.pools.get(pool);
      if (state === undefined) continue;
      state.held -= units;
      this.serve(pool);
    }
    for (const joiner of process.joiners ?? []) this.rejoin(joiner as unknown as Wait);
    // The losers of a race that can be won will be killed.
    if (process.wait instanceof Fork) for (const child of process.wait.children.keys()) this.free(child);
  }

  private serve(pool: Pool): void {
    const { held, line } = this.pools.get(pool)!;
    const capacity = Math.max(pool.capacity, pool.promisedCapacity);
    for (let head = line.at(-1); head !== undefined; head = line.at(-1)) {
      if (this.stuck.has(head.process) && held + head.units - this.evictable(head) > capacity) return;
      this.free(line.pop()!.process);
    }
  }

  private evictable({ preempt, pool, priority, process }: Acquisition): number {
    if (!preempt) return 0;
    return pool.holders
      .values()
      .filter((grant) => grant.priority > priority && grant.process !== process && this.stuck.has(grant.process!))
      .reduce((units, grant) => units + grant.units, 0);
  }

  private rejoin(wait: Wait): void {
    if (!this.stuck.has(wait.process)) return;
    const isFree = (other: Node): boolean => !this.stuck.has(other as Process);
    const others = needs(wait);
    if (wait instanceof Fork && wait.mode === 'all' ? others.every(isFree) : others.some(isFree)) {
      this.free(wait.process);
    }
  }
}

/** Edges both ways between the stuck, the pools that they wait for, and those pools' stuck holders. */
function waitGraph(stuck: Map<Process, Wait>): Map<Node, { needs: Set<Node>; neededBy: Set<Node> }> {
  const graph = new Map<Node, { needs: Set<Node>; neededBy: Set<Node> }>();
  const link = (from: Node, to: Node): void => {
    for (const node of [from, to]) if (!graph.has(node)) graph.set(node, { needs: new Set(), neededBy: new Set() });
    graph.get(from)!.needs.add(to);
    graph.get(to)!.neededBy.add(from);
  };
  const pools = new Set<Pool>();
  for (const [process, wait] of stuck) {
    if (wait instanceof Acquisition) pools.add(wait.pool);
    for (const other of needs(wait))
      if (wait instanceof Acquisition || stuck.has(other as Process)) link(process, other);
  }
  for (const pool of pools) {
    for (const { process } of pool.holders.values()) if (stuck.has(process!)) link(pool, process!);
  }
  return graph;
}

/** @internal */
export function deadlocks(executive: Executive): Deadlock[] {
  if (executive.waits.length === 0) return [];
  const { stuck } = new Reduction(executive.waits);
  const graph = waitGraph(stuck);

  // A wait that leads to no cycle, such as one for a closed resource, only needs somebody to raise the capacity.
  const loose = [...graph.keys()].filter((node) => graph.get(node)!.needs.size === 0);
  for (const node of loose) {
    for (const other of graph.get(node)!.neededBy) {
      const edges = graph.get(other)!;
      if (edges.needs.delete(node) && edges.needs.size === 0) loose.push(other);
    }
    graph.delete(node);
  }

  const found: Deadlock[] = [];
  for (const { process } of inOrder(stuck.values())) {
    if (!graph.has(process)) continue;
    const group = new Set<Node>([process]);
    for (const node of group) {
      const { needs: ahead, neededBy: behind } = graph.get(node)!;
      for (const other of [...ahead, ...behind]) group.add(other);
      graph.delete(node);
    }
    const waits = inOrder([...group].flatMap((node) => stuck.get(node as Process) ?? []));
    found.push({
      processes: waits.map((wait) => wait.process.name),
      resources: [...new Set(waits.flatMap((wait) => (wait instanceof Acquisition ? wait.on : [])))],
    });
  }
  return found;
}
