// Makes the runs that show how far the figures of some scenarios depend on the data behind their inputs.
import { Resamples } from '../judge/resamples';
import type { Series } from '../judge/series';
import { type Pump, inTurn } from './pump';

/** By default there are five for each ordinary run, within these limits. */
const [FEWEST, MOST] = [50, 500];

/**
 * Gives `resamples` to each series that used a fitted input. They get the same runs, so that they can be compared.
 * `afterEach` is told how many runs are still to come.
 */
export async function resample(
  pump: Pump,
  all: Series[],
  asked: number | undefined,
  afterEach: (left: number) => void,
): Promise<void> {
  const fitted = all.filter(({ isFitted }) => isFitted);
  const replications = fitted.reduce((least, { count }) => Math.min(least, count), Infinity);
  // One replication has no interval to widen.
  if (fitted.length === 0 || replications < 2 || asked === 0) return;
  const runs = asked ?? Math.max(FEWEST, Math.min(MOST, 5 * replications * fitted[0].runsEach));
  const further = fitted.map((series) => new Resamples(series, runs, replications));
  let left = runs * further.length;
  await pump.feed(inTurn(further.map((each) => [each, 0, runs])), () => afterEach(--left));
  for (const each of further)
    if (each.inputs.size + each.failures.length + each.withRealWork > 0) each.series.resamples = each;
}
