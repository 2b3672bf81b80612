// The visits of a study as CSV. Its runs are made again for it, so the file is the same whatever ran them first.
import { AtomicFile } from '../../data/tables/files';
import { abortError } from '../../studies/run/errors';
import { prepare } from '../../studies/run/job';
import { type ExperimentResult, type ScenarioResult, columnOf } from '../../studies/judge/result';
import { quietly } from '../../studies/run/stand-ins';
import { checkResult } from '../../studies/word/summary';
import type { OptimizeResult } from '../../studies/optimization/result';
import { experimentOnBest, isOptimization } from '../../studies/optimization/reading';
import type { AbortSignalLike } from '../../core/execution/run';
import { metricsOf } from '../../modelling/simulation/metrics';
import { type Model, defineModel } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import { type Visit, observeVisits } from '../watch/visits';
import { csvLines } from './csv';

const TIMES = ['queued', 'start', 'end'] as const;
const ROWS_AT_ONCE = 500;

/** Options of `writeVisits`. */
export interface VisitsOptions {
  /** Makes it reject, and leave no file. */
  signal?: AbortSignalLike;
  /** Called after each run. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

function cellsOf(visit: Visit, sim: Simulation): unknown[] {
  const times = TIMES.map((part) => visit[part]);
  const dates = sim.executive.settings.hasEpoch
    ? times.map((time) => (time === undefined ? time : sim.toDate(time).toISOString()))
    : [];
  return [visit.case, visit.activity, visit.resource, ...times, visit.outcome, ...dates];
}

/** A file of other runs than those in the statistics would mislead, so each is held to the waits that it had. */
function requireSame(
  scenario: ScenarioResult<object>,
  index: number,
  first: number,
  runs: Record<string, number>[],
): void {
  for (const name of Object.keys(runs[0]).filter((each) => /\.(wait\.sum|busy\.area)$/.test(each))) {
    const metric = Object.hasOwn(scenario.metrics, name) ? scenario.metrics[name] : undefined;
    const before = metric && (metric.missing ? columnOf(metric, first) : metric.values)[index];
    const again = runs.reduce((sum, run) => sum + run[name] / runs.length, 0);
    if (before === again || Number.isNaN(again)) continue;
    throw new Error(
      `The visits were not written, because replication ${first + index} of "${scenario.name}" did not come out the same again: ${name} was` +
        ` ${before}, and then ${again}. Create all state inside main and draw from stream(name), or run the study again if the model has changed.`,
    );
  }
}

/**
 * Writes a row for each visit to a named resource or team, in every run of an experiment, or of the best design of an
 * optimization. It makes those runs again in this thread, without what they print, and streams the rows.
 */
export async function writeVisits<P extends object>(
  path: string,
  model: Model<P>,
  result: ExperimentResult | OptimizeResult,
  options: VisitsOptions = {},
): Promise<void> {
  const study = isOptimization(result) ? experimentOnBest(result) : result;
  if (study === undefined) throw new RangeError('writeVisits: no design was chosen, so there are no visits to write.');
  checkResult('writeVisits', study);
  const checked = defineModel(model) as Model<object>;
  const { scenarios, seed, warmUp, until, firstReplication, antithetic: isPaired } = study;
  const { signal, onProgress } = options;
  const halves = isPaired ? [false, true] : [false];
  const progress = { done: 0, total: halves.length * scenarios.reduce((sum, each) => sum + each.replications, 0) };
  const dates = checked.epoch === undefined ? [] : TIMES.map((part) => `${part}_date`);
  const file = new AtomicFile(path);
  const rows: unknown[][] = [
    [
      'scenario',
      'replication',
      'case',
      'activity',
      'resource',
      ...TIMES,
      'outcome',
      ...dates,
      ...(isPaired ? ['antithetic'] : []),
    ],
  ];
  const flush = (): void => file.write(csvLines(rows.splice(0)));

  async function run(
    { name, parameters }: ScenarioResult<object>,
    replication: number,
    antithetic: boolean,
  ): Promise<Record<string, number>> {
    const sim = prepare(checked, { parameters, seed, warmUp, replication, antithetic });
    const finish = observeVisits(sim, (visit) => {
      if (rows.push([name, replication, ...cellsOf(visit, sim), ...(isPaired ? [antithetic] : [])]) >= ROWS_AT_ONCE)
        flush();
    });
    const { reason } = await quietly(sim.executive, () => sim.run({ until: until ?? undefined, signal }));
    if (reason === 'aborted') throw abortError('Writing the visits');
    finish();
    onProgress?.({ done: ++progress.done, total: progress.total });
    return metricsOf(sim.executive);
  }

  try {
    for (const scenario of scenarios) {
      for (let index = 0; index < scenario.replications; index++) {
        const runs = [];
        for (const half of halves) runs.push(await run(scenario, firstReplication + index, half));
        requireSame(scenario, index, firstReplication, runs);
      }
    }
    flush();
    file.commit();
  } finally {
    file.discard();
  }
}
