// passivate fit, for a column of dates or times of day.
import { convert } from '../../core/base/units';
import { DAY } from '../../data/tables/date-cells';
import { zoneNamed } from '../../core/spelling/zone';
import { fitRates } from '../../data/fit/arrivals';
import { summarizeArrivals } from '../../data/fit/summary';
import type { Findings } from '../../views/report/fit-page';
import { arrivalPlots } from '../../views/report/fit-plots';
import { plural } from '../../core/base/text';
import { type FitFlags, refuseFlags } from './fit-flags';
import { spanOf } from './fit-span';
import type { Column } from './read-column';

/** 5 January 1970 was a Monday. */
const FIRST_MONDAY = 4 * DAY;

/** Gives the way to fit each group of a log. All were observed for as long as the `whole`, and have the same time 0. */
export function arrivalFitter(whole: Column, flags: FitFlags): (group: Column) => Findings {
  const { type, hasOffsets } = whole;
  refuseFlags(flags, ['censored', 'observed', 'counts'], 'holds the times of arrivals');
  const areDates = type === 'date';
  // People come by the clock on the wall, in summer and in winter.
  const zone = areDates && flags.timeZone !== undefined ? zoneNamed('--time-zone', flags.timeZone) : undefined;
  const span = spanOf(flags, areDates, zone);
  const inSpan = ({ values: moments }: Column): number[] => {
    const clocks = zone ? moments.map((moment) => zone.clockAt(moment)) : moments;
    const kept = clocks.filter((clock) => clock >= (span.start ?? -Infinity) && clock < (span.end ?? Infinity));
    if (kept.length === 0) throw new RangeError(`No arrival in "${flags.column}" is between --start and --end.`);
    return kept;
  };
  const all = inSpan(whole);
  const ends = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];

  const { unit = 'second', width = convert(1, 'hour', unit), period = convert(1, 'day', unit) } = flags;
  const lacksTimes = areDates && (whole.areMidnights || all.every((clock) => clock % DAY === 0));
  if (lacksTimes && convert(width, unit, 'day') < 1) {
    throw new TypeError(
      `The dates in "${flags.column}" have no time of day, so everybody would arrive at midnight. If another column has the time, name it, as in --time-column Time. For rates by the day, give --unit day --width 1 --period 7.`,
    );
  }
  const week = convert(7, 'day', unit);
  const isWeekly = areDates && period % week === 0;
  const [step, earliest] = [isWeekly ? 7 * DAY : DAY, span.start ?? ends[0]];
  const origin = FIRST_MONDAY + Math.floor((earliest - FIRST_MONDAY) / step) * step;
  const timeOf = (value: number): number => (areDates ? convert(value - origin, 'millisecond', unit) : value);
  const [start, end] = [span.start, span.end].map((edge) => (edge === undefined ? undefined : timeOf(edge)));
  const byWeek = ` For a profile of the whole week, give --unit ${unit} --period ${week}.`;
  const byCase = ' If the log has several rows for one arrival, name its column of ids with --case.';
  const advice = {
    uneven: areDates && period < week ? byWeek : '',
    notPoisson: flags.case === undefined ? byCase : '',
  };
  const options = { width, period, start, end, unit, skipEmpty: flags.skipEmpty };
  const epoch = areDates ? new Date(origin).toISOString().slice(0, 10) : undefined;
  const timeZone = zone?.name ?? (hasOffsets ? 'UTC' : undefined);
  const clocks = timeZone ? ` in ${timeZone}` : '';
  const zero = epoch ? `midnight on ${isWeekly ? 'Monday ' : ''}${epoch}${clocks}` : 'midnight';

  return (group) => {
    const times = (group === whole ? all : inSpan(group)).map(timeOf);
    const { fit: found, periods, notes } = fitRates(times, options, advice, ends.map(timeOf));
    const outside = group.values.length - times.length;
    const warnings = [
      flags.unit === undefined &&
        (flags.width ?? flags.period) !== undefined &&
        '--width and --period are taken to be in seconds, because there is no --unit.',
      outside > 0 && `${plural(outside, 'arrival is', 'arrivals are')} outside --start and --end, and left out.`,
      ...found.warnings,
      !areDates &&
        'Times of day have no dates, so they are all taken to be of one day. If they are of several, the rates are too high: give the column of dates, and name this one with --time-column.',
      !areDates && period === week && 'Their weekday is not known, so there are no rows for a calendar.',
      hasOffsets && 'The hours are those of UTC. For local hours, give --time-zone.',
    ].filter((warning) => warning !== false);
    // Times of day do not tell their weekday.
    const rows = areDates || period < week ? found.rows : undefined;
    const result = { ...found, rows, warnings, period, unit, epoch, timeZone };
    const scope = `${plural(times.length, 'arrival')}${flags.skipEmpty ? ` in the ${plural(periods.length, 'period')} with any` : ''}, in ${unit}s from ${zero}`;
    return {
      result,
      summary: summarizeArrivals(group.name, scope, result, period, unit, zero, notes),
      plots: () => arrivalPlots(periods, result, period, unit),
    };
  };
}
