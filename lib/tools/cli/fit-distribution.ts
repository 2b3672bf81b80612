// passivate fit, for a column of numbers or durations.
import { type TimeUnit, convert } from '../../core/base/units';
import { fit } from '../../data/fit/fit';
import { summarizeFit } from '../../data/fit/summary';
import { distributionPlots } from '../../views/report/fit-plots';
import { figure, plural } from '../../core/base/text';
import { type Findings, type FitFlags, refuseFlags } from './fit-flags';
import type { Column } from './read-column';

/** The numbers that stand for the years 2000 to 2049 in each way of writing a date, and the flag that reads them so. */
const DATE_NUMBERS: [from: number, to: number, flag: string][] = [
  [36_526, 54_789, '--date-numbers serial'],
  [20_000_101, 20_500_101, '--type date'],
  [946_684_800, 2_524_608_000, '--date-numbers unix'],
  [946_684_800_000, 2_524_608_000_000, '--date-numbers unix-ms'],
];
/** Fewer values than this may be in order by chance. */
const FEWEST_IN_ORDER = 10;

/** Says so if the column, whose type was guessed, may well hold the times of arrivals. */
function doubtOfType({ type, values, fitsClock }: Column, unit: TimeUnit | undefined): string | false {
  if (type === 'number') {
    const [, , flag] = DATE_NUMBERS.find(([from, to]) => values.every((x) => x >= from && x < to)) ?? [];
    return (
      flag !== undefined &&
      `The cells are guessed to be numbers, but could be dates. For arrival rates, give ${flag}. If they are numbers, --type number says so.`
    );
  }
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

export function distributionFindings(column: Column, flags: FitFlags): Findings {
  const { type, values, censored, isPlain } = column;
  const why = `holds ${type}s and not dates. For times of day, give --type time`;
  refuseFlags(flags, ['width', 'period', 'start', 'end'], why);
  const areTimes = type === 'duration' || flags.unit !== undefined;
  const found = fit(values, { censored, counts: flags.counts ?? (areTimes ? false : undefined) });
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
  const where = flags.observed === undefined ? `"${flags.censored}" says yes` : `"${flags.observed}" says no`;
  const cut = censored ? `, ${figure(censored.filter(Boolean).length)} of them censored, where ${where}` : '';
  const scope = `${plural(values.length, kind)}${unit ? ` in ${unit}s` : ''}${cut}`;
  return {
    result,
    summary: summarizeFit(flags.column, scope, result, unit),
    plots: () => distributionPlots(values, censored, result),
  };
}
