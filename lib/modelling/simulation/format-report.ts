import * as check from '../../core/base/check';
import { columns, figure, moment, percent, plural, printable } from '../../core/base/text';
import { deadlockWarning, describeDeadlock } from '../resources/servers/deadlocks';
import type { Bin } from '../statistics/histogram';
import { Catalogue, type Metric } from './catalogue';
import type { ObjectReport, Report } from './report';

const BARS = '▁▂▃▄▅▆▇█';

const STATE_WORDS: Record<string, string> = {
  inUse: 'in service',
  waiting: 'waiting',
  putWaiting: 'waiting to put',
  size: 'in store',
  level: 'in store',
  length: 'in the queue',
};

/** An empty bin is a dot, so that a thin tail can be told from none. */
function sparkline(bins: readonly Bin[]): string {
  if (bins.length === 0) return '';
  const tallest = Math.max(...bins.map((bin) => bin.count));
  const bars = bins.map(({ count }) => (count === 0 ? '·' : BARS[Math.ceil((BARS.length * count) / tallest) - 1]));
  return `${figure(bins[0].from)} ${bars.join('')} ${figure(bins.at(-1)!.to)}`;
}

/** Whether it is of the put line of a store that never filled, which says nothing. */
export function isIdlePutLine(metric: Metric, isZero: (name: string) => boolean): boolean {
  const isPut = (metric.part === 'putWait' || metric.part === 'putWaiting') && metric.slot === undefined;
  return isPut && isZero(metric.with({ part: 'putWaiting', figure: 'max', isPooled: false }));
}

/** Adds the unit to the name of a waiting time. Of other figures the library cannot know what they measure. */
export function withUnit({ name, isWait, figure = '', isPooled, slot }: Metric, unit: string | undefined): string {
  const isTime = isWait && !['count', 'sum', 'variance'].includes(figure) && !isPooled && slot === undefined;
  return unit && isTime ? `${name} (${unit}s)` : name;
}

function describeState({ state }: ObjectReport): string {
  return Object.entries(state)
    .filter(([key, value]) => key in STATE_WORDS && (value > 0 || key !== 'putWaiting'))
    .map(([key, value]) => `${figure(value)} ${STATE_WORDS[key]}`)
    .join(', ');
}

function section(heading: string[], rows: string[][], isLeft?: (column: number) => boolean): string[] {
  return rows.length === 0
    ? []
    : ['', ...columns([heading, ...rows.map(([name, ...rest]) => [`  ${name}`, ...rest])], isLeft)];
}

/** A report as aligned text, with any deadlock and warning at the top. */
export function formatReport(report: Report): string {
  if (report?.version !== 1) throw check.wrongType('formatReport: report', 'the result of sim.report()', report);
  const { since, time, unit, events, deadlocks, warnings } = report;
  const said = deadlocks.slice(0, 10).map(deadlockWarning);
  const catalogue = new Catalogue(Object.keys(report.metrics));
  const shown = <T>(group: Record<string, T>): [string, T][] =>
    Object.entries(group).filter(([name]) => !isIdlePutLine(catalogue.get(name), (each) => report.metrics[each] === 0));

  const tallies = shown(report.tallies).map(([name, t]) => [
    withUnit(catalogue.get(name), unit),
    ...[t.count, t.mean, t.sd, t.min, t.p50, t.p95, t.max].map(figure),
    sparkline(t.histogram),
  ]);
  const levels = shown(report.levels).map(([name, l]) => [
    name,
    ...[l.mean, l.min, l.p50, l.p95, l.max, l.value].map(figure),
  ]);
  const figures = shown(report.figures).map(([name, f]) => [name, (f.kind === 'ratio' ? percent : figure)(f.value)]);
  const states = shown(report.objects).map(([name, object]) => [name, describeState(object)]);

  return [
    `Time ${moment(since)} to ${moment(time)}${unit ? ` ${unit}s` : ''}, ${plural(events, 'event')}`,
    ...deadlocks.slice(0, 10).map((deadlock) => `\n!! DEADLOCK: ${printable(describeDeadlock(deadlock))}`),
    ...(deadlocks.length > 10 ? [`\n!! and ${plural(deadlocks.length - 10, 'more deadlock')}`] : []),
    ...warnings.filter((warning) => !said.includes(warning)).map((warning) => `\n!! ${printable(warning)}`),
    ...section(['Figures', 'value'], figures),
    ...section(
      ['Observations', 'count', 'mean', 'sd', 'min', 'median', '95%', 'max', 'histogram'],
      tallies,
      (column) => column === 0 || column === 8,
    ),
    ...section(['Over time', 'mean', 'min', 'median', '95%', 'max', 'last'], levels),
    ...section(['At the end', ''], states, () => true),
    ...(report.waiting > 0 ? ['', `${plural(report.waiting, 'process is', 'processes are')} still waiting.`] : []),
  ].join('\n');
}
