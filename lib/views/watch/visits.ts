import * as check from '../../core/base/check';
import type { Executive } from '../../core/kernel/executive';
import type { Step } from '../../core/kernel/observation';
import { Phase, type Process } from '../../core/kernel/process';
import { type Demand, isDemand } from '../../modelling/resources/servers/demand';
import type { Allocation } from '../../modelling/resources/servers/grant';
import type { Supply } from '../../modelling/resources/servers/pool';
import { Simulation } from '../../modelling/simulation/simulation';
import { Owners } from './owners';

/** One stay of a process at a resource or a team, from asking to leaving. Times are in the model's unit. */
export interface Visit {
  /** The name of the process. */
  case: string;
  /** The resource or team that was asked. */
  activity: string;
  /** The resource that served, if any did. Several members of a team that served together are joined by " + ". */
  resource: string | undefined;
  queued: number;
  start: number | undefined;
  /** When the units went back, or the process left the line. It is `undefined` for an unfinished visit. */
  end: number | undefined;
  outcome: 'served' | 'timeout' | 'balked' | 'preempted' | 'interrupted' | 'unfinished';
}

function isNamed({ registration, pools }: Supply): boolean {
  return registration.name !== undefined || pools.some((pool) => pool.registration.name !== undefined);
}

/** It keeps only the visits that are open, so its memory follows the live processes. */
class VisitLog {
  private readonly owners = new Owners();
  private readonly waiting = new Map<Process, Demand>();
  private readonly serving = new Map<Allocation, { visit: Visit; grants: number }>();
  /** The process whose present turn began with an interrupt or a kill. */
  private interrupted: Process | undefined;

  constructor(
    private readonly executive: Executive,
    private readonly emit: (visit: Visit) => void,
  ) {
    for (const request of executive.waits.filter(isDemand)) this.waiting.set(request.process, request);
  }

  take(step: Step, process: Process | null, subject: unknown): void {
    switch (step.type) {
      case 'event':
        this.interrupted = process?.phase === Phase.Aborting ? process : undefined;
        return void (process && this.review(process));
      case 'wait':
        return void (isDemand(process!.wait!) && this.waiting.set(process!, process!.wait));
      case 'timeout':
        return void (this.waiting.has(process!) && this.leave(this.waiting.get(process!)!, 'timeout'));
      case 'balk':
        return this.leave(subject as Demand, 'balked');
      case 'acquire':
        return this.begin(subject as Allocation);
      case 'release':
        // What the branches of an `all` have got goes back as their parent is interrupted, ahead of its turn.
        return this.end(
          subject as Allocation,
          process === this.interrupted || process?.phase === Phase.Aborting ? 'interrupted' : 'served',
        );
      case 'preempt':
        return this.end(subject as Allocation, 'preempted');
    }
  }

  finish(): void {
    for (const process of this.waiting.keys()) this.review(process);
    for (const { visit } of new Set(this.serving.values())) this.emit({ ...visit, outcome: 'unfinished' });
    for (const request of this.waiting.values()) this.leave(request, 'unfinished');
    this.serving.clear();
  }

  /** A request that an interrupt or a kill has withdrawn is missed when its process next runs, at the same instant. */
  private review(process: Process): void {
    this.owners.of(process);
    const request = this.waiting.get(process);
    if (request !== undefined && request !== process.wait) this.leave(request, 'interrupted');
  }

  private caseOf({ process }: Demand): string {
    return process ? this.owners.of(process).name : '(handler)';
  }

  private leave(request: Demand, outcome: Visit['outcome']): void {
    const { now } = this.executive;
    this.waiting.delete(request.process);
    const [queued, end] = [outcome === 'balked' ? now : request.since, outcome === 'unfinished' ? undefined : now];
    const times = { queued, start: undefined, end };
    for (const supply of new Set(request.needs.map((need) => need.supply))) {
      const activity = supply.registration.label;
      if (isNamed(supply)) this.emit({ case: this.caseOf(request), activity, resource: undefined, ...times, outcome });
    }
  }

  private begin(grant: Allocation): void {
    const { request } = grant;
    const supply = request.supplyOf(grant);
    this.waiting.delete(request.process);
    if (!isNamed(supply)) return;
    // One request to a team is one visit, as it is one wait, however many members serve it.
    const grants = request.grants.filter((each) => request.supplyOf(each) === supply) as Allocation[];
    if (grant !== grants[0]) return;
    const activity = supply.registration.label;
    const resource = [...new Set(grants.map((each) => each.of))].join(' + ');
    const times = { queued: request.began, start: this.executive.now, end: undefined };
    const visit: Visit = { case: this.caseOf(request), activity, resource, ...times, outcome: 'served' };
    const open = { visit, grants: grants.length };
    for (const each of grants) this.serving.set(each, open);
  }

  private end(grant: Allocation, outcome: Visit['outcome']): void {
    const open = this.serving.get(grant);
    this.serving.delete(grant);
    if (open?.visit.outcome === 'served') open.visit.outcome = outcome;
    if (open && --open.grants === 0) this.emit({ ...open.visit, end: this.executive.now });
  }
}

/**
 * Calls `listener` as each visit to a named resource or team ends. It returns a function to stop, which first hands
 * over the visits that are unfinished.
 */
export function observeVisits(sim: Simulation, listener: (visit: Visit) => void): () => void {
  if (!(sim instanceof Simulation)) throw check.wrongType('observeVisits: sim', 'a Simulation', sim);
  check.callable('observeVisits: listener', listener);
  const log = new VisitLog(sim.executive, listener);
  const unsubscribe = sim.executive.observe((step, process, subject) => log.take(step, process, subject));
  return () => {
    unsubscribe();
    log.finish();
  };
}
