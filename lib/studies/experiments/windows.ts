// One long run, cut into windows of equal time, each with statistics of its own.
import * as check from '../../core/base/check';
import { deadlockWarning } from '../../modelling/resources/servers/deadlocks';
import { metricsOf } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';
import { warningsIn } from '../../modelling/simulation/report';
import type { Simulation } from '../../modelling/simulation/simulation';
import { Registry } from '../../modelling/statistics/registry';
import { parametersOf } from '../plan/parameters';
import { type StudyOptions, studySettings } from '../plan/plan';
import { prepare } from '../run/job';
import { readRun } from '../run/naming';
import { type Raw, rawOf } from '../run/raw';

export interface RunWindow {
  metrics: Record<string, number>;
  raw: Raw;
  /** The metrics as they stood at even steps through the window, the last of them at its end. */
  steps: Record<string, number>[];
  /** The measures that had just the same value after the statistics had been reset. */
  unreset: string[];
}

/** A `measure` may not be ready to be read part of the way through a window. */
function metricsSoFar({ executive }: Simulation): Record<string, number> {
  try {
    return metricsOf(executive);
  } catch {
    return {};
  }
}

export async function inWindows<P>(
  model: Model<object>,
  options: StudyOptions<P> & { warmUp?: number },
  replication: number,
  count: number,
  stepsEach: number,
): Promise<{ length: number; windows: RunWindow[]; warnings: string[] }> {
  const settings = studySettings(model, options);
  const { until, warmUp } = settings;
  if (until === null) throw new TypeError('A study of the long run needs until, in the model or in the options.');
  const sim = prepare(model, { ...settings, parameters: parametersOf(model, options), replication });
  const since = sim.now + warmUp;
  const length = check.positive('until, less the warm-up,', until - since) / count;
  const windows: RunWindow[] = [];
  for (let i = 1; i <= count; i++) {
    const steps: RunWindow['steps'] = [];
    for (let left = stepsEach - 1; left >= 0; left--) {
      const end = i === count && left === 0 ? until : since + (i - left / stepsEach) * length;
      const { reason, time } = await sim.run({ until: end });
      if (reason === 'stopped') throw new RangeError(`The model called stop() at ${time}, before until, ${until}.`);
      if (left > 0) steps.push(metricsSoFar(sim));
    }
    const [metrics, readings] = readRun(model, sim.executive);
    const raw = rawOf(sim.executive, readings);
    steps.push(metrics);
    sim.resetStatistics();
    const after = stepsEach > 1 ? metricsSoFar(sim) : {};
    const measures = sim.executive
      .local(Registry)
      .all()
      .filter(([, entry]) => entry.kind === 'measure');
    windows.push({
      metrics,
      raw,
      steps,
      unreset: measures.flatMap(([name]) => (name in after && after[name] === metrics[name] ? name : [])),
    });
  }
  return { length, windows, warnings: [...sim.deadlocks().map(deadlockWarning), ...warningsIn(sim.executive)] };
}
