// passivate fit
import { basename, resolve } from 'node:path';
import { type TimeUnit, convert } from '../base/units';
import { requireWritable, writeWhole } from '../data/files';
import { Zone } from '../data/zone';
import { fitArrivals } from '../fit/arrivals';
import { fit } from '../fit/fit';
import { type Summary, formatSummary, summarizeArrivals, summarizeFit } from '../fit/summary';
import { fitPage } from '../report/fit-page';
import { arrivalPlots, distributionPlots } from '../report/fit-plots';
import type { Markup } from '../report/markup';
import { plural } from '../simulation/text';
import { type Column, type ColumnRequest, type ReadOptions, readColumn } from './read-column';
import type { Terminal } from './terminal';

export interface FitFlags extends ColumnRequest, ReadOptions {
  unit: TimeUnit;
  counts?: boolean;
  width?: number;
  period?: number;
  json?: string;
  html?: string;
}

interface Findings {
  result: { warnings: string[] };
  summary: Summary;
  plots: () => Markup[];
}

const READING = [
  'unit',
  'decimal',
  'dateOrder',
  'shortDuration',
  'delimiter',
  'encoding',
  'sheet',
  'timeZone',
  'repeatedHour',
  'dateNumbers',
  'slots',
  'totals',
  'maxBytes',
  'maxRows',
  'maxCells',
] as const;

const DAY_MS = 86_400_000;
/** 5 January 1970 was a Monday. */
const FIRST_MONDAY_MS = 4 * DAY_MS;

function refuseFlags(flags: FitFlags, names: (keyof FitFlags)[], why: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new TypeError(`--${given} does not apply, because the column "${flags.column}" ${why}.`);
}

function distribution({ type, values, censored }: Column, flags: FitFlags): Findings {
  refuseFlags(flags, ['width', 'period'], `holds ${type}s and not dates. For times of day, give --type time`);
  const result = fit(values, { censored, counts: flags.counts ?? (type === 'duration' ? false : undefined) });
  const cut = censored ? `, ${censored.filter(Boolean).length} of them censored` : '';
  const kind = type === 'duration' ? 'duration' : result.counts ? 'count' : 'measurement';
  const scope = `${plural(values.length, kind)}${type === 'duration' ? ` in ${flags.unit}s` : ''}${cut}`;
  return {
    result,
    summary: summarizeFit(flags.column, scope, result),
    plots: () => distributionPlots(values, censored, result),
  };
}

function arrivals({ type, values: moments, hasOffsets }: Column, flags: FitFlags): Findings {
  // People come by the clock on the wall, in summer and in winter.
  const zone = type === 'date' && flags.timeZone !== undefined ? new Zone(flags.timeZone) : undefined;
  const values = zone ? moments.map((moment) => zone.clockAt(moment)) : moments;
  refuseFlags(flags, ['censored', 'counts'], 'holds the times of arrivals');
  const { unit, width = convert(1, 'hour', unit), period = convert(1, 'day', unit) } = flags;
  const isWeekly = period % convert(7, 'day', unit) === 0;
  const [step, earliest] = [isWeekly ? 7 * DAY_MS : DAY_MS, values.reduce((a, b) => Math.min(a, b))];
  const origin = FIRST_MONDAY_MS + Math.floor((earliest - FIRST_MONDAY_MS) / step) * step;
  const times = type === 'date' ? values.map((ms) => convert(ms - origin, 'millisecond', unit)) : values;
  const epoch = type === 'date' ? new Date(origin).toISOString().slice(0, 10) : undefined;
  const result = { ...fitArrivals(times, { width, period }), period, unit, epoch };
  if (type === 'time') result.warnings.push('Times of day have no dates, so they are all taken to be of one day.');
  if (hasOffsets) result.warnings.push('The hours are those of UTC. For local hours, give --time-zone.');
  const scope = `${plural(values.length, 'arrival')}, in ${unit}s from midnight${epoch ? ` on ${epoch}` : ''}`;
  return {
    result,
    summary: summarizeArrivals(flags.column, scope, result, period, unit),
    plots: () => arrivalPlots(times, result, period, unit),
  };
}

export async function fitColumn(file: string, flags: FitFlags, { print, log }: Terminal): Promise<void> {
  const { json, html } = flags;
  if (json !== undefined && json === html)
    throw new TypeError('--json and --html cannot both be written to one place.');
  for (const path of [json, html]) {
    if (path === undefined || path === '-') continue;
    if (resolve(path) === resolve(file)) throw new TypeError(`${path} is the table itself. Write to another file.`);
    requireWritable(path);
  }
  const column = await readColumn(file, flags, Object.fromEntries(READING.map((name) => [name, flags[name]])));
  const analyse = column.type === 'date' || column.type === 'time' ? arrivals : distribution;
  const { result, summary, plots } = analyse(column, flags);
  if (column.empty > 0)
    result.warnings.unshift(`${plural(column.empty, 'empty cell is', 'empty cells are')} left out.`);

  const text = formatSummary(summary, result.warnings);
  if (json === '-' || html === '-') log(text);
  else print(`${text}\n`);
  const write = (path: string, content: string): void => (path === '-' ? print(content) : writeWhole(path, content));
  if (json !== undefined) write(json, `${JSON.stringify(result, null, 2)}\n`);
  if (html !== undefined) write(html, fitPage(basename(file), summary, result.warnings, plots()));
}
