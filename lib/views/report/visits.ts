// The visits of a study as CSV. Its runs are made again for it, so the file is the same whatever ran them first.
import type { AbortSignalLike } from '../../core/execution/run';
import { AtomicFile } from '../../data/tables/files';
import { type Model, defineModel } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import type { ExperimentResult } from '../../studies/judge/result';
import { checkResult } from '../../studies/word/summary';
import { type Visit, observeVisits } from '../watch/visits';
import { csvLines } from './csv';
import { type Output, writeOutput } from './output';
import { type StudyResult, runsOf } from './study-result';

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
  const dates =
    sim.executive.settings.givenEpoch !== undefined
      ? times.map((time) => (time === undefined ? time : sim.toDate(time).toISOString()))
      : [];
  return [visit.case, visit.activity, visit.resource, ...times, visit.outcome, ...dates];
}

export function visitsOutput(
  path: string,
  model: Model<object>,
  study: ExperimentResult,
  onProgress: VisitsOptions['onProgress'],
): Output {
  const { scenarios, antithetic: isPaired } = study;
  const progress = { done: 0, total: (isPaired ? 2 : 1) * scenarios.reduce((sum, each) => sum + each.replications, 0) };
  const dates = model.epoch === undefined ? [] : TIMES.map((part) => `${part}_date`);
  const file = new AtomicFile(path);
  const header = ['scenario', 'replication', 'case', 'activity', 'resource', ...TIMES, 'outcome', ...dates];
  file.write(csvLines([isPaired ? [...header, 'antithetic'] : header]));
  // The first replication of a later scenario may be run ahead of its turn, and its rows then wait for that.
  const ahead = { scenario: 0, lines: [] as string[] };
  const catchUp = (): void => ahead.lines.splice(0).forEach((lines) => file.write(lines));
  return {
    watcher: {
      wants: () => true,
      watch(sim, { scenario, index, job }) {
        const rows: unknown[][] = [];
        if (progress.done === 0) ahead.scenario = scenario;
        const isAhead = scenario > 0 && scenario === ahead.scenario && index === 0;
        if (scenario >= ahead.scenario && !isAhead) catchUp();
        const write = (lines: string): unknown => (isAhead ? ahead.lines.push(lines) : file.write(lines));
        const [before, after] = [[scenarios[scenario].name, job.replication], isPaired ? [job.antithetic] : []];
        const finish = observeVisits(sim, (visit) => {
          if (rows.push([...before, ...cellsOf(visit, sim), ...after]) >= ROWS_AT_ONCE) write(csvLines(rows.splice(0)));
        });
        return () => {
          finish();
          write(csvLines(rows));
          onProgress?.({ done: ++progress.done, total: progress.total });
        };
      },
    },
    finish({ mismatch }) {
      // A file of other runs than those in the statistics would mislead.
      if (mismatch) throw new Error(`The visits were not written, because ${mismatch}`);
      catchUp();
      file.commit();
    },
    discard: () => file.discard(),
  };
}

/**
 * Writes a row for each visit to a named resource or team, in every run of an experiment, or of the best design of an
 * optimization. It makes those runs again in this thread, and streams the rows.
 */
export async function writeVisits<P extends object>(
  path: string,
  model: Model<P>,
  result: StudyResult,
  options: VisitsOptions = {},
): Promise<void> {
  const study = runsOf(result);
  if (study === undefined) throw new RangeError('writeVisits: no design was chosen, so there are no visits to write.');
  checkResult('writeVisits', study);
  const checked = defineModel(model) as Model<object>;
  await writeOutput(checked, study, visitsOutput(path, checked, study, options.onProgress), options.signal);
}
