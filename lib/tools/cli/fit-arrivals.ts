// passivate fit, for a column of dates or times of day.
import { convert } from '../../core/base/units';
import { DAY } from '../../data/tables/date-cells';
import { Zone } from '../../data/tables/zone';
import { fitRates } from '../../data/fit/arrivals';
import { summarizeArrivals } from '../../data/fit/summary';
import { arrivalPlots } from '../../views/report/fit-plots';
import { plural } from '../../core/base/text';
import { type Findings, type FitFlags, refuseFlags } from './fit-flags';
import { spanOf } from './fit-span';
import type { Column } from './read-column';

/** 5 January 1970 was a Monday. */
const FIRST_MONDAY = 4 * DAY;

export function arrivalFindings({ type, values: moments, hasOffsets }: Column, flags: FitFlags): Findings {
  refuseFlags(flags, ['censored', 'observed', 'counts'], 'holds the times of arrivals');
  const areDates = type === 'date';
  // People come by the clock on the wall, in summer and in winter.
  const zone = areDates && flags.timeZone !== undefined ? new Zone(flags.timeZone) : undefined;
  const all = zone ? moments.map((moment) => zone.clockAt(moment)) : moments;
  const span = spanOf(flags, areDates, zone);
  const values = all.filter((value) => value >= (span.start ?? -Infinity) && value < (span.end ?? Infinity));
  if (values.length === 0) throw new RangeError(`No arrival in "${flags.column}" is between --start and --end.`);

  const { unit = 'second', width = convert(1, 'hour', unit), period = convert(1, 'day', unit) } = flags;
  const week = convert(7, 'day', unit);
  const isWeekly = areDates && period % week === 0;
  const [step, earliest] = [isWeekly ? 7 * DAY : DAY, span.start ?? values.reduce((a, b) => Math.min(a, b))];
  const origin = FIRST_MONDAY + Math.floor((earliest - FIRST_MONDAY) / step) * step;
  const timeOf = (value: number): number => (areDates ? convert(value - origin, 'millisecond', unit) : value);
  const times = values.map(timeOf);
  const [start, end] = [span.start, span.end].map((edge) => (edge === undefined ? undefined : timeOf(edge)));
  const byWeek = ` For a profile of the whole week, give --unit ${unit} --period ${week}.`;
  const { fit: found } = fitRates(times, { width, period, start, end }, areDates && period < week ? byWeek : '');

  const warnings = [
    flags.unit === undefined &&
      (flags.width ?? flags.period) !== undefined &&
      '--width and --period are taken to be in seconds, because there is no --unit.',
    values.length < all.length &&
      `${plural(all.length - values.length, 'arrival is', 'arrivals are')} outside --start and --end, and left out.`,
    ...found.warnings,
    !areDates &&
      'Times of day have no dates, so they are all taken to be of one day. If they are of several, the rates are too high: give the column of dates, and name this one with --time-column.',
    hasOffsets && 'The hours are those of UTC. For local hours, give --time-zone.',
  ].filter((warning) => warning !== false);
  const epoch = areDates ? new Date(origin).toISOString().slice(0, 10) : undefined;
  const result = { ...found, warnings, period, unit, epoch };

  const clocks = zone ? ` in ${zone.name}` : hasOffsets ? ' in UTC' : '';
  const zero = epoch ? `midnight on ${isWeekly ? 'Monday ' : ''}${epoch}${clocks}` : 'midnight';
  const scope = `${plural(values.length, 'arrival')}, in ${unit}s from ${zero}`;
  return {
    result,
    summary: summarizeArrivals(flags.column, scope, result, period, unit, zero),
    plots: () => arrivalPlots(times, result, period, unit),
  };
}
