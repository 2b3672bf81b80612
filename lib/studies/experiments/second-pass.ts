// Makes runs of a finished study again, once for all the outputs that have to watch them.
import { plural } from '../../core/base/text';
import { loopOf } from '../../core/execution/event-loop';
import type { AbortSignalLike, RunResult } from '../../core/execution/run';
import { Catalogue } from '../../modelling/simulation/catalogue';
import { metricsOf, ownValue } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import { meanOfPair } from '../estimate/observations';
import { columnOf } from '../estimate/observations';
import type { ExperimentResult } from '../judge/result';
import type { RunSettings } from '../run/job';
import { differenceBetween, rerun } from '../run/rerun';

type Metrics = Record<string, number>;

/** A run of a study, by the place of its scenario and of its replication among the others. */
export interface RunOfStudy {
  scenario: number;
  index: number;
  job: RunSettings;
}

/** What is made by watching some runs. */
export interface Watcher {
  /** A scenario whose first replication it has to see before any other. */
  readonly leader?: number;
  /** Slots that it needs the runs to keep. They change nothing that happens in a run. */
  readonly slots?: Model['slots'];
  wants(run: RunOfStudy): boolean;
  /** It sees the simulation while that is empty. What it gives is called at the end, and may ask for the run again. */
  watch(sim: Simulation, run: RunOfStudy): (end: RunResult) => 'again' | void;
}

export interface Pass {
  /** Set if a run was not as it had been in the study. */
  mismatch?: string;
  /** Set if the runs did real work again. */
  warning?: string;
}

/** The run that is shown where there is room for only one. */
export function isFirstRun({ scenario, index, job }: RunOfStudy): boolean {
  return scenario === 0 && index === 0 && !job.antithetic;
}

/** What outputs show is the waits and the service, so those are held to the study's. A measure is free to differ. */
function mismatchOf(
  result: ExperimentResult,
  { scenario, index, job }: RunOfStudy,
  runs: Metrics[],
): string | undefined {
  const { name, metrics } = result.scenarios[scenario];
  const again = runs.length === 1 ? runs[0] : meanOfPair(runs);
  const catalogue = new Catalogue(Object.keys(again));
  const names = Object.keys(again).filter((each) => {
    const { part, figure, slot } = catalogue.get(each);
    return slot === undefined && ((part === 'wait' && figure === 'sum') || (part === 'busy' && figure === 'area'));
  });
  const first = names.map((each) => {
    const metric = ownValue(metrics, each);
    return [each, (metric?.missing ? columnOf(metric, result.firstReplication) : metric?.values)?.[index]] as const;
  });
  const difference = differenceBetween(Object.fromEntries(first), again, names);
  return (
    difference &&
    `replication ${job.replication} of "${name}" did not come out the same again: ${difference}.` +
      ' Create all state inside main and draw from stream(name), or run the study again if the model has changed.'
  );
}

/** The one or two runs of each replication. The first replication of `leader` comes before all the rest. */
function* replicationsOf(result: ExperimentResult, leader: number): Generator<RunOfStudy[]> {
  const { scenarios, seed, until, warmUp, firstReplication } = result;
  const runsOf = (scenario: number, index: number): RunOfStudy[] => {
    const job = {
      parameters: scenarios[scenario].parameters,
      seed,
      until,
      warmUp,
      replication: firstReplication + index,
    };
    return (result.antithetic ? [false, true] : [false]).map((antithetic) => ({
      scenario,
      index,
      job: { ...job, antithetic },
    }));
  };
  yield runsOf(leader, 0);
  for (const [scenario, { replications }] of scenarios.entries())
    for (let index = scenario === leader ? 1 : 0; index < replications; index++) yield runsOf(scenario, index);
}

/** The runs are made in this thread, in the order of the study but for a watcher's `leader`. */
export async function secondPass(
  model: Model<object>,
  result: ExperimentResult,
  watchers: Watcher[],
  signal?: AbortSignalLike,
): Promise<Pass> {
  const leader = watchers.find((each) => each.leader !== undefined)?.leader ?? 0;
  let mismatch: string | undefined;
  let withRealWork = 0;

  async function show(run: RunOfStudy, to: Watcher[]): Promise<Metrics> {
    let endings!: ReturnType<Watcher['watch']>[];
    const watch = (sim: Simulation): void => void (endings = to.map((each) => each.watch(sim, run)));
    const slots = to.find((each) => each.slots)?.slots ?? model.slots;
    const { sim, ...end } = await rerun({ ...model, slots }, run.job, { watch, signal });
    const asking = to.filter((_, i) => endings[i](end) === 'again');
    if (loopOf(sim.executive).hasDoneRealWork) withRealWork++;
    else if (asking.length > 0) await show(run, asking);
    return metricsOf(sim.executive);
  }

  for (const runs of replicationsOf(result, leader)) {
    const seen: Metrics[] = [];
    for (const run of runs) {
      const wanting = watchers.filter((each) => each.wants(run));
      if (wanting.length > 0) seen.push(await show(run, wanting));
    }
    if (seen.length === runs.length) mismatch ??= mismatchOf(result, runs[0], seen);
  }
  const warning = `To write the outputs, ${plural(withRealWork, 'run was', 'runs were')} made again, and so was the real work that the model does in external.`;
  return { mismatch, warning: withRealWork > 0 ? warning : undefined };
}
