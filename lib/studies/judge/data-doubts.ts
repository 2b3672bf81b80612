// What is said when the data behind the inputs are too few, or their doubt could not be measured.
import { duration } from '../../core/base/clock';
import { figure, plural, some } from '../../core/base/text';
import type { TimeUnit } from '../../core/base/units';
import type { Warning } from '../run/warning';
import { MOST_INPUTS, type Resamples, type Sources } from './resamples';
import type { Series } from './series';

/** Advice names the inputs that together have this share of the doubt. */
const WORTH_NAMING = 0.8;
const MOST_NAMED = 4;
/** Beyond this many times the data, the figure is as good as on its goal. */
const MOST_ADVISED = 100;

/** How many times as far as `bound` the doubt of the data alone reaches. */
export function reachOver({ below, above }: Sources, mean: number, bound: number): number {
  return (bound > mean ? above : bound < mean ? below : Math.max(below, above)) / Math.abs(bound - mean) || 0;
}

/**
 * Which data to collect, and how much, to tell a figure at `mean` from `bound`. That gap is known only to within `error`,
 * and `unit` is the model's.
 */
export function adviceOnData(sources: Sources, mean: number, bound: number, error: number, unit?: TimeUnit): string {
  const { inputs, below, above } = sources;
  const gap = Math.abs(bound - mean);
  let covered = 0;
  const named = inputs.filter(({ share }) => (covered += share) - share < WORTH_NAMING).slice(0, MOST_NAMED);
  // With more data the two sides even out, and shrink with its root. Twice that leaves room for the runs, and for the
  // figure to move.
  const square = Math.max(below * above, (below + above) ** 2 / 8);
  const times = Math.max(2, Number(((2 * square) / Math.max(gap, error) ** 2).toPrecision(1)));
  const which = named
    .map(({ name, share, size, isArrivals }) => {
      const amount = isArrivals
        ? `observed for ${unit ? duration(size, unit) : `a time of ${figure(size)}`}`
        : plural(size, 'observation');
      return `${name} (${Math.round(100 * share)}% of the doubt, ${amount})`;
    })
    .join(' and ');
  const help =
    reachOver(sources, mean, bound) < 1 ? 'More replications may help too.' : 'More replications will not settle it.';
  return times <= MOST_ADVISED
    ? `Collect ${gap < error ? 'at least' : 'about'} ${times} times as much data on ${which}. ${help}`
    : `It is so close that even ${MOST_ADVISED} times as much data on ${which} may not settle it. ${help}`;
}

/** Whether `overall` may be too narrow, so that no verdict can rest on it. */
export function isUnmeasured(resamples: Resamples | undefined): boolean {
  return resamples !== undefined && (resamples.failures.length > 0 || resamples.overflow !== undefined);
}

/** `lacking` are the metrics that a decision rests on, and that got no `overall`. */
export function* aboutResamples(resamples: Resamples, lacking: string[]): Generator<Omit<Warning, 'scenario'>> {
  const { failures, runs, overflow } = resamples;
  const messages = [
    failures.length > 0 &&
      `The model failed in ${failures.length} of ${plural(runs, 'run')} with its inputs as another log might have given them, so the interval for the real system leaves those out. ${failures[0]}`,
    overflow !== undefined &&
      `The model has over ${MOST_INPUTS} different fitted inputs, such as ${overflow}. Each is taken to rest on data of its own, so their errors cancel and the interval for the real system may be too narrow. Keep a fitted distribution as it is, and scale what is drawn from it.`,
    failures.length === 0 &&
      lacking.length > 0 &&
      `Too few of the ${plural(runs, 'resampled run')} gave ${some(lacking)}, so there is no interval for the real system. Raise resamples (--resamples).`,
  ];
  for (const message of messages) if (message) yield { kind: 'inputs', message };
}

export function aboutRealWork(all: Series[]): Warning[] {
  const runs = all.reduce((sum, { resamples }) => sum + (resamples?.withRealWork ?? 0), 0);
  const message = `To allow for the data behind the inputs, ${plural(runs, 'further run was', 'further runs were')} made, and so was the real work that the model does in external. To do without, set resamples to 0 (--resamples 0).`;
  return runs > 0 ? [{ kind: 'inputs', message }] : [];
}
