// Finds the processes that never can go on.
import { plural, some } from '../../../core/base/text';
import { type Deadlock, type DeadlockSearch, inOrder } from '../../../core/kernel/blocked';
import { type Process, holdingsOf } from '../../../core/kernel/process';
import type { Wait } from '../../../core/kernel/wait';
import { Demand, type Need } from './demand';
import { type Holder, type Pool, type Supply, less, unitsOf } from './pool';

/** What a wait cannot end without. A pool in turn cannot serve without its holders. */
type Node = Process | Pool;

function grantsOf(process: Process): Holder[] {
  return (holdingsOf(process) as Holder[]).filter(({ pause }) => pause === null);
}

/**
 * Assumes the best of everybody: whoever is not waiting for units or for a process will in time release all that
 * it holds, and so will whoever that lets through, and every outage will end if its crew can come.
 * Those who are left can never go on.
 */
class Reduction {
  readonly stuck = new Map<Process, Wait>();
  private readonly freed: Process[] = [];
  /** The units that the stuck hold. */
  private readonly held = new Map<Pool, number>();
  /** For each resource or team, those in its line who are still to be served, last first. */
  private readonly lines = new Map<Supply, Demand[]>();

  constructor(waits: readonly Wait[]) {
    for (const wait of waits)
      if (!wait.timed && (wait instanceof Demand || wait.awaitedProcesses)) this.stuck.set(wait.process, wait);
    for (const [process, wait] of this.stuck) {
      for (const { pool, units } of grantsOf(process)) this.held.set(pool, (this.held.get(pool) ?? 0) + units);
      for (const { supply } of wait instanceof Demand ? wait.needs : []) {
        if (!this.lines.has(supply)) this.lines.set(supply, supply.line.waiters.values().reverse() as Demand[]);
      }
    }
    for (const pool of this.held.keys()) for (const grant of pool.threatened()) this.free(grant.process!);
    for (const supply of this.lines.keys()) this.serve(supply);
    for (const wait of waits) this.rejoin(wait);
    for (let process = this.freed.pop(); process; process = this.freed.pop()) this.letGo(process);
  }

  /** Those of its needs that keep `request` waiting. */
  unmet(request: Demand): Need[] {
    const room = (pool: Pool): number =>
      less(
        pool.mostCapacity,
        pool.unitsDown(({ repairer }) => this.stuck.has(repairer!)),
      ) -
      (this.held.get(pool) ?? 0) +
      this.evictable(pool, request);
    return request.needs.filter((need) => !request.couldMeet(need, room));
  }

  private free(process: Process): void {
    if (this.stuck.delete(process)) this.freed.push(process);
  }

  private letGo(process: Process): void {
    for (const { pool, units } of grantsOf(process)) {
      this.held.set(pool, this.held.get(pool)! - units);
      for (const supply of pool.supplies) this.serve(supply);
    }
    if ((process.wait as Demand | null)?.job?.repair) for (const supply of this.lines.keys()) this.serve(supply);
    for (const joiner of process.joiners ?? []) this.rejoin(joiner as unknown as Wait);
    // The losers of a race that can be won will be killed.
    const { processes, needsAll } = process.wait?.awaitedProcesses?.() ?? {};
    if (needsAll === false) for (const child of processes!) this.free(child);
  }

  private serve(supply: Supply): void {
    const line = this.lines.get(supply) ?? [];
    for (let i = line.length - 1; i >= 0; i--) {
      const request = line[i];
      const isStuck = this.stuck.get(request.process) === request;
      if (!isStuck || this.unmet(request).length === 0) {
        if (isStuck) this.free(request.process);
        if (i === line.length - 1) line.pop();
      } else if (request.holdsUp) {
        return;
      }
    }
  }

  private evictable(pool: Pool, request: Demand): number {
    return request.preempt
      ? unitsOf(pool.victims(Infinity, request).filter((each) => this.stuck.has(each.process!)))
      : 0;
  }

  private rejoin(wait: Wait): void {
    const awaited = this.stuck.has(wait.process) ? wait.awaitedProcesses?.() : undefined;
    const isFree = (other: Process): boolean => !this.stuck.has(other);
    if (awaited?.needsAll ? awaited.processes.every(isFree) : awaited?.processes.some(isFree)) this.free(wait.process);
  }
}

/** What a stuck request is waiting on. If it could have its units, it is behind another that cannot. */
function blockersOf(request: Demand, reduction: Reduction): Supply[] {
  const unmet = reduction.unmet(request);
  return (unmet.length > 0 ? unmet : request.needs).map((need) => need.supply);
}

/** Edges both ways between the stuck, the pools that they wait for, and those pools' stuck holders. */
function waitGraph(reduction: Reduction): Map<Node, { needs: Set<Node>; neededBy: Set<Node> }> {
  const { stuck } = reduction;
  const graph = new Map<Node, { needs: Set<Node>; neededBy: Set<Node> }>();
  const link = (from: Node, to: Node): void => {
    for (const node of [from, to]) if (!graph.has(node)) graph.set(node, { needs: new Set(), neededBy: new Set() });
    graph.get(from)!.needs.add(to);
    graph.get(to)!.neededBy.add(from);
  };
  const pools = new Set<Pool>();
  for (const [process, wait] of stuck) {
    for (const pool of wait instanceof Demand ? blockersOf(wait, reduction).flatMap((supply) => supply.pools) : []) {
      pools.add(pool);
      link(process, pool);
    }
    for (const other of wait.awaitedProcesses?.().processes ?? []) if (stuck.has(other)) link(process, other);
  }
  for (const pool of pools) {
    for (const { process } of pool.holders.values()) if (stuck.has(process!)) link(pool, process!);
    for (const { repairer } of pool.outages) if (stuck.has(repairer!)) link(pool, repairer!);
  }
  return graph;
}

function deadlocksAmong(all: readonly Wait[]): Deadlock[] {
  const reduction = new Reduction(all);
  const { stuck } = reduction;
  const graph = waitGraph(reduction);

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
      resources: [
        ...new Set(
          waits
            .filter((wait) => wait instanceof Demand)
            .flatMap((wait) => blockersOf(wait, reduction).map((supply) => supply.registration.label)),
        ),
      ],
    });
  }
  return found;
}

export function describeDeadlock({ processes, resources }: Deadlock): string {
  const on = resources.length > 0 ? some(resources) : 'one another';
  return `${plural(processes.length, 'process waits', 'processes wait')} for ever on ${on}: ${some(processes)}`;
}

export function deadlockWarning(deadlock: Deadlock): string {
  return `Deadlock: ${describeDeadlock(deadlock)}.`;
}

export const DEADLOCK_SEARCH: DeadlockSearch = { among: deadlocksAmong, warning: deadlockWarning };
