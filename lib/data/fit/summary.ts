// A fit in words and a table, for the terminal and for the page.
import { type TimeUnit, convert } from '../../core/base/units';
import { clockAt } from '../../core/base/clock';
import { columns, figure, moment, percent, plural, printable } from '../../core/base/text';
import { type ArrivalFit, isFarFromPoisson } from './arrivals';
import { MOST_PASTED, empiricalCode } from './code';
import type { Empirical } from './empirical';
import type { Fit } from './result';

export interface Summary {
  name: string;
  scope: string;
  /** The first row is the header. */
  table: string[][];
  notes: string[];
  verdict: string;
  /** The line to paste into a model. */
  line: string;
  /** Another way to write it, and what is to be said of that. */
  other?: { about: string; line: string };
}

export const EMPTY_GROUP = '(empty)';
const ABRIDGED = ` This line has ${MOST_PASTED} values, with the same mean but a shorter tail. For all of them, save the fit with --json, and load it with readDistribution.`;

/** A string literal that means `text`, whatever is in it. */
function literal(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;
}

/** `unit` is that of the values, if it is known. */
export function summarizeFit(
  name: string,
  scope: string,
  { best, candidates, skipped, counts, step }: Fit,
  unit?: TimeUnit,
): Summary {
  const comment = unit ? ` // in ${unit}s` : counts ? '' : " // in the column's own unit";
  const chosen = candidates.find(({ distribution }) => distribution === best);
  const rows = candidates.map(({ distribution: { family, ...parameters }, aic, ks, ad, rejected }) => [
    family,
    Object.entries<number>(parameters)
      .filter(([key]) => key !== 'observations')
      .map(([key, value]) => `${key} ${figure(value)}`)
      .join(', '),
    aic.toFixed(1),
    ks.toFixed(3),
    ad.toFixed(2),
    rejected ? 'rejected' : 'passes',
  ]);
  return {
    name,
    scope,
    table: [['Family', 'Parameters', 'AIC', 'KS', 'AD', 'Test at 5%'], ...rows],
    notes: [
      ...(step ? [`The fits allow for rounding to the nearest ${unit ? plural(step, unit) : figure(step)}.`] : []),
      ...skipped.map(({ family, reason }) => `There is no ${family} fit, because ${reason}.`),
    ],
    verdict: chosen
      ? `The best fit is ${best.family}.`
      : `No family fits. Use the empirical distribution.${(best as Empirical).data.length > MOST_PASTED ? ABRIDGED : ''}`,
    line: `stream(${literal(name)}).draw(${chosen?.code ?? empiricalCode(best as Empirical)})${comment}`,
  };
}

/** Such as 08:30, or day 2 08:30 in a period longer than a day. */
export function clockTime(at: number, period: number, unit: TimeUnit): string {
  return clockAt(at, { unit }, convert(period, unit, 'day') > 1 ? Infinity : 1);
}

/** `origin` says in words when time 0 is. */
export function summarizeArrivals(
  name: string,
  scope: string,
  { arrivals, rates, rows, slots, poisson, timeZone }: ArrivalFit & { timeZone?: string },
  period: number,
  unit: TimeUnit,
  origin: string,
  notes: string[],
): Summary {
  const shown = [...rates.keys()].filter((i) => i === 0 || rates[i].rate > 0 || rates[i - 1].rate > 0);
  const table = shown.map((i) => [
    clockTime(rates[i].at, period, unit),
    figure(slots[i].count),
    figure(rates[i].rate * convert(1, 'hour', unit)),
  ]);
  const steps = shown.map((i) => `{ at: ${moment(rates[i].at)}, rate: ${Number(rates[i].rate.toPrecision(4))} }`);
  const look = !poisson?.rejected
    ? 'look Poisson'
    : isFarFromPoisson(poisson.ad, slots)
      ? 'do not look Poisson'
      : 'are not quite Poisson, but by too little to matter';
  const variation = arrivals.variation ? `variation: ${Number(arrivals.variation.toPrecision(3))}, ` : '';
  const lineOf = (given: string): string =>
    `stream(${literal(name)}).arrivals({ period: ${moment(period)}, observed: ${moment(arrivals.observed!)}, ${variation}rates: ${given} }) // in ${unit}s`;
  const spans = rows?.map(
    ({ days, from, to, value }) =>
      `{ days: '${days}', from: '${from}', to: '${to}', value: ${Number(value.toPrecision(4))} }`,
  );
  return {
    name,
    scope,
    table: [['From', 'Arrivals', 'Per hour'], ...table],
    notes,
    verdict: poisson
      ? `Within slots the arrivals ${look} (AD ${poisson.ad.toFixed(2)}, at the 5% level).`
      : 'The times are too few or too coarse to tell whether the arrivals are Poisson.',
    line: `${lineOf(`[${steps.join(', ')}]`)} from ${origin}`,
    other: spans && {
      about: `Or as a calendar, from passivate/calendar.${rows![0].days === 'daily' ? ' Change its days if some are closed.' : ''}`,
      line: lineOf(`new Calendar([${spans.join(', ')}]${timeZone ? `, { timeZone: ${literal(timeZone)} }` : ''})`),
    },
  };
}

/** `groups` has the number of rows of each value of the column `by`. */
export function summarizeGroups(name: string, by: string, groups: [name: string, rows: number][]): Summary {
  const total = groups.reduce((sum, [, rows]) => sum + rows, 0);
  const [names, shares] = [
    groups.map(([group]) => literal(group)),
    groups.map(([, rows]) => Number((rows / total).toPrecision(4))),
  ];
  return {
    name,
    scope: `${plural(total, 'row')} in ${plural(groups.length, 'group')} by "${by}"`,
    table: [
      ['Group', 'Rows', 'Share'],
      ...groups.map(([group, rows]) => [group || EMPTY_GROUP, figure(rows), percent(rows / total)]),
    ],
    notes: [],
    verdict: 'Each group has a fit of its own. This line picks a group by its share.',
    line: `stream(${literal(by)}).pick([${names.join(', ')}], [${shares.join(', ')}])`,
  };
}

export function formatSummary(
  { name, scope, table, notes, verdict, line, other }: Summary,
  warnings: string[],
): string {
  return [
    [printable(`${name}: ${scope}`)],
    [...(table.length > 1 ? columns(table, (i) => i === 0 || table[0][i] === 'Parameters') : []), ...notes],
    warnings.map((warning) => `Warning: ${printable(warning)}`),
    [verdict, `  ${printable(line)}`, ...(other ? [other.about, `  ${printable(other.line)}`] : [])],
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
