// Makes a run of a study again, to watch it or to check it, and tells whether two runs came out the same.
import type { AbortSignalLike, RunResult } from '../../core/execution/run';
import { context } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { ownValue } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import { abortError } from './errors';
import { type RunSettings, prepare } from './job';

/** State that earlier runs left behind can keep a model from ever ending. */
const mostEvents = (first: number): number => 10 * first + 1_000_000;

const reruns = new WeakSet<Executive>();

/** Whether the code that is running belongs to a rerun. The library's own threads leave out what that prints. */
export function isInRerun(): boolean {
  return reruns.has((context.executive ?? context.reader)!);
}

/**
 * The run goes to its end, so that whatever the model writes is left whole. `watch` sees the simulation while
 * it is still empty, and `events` is how many the run had before, if that is known.
 */
export async function rerun(
  model: Model<object>,
  job: RunSettings,
  {
    watch,
    signal,
    events = Infinity,
  }: { watch?: (sim: Simulation) => void; signal?: AbortSignalLike; events?: number },
): Promise<RunResult & { sim: Simulation }> {
  const sim = prepare(model, job, watch);
  reruns.add(sim.executive);
  const onProgress = (): void => void (sim.executive.events > mostEvents(events) && sim.stop());
  const result = await sim.run({ until: job.until ?? undefined, signal, onProgress });
  if (result.reason === 'aborted') throw abortError('The run');
  return { ...result, sim };
}

/** In words, the first of the metrics `names` in which two runs differ; `undefined` if they came out the same. */
export function differenceBetween(
  first: Record<string, number | undefined>,
  again: Record<string, number>,
  names: string[] = Object.keys({ ...first, ...again }),
): string | undefined {
  const name = names.find((each) => ownValue(first, each) !== ownValue(again, each));
  return name && `${name} was ${[first, again].map((run) => ownValue(run, name) ?? 'missing').join(' and then ')}`;
}

export function unrepeatable(replication: number, difference: string): string {
  return (
    `The results cannot be repeated. Replication ${replication} was run again with the same seed, and ${difference}.` +
    ' The likely cause is state that outlives a replication, such as a variable at the top of a file, or that the model' +
    ' calls Math.random or reads the date. Create all state inside main, draw from stream(name), and take the time from now().'
  );
}
