import * as check from '../../core/base/check';
import { offsetOf } from '../../core/base/clock';
import { moment } from '../../core/base/text';
import type { AbortSignalLike, RunResult } from '../../core/execution/run';
import { type Model, defineModel } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import { changedIn, parametersOf } from '../../studies/plan/parameters';
import { type StudyOptions, studySettings } from '../../studies/plan/plan';
import { abortError } from '../../studies/run/errors';
import { type RunSettings, prepare } from '../../studies/run/job';
import { clipped } from './buffer';
import { LocalClock } from './local-time';
import { Recorder } from './recorder';
import type { Recording } from './recording';

/** Options of `record`. */
export interface RecordOptions<P> extends StudyOptions<P> {
  /** Default 0. It is the same run as that replication of an experiment. */
  replication?: number;
  /** When the window opens. By default it is the start, or the end of the warm-up if the whole run does not fit. */
  from?: number;
  /** When it closes. It closes sooner if the run ends, or if the recording would be too large for a page of 2 MB. */
  to?: number;
  /** Makes it reject. */
  signal?: AbortSignalLike;
}

const OPTIONS = ['parameters', 'seed', 'until', 'replication', 'from', 'to', 'signal'];

function describeRun(model: Model<object>, parameters: object, seed: number | string, replication: number): string {
  const changed = changedIn(model, parameters).slice(0, 12);
  return [...changed, `seed ${seed}`, `replication ${replication}`].map(clipped).join(', ');
}

/** The stretch of a run to record. `from` is `undefined` if it was not given. */
interface Window {
  from: number | undefined;
  to: number;
}

export function windowOf({ start = 0 }: Model<object>, until: number | null, options: Partial<Window>): Window {
  const from = check.finite('from', options.from ?? start);
  const to = Math.min(options.to === undefined ? Infinity : check.finite('to', options.to), until ?? Infinity);
  if (from >= start && to >= from) return { from: options.from, to };
  throw new RangeError(
    `The window from ${from} to ${options.to ?? 'the end'} is not within the run, which is from ${start} to ${until ?? 'its last event'}.`,
  );
}

/**
 * Listens to a simulation that is still empty, and gives the function to call when its run has ended.
 * `onFull` is called if the recording can take no more before then.
 */
export function startRecording(
  sim: Simulation,
  model: Model<object>,
  { parameters, seed, replication, warmUp, until }: RunSettings,
  window: Window,
  onFull?: () => void,
): (end: RunResult) => Recording {
  const { unit, epoch, givenEpoch, start } = sim.executive.settings;
  const settled = start + warmUp;
  // Whether the whole run fits is known only later, so the stretch after the warm-up is recorded beside it.
  const starts =
    window.from === undefined && settled > start && settled < window.to ? [start, settled] : [window.from ?? start];
  const recorders = starts.map(
    (from): Recorder => new Recorder(sim, from, window.to, () => recorders.every(({ isFull }) => isFull) && onFull?.()),
  );
  const clock = new LocalClock(sim.executive);
  return ({ reason, time }) => {
    const hasRunOut = reason === 'stopped' || (until === null && sim.peek() === Infinity);
    const recorder = recorders.find(
      (each, i) =>
        (each.from === start || each.hasEvents || !hasRunOut) && !(each.isFull && recorders[i + 1]?.hasEvents),
    );
    if (recorder === undefined)
      throw new RangeError(`The run has ended by ${moment(starts[0])}, where the window was to open.`);
    const { from, isFull } = recorder;
    const offset = offsetOf(model.epoch);
    const { to, warnings, ...tracks } = recorder.finish();
    const clocks = clock.changesIn(from, to);
    return {
      format: 'passivate-recording',
      version: 1,
      title: clipped(model.name),
      run: describeRun(model, parameters, seed, replication),
      from,
      to,
      isWhole: from === start && !isFull && time === to && (reason !== 'until' || to === until),
      isCut: isFull,
      ...(unit && { unit }),
      ...(givenEpoch !== undefined && { epoch }),
      ...(offset && { offset }),
      ...(clocks && { clocks }),
      ...(until !== null && { until }),
      ...(settled > from && { warmUpEnd: settled }),
      warnings,
      ...tracks,
    };
  };
}

/**
 * Runs one replication of a model, and keeps what the player needs. The model needs no change for it. If the model
 * fails, it rejects with a `ProcessError`.
 */
export async function record<P extends object>(
  model: Model<P>,
  options: RecordOptions<NoInfer<P>> = {},
): Promise<Recording> {
  if (typeof model !== 'object')
    throw check.wrongType('record: model', 'a model, as in record(defineModel({ main, until }))', model);
  const checked = defineModel(model) as Model<object>;
  check.options('record', options, OPTIONS);
  const job = {
    // A recording may end within the warm-up, which a study may not.
    ...studySettings({ ...checked, warmUp: 0 }, options),
    warmUp: checked.warmUp ?? 0,
    parameters: parametersOf(checked, options),
    replication: check.whole('replication', options.replication ?? 0, 0),
  };
  const window = windowOf(checked, job.until, options);
  let finish!: (end: RunResult) => Recording;
  const watch = (sim: Simulation): unknown => (finish = startRecording(sim, checked, job, window, () => sim.stop()));
  const sim = prepare(checked, job, watch);
  const end = await sim.run({ until: window.to < Infinity ? window.to : undefined, signal: options.signal });
  if (end.reason === 'aborted') throw abortError('The recording');
  return finish(end);
}
