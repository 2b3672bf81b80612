import * as check from '../../core/base/check';
import { offsetOf } from '../../core/base/clock';
import { moment } from '../../core/base/text';
import type { AbortSignalLike } from '../../core/execution/run';
import { type Model, defineModel } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import { type StudyOptions, checkParameters, spell, studySettings } from '../../studies/plan/plan';
import { abortError } from '../../studies/run/errors';
import { prepare } from '../../studies/run/job';
import { clipped } from './buffer';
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

/** @internal Calls the function that runs a simulation. */
export type Running = <T>(sim: Simulation, run: () => Promise<T>) => Promise<T>;

const OPTIONS = ['parameters', 'seed', 'until', 'replication', 'from', 'to', 'signal'];

function describeRun(model: Model<object>, parameters: object, seed: number | string, replication: number): string {
  const usual = model.parameters as Record<string, unknown>;
  const changed = Object.entries(parameters).filter(([key, value]) => spell(value) !== spell(usual[key]));
  return [
    ...changed.slice(0, 12).map(([key, value]) => `${key}=${spell(value)}`),
    `seed ${seed}`,
    `replication ${replication}`,
  ]
    .map(clipped)
    .join(', ');
}

/** @internal */
export async function recordWith(
  model: Model<object>,
  options: RecordOptions<object>,
  running: Running,
): Promise<Recording> {
  check.options('record', options, OPTIONS);
  // A recording may end within the warm-up, which a study may not.
  const { seed, until } = studySettings({ ...model, warmUp: 0 }, options);
  const parameters = { ...model.parameters, ...checkParameters(model, 'parameters', options.parameters) };
  const replication = check.whole('replication', options.replication ?? 0, 0);
  const start = model.start ?? 0;
  const from = check.finite('from', options.from ?? start);
  const to = Math.min(options.to === undefined ? Infinity : check.finite('to', options.to), until ?? Infinity);
  if (from < start || to < from)
    throw new RangeError(
      `The window from ${from} to ${options.to ?? 'the end'} is not within the run, which is from ${start} to ${until ?? 'its last event'}.`,
    );

  const job = { parameters, seed, replication, warmUp: model.warmUp ?? 0, antithetic: false };
  let recorder!: Recorder;
  const sim = prepare(model, job, (fresh) => (recorder = new Recorder(fresh)));
  const runUntil = async (time: number): Promise<string> => {
    const { reason } = await running(sim, () =>
      sim.run({ until: time < Infinity ? time : undefined, signal: options.signal }),
    );
    if (reason === 'aborted') throw abortError('The recording');
    return reason;
  };
  if (from > start && ((await runUntil(from)) === 'stopped' || (until === null && sim.peek() === Infinity)))
    throw new RangeError(`The run has ended by ${moment(from)}, where the window was to open.`);
  recorder.open();
  const reason = await runUntil(to);

  const settled = start + job.warmUp;
  if (recorder.isFull && options.from === undefined && settled > from && settled < to)
    return recordWith(model, { ...options, from: settled }, running);
  const { unit, epoch, hasEpoch } = sim.executive.settings;
  const isOver = !recorder.isFull && (reason !== 'until' || to === until);
  return {
    format: 'passivate-recording',
    version: 1,
    title: clipped(model.name),
    run: describeRun(model, parameters, seed, replication),
    from,
    to: sim.now,
    isWhole: from === start && isOver,
    isCut: recorder.isFull,
    ...(unit && { unit }),
    ...(hasEpoch && { epoch }),
    ...(offsetOf(model.epoch) && { offset: offsetOf(model.epoch) }),
    ...(until !== null && { until }),
    ...(settled > from && { warmUpEnd: settled }),
    warnings: sim
      .report()
      .warnings.filter((each) => !each.startsWith('The warm-up'))
      .slice(0, 3)
      .map((each) => each.slice(0, 500)),
    ...recorder.tracks(),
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
  return recordWith(defineModel(model), options, (_, run) => run());
}
