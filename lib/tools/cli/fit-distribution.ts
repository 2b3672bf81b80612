// passivate fit, for a column of numbers or durations.
import { type TimeUnit, convert } from '../../core/base/units';
import { empiricalOf } from '../../data/fit/empirical';
import { fit } from '../../data/fit/fit';
import type { Fit } from '../../data/fit/result';
import { sampleOf } from '../../data/fit/sample';
import { summarizeFit } from '../../data/fit/summary';
import type { Findings } from '../../views/report/fit-page';
import { distributionPlots } from '../../views/report/fit-plots';
import { figure, plural } from '../../core/base/text';
import { type FitFlags, refuseFlags } from './fit-flags';
import { type Column, doubtOfNumbers } from './read-column';

/** Fewer values than this may be in order by chance. */
const FEWEST_IN_ORDER = 10;

/** Says so if the column, whose type was guessed, may well hold the times of arrivals. */
function doubtOfType({ type, values, fitsClock }: Column, unit: TimeUnit | undefined): string | false {
  if (type === 'number') return doubtOfNumbers(values, 'For arrival rates');
  // Every short duration such as 0:03:20 is a time of day too, but arrivals are in order or mostly after 01:00.
  const hour = convert(1, 'hour', unit);
  const areLate = values.filter((x) => x >= hour).length >= values.length / 2;
  const areInOrder = values.length >= FEWEST_IN_ORDER && values.every((x, i) => i === 0 || x >= values[i - 1]);
  return (
    fitsClock &&
    (areLate || areInOrder) &&
    'The cells are guessed to be durations, but look like times of day. For arrival rates, give --type time, or give the column of dates and name this one with --time-column. If they are durations, --type duration says so.'
  );
}

/** One group that always takes the same time must not stop the others from being fitted, nor a model from drawing. */
function constantFit({ values, censored }: Column): Fit | undefined {
  const seen = values.filter((_, i) => !censored?.[i]);
  if (seen.length === 0 || seen.some((x) => x !== seen[0])) return undefined;
  const warnings = [`Every value observed in full is ${figure(seen[0])}, so no family can be fitted.`];
  return { best: empiricalOf(sampleOf(values, censored), false), candidates: [], skipped: [], counts: false, warnings };
}

export function distributionFindings(column: Column, flags: FitFlags): Findings {
  const { name, type, values, censored, isPlain } = column;
  const remedy =
    type === 'number'
      ? 'If they stand for dates, give --date-numbers or --date-order'
      : 'For times of day, give --type time';
  const why = `holds ${type}s and not dates. ${remedy}`;
  refuseFlags(flags, ['width', 'period', 'start', 'end', 'skipEmpty', 'case'], why);
  const areTimes = type === 'duration' || flags.unit !== undefined;
  const constant = flags.by === undefined ? undefined : constantFit(column);
  const found = constant ?? fit(values, { censored, counts: flags.counts ?? (areTimes ? false : undefined) });
  const unit = isPlain ? (found.counts ? undefined : flags.unit) : (flags.unit ?? 'second');
  const doubts = [
    flags.type === undefined && doubtOfType(column, flags.unit),
    flags.type === undefined &&
      isPlain &&
      unit !== undefined &&
      `The cells are plain numbers, which --unit does not convert, so they are taken to be in ${unit}s already. If they are, --type duration says so.`,
  ].filter((doubt) => doubt !== false);
  const result = { ...found, warnings: [...doubts, ...found.warnings], unit };

  const kind = unit !== undefined || type === 'duration' ? 'duration' : found.counts ? 'count' : 'measurement';
  const cut = censored
    ? `, ${figure(censored.filter(Boolean).length)} of them censored, where ${column.censoredWhere}`
    : '';
  const scope = `${plural(values.length, kind)}${unit ? ` in ${unit}s` : ''}${cut}`;
  return {
    result,
    summary: summarizeFit(name, scope, result, unit),
    plots: () => (constant ? [] : distributionPlots(values, censored, result)),
  };
}
