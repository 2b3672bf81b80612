// The plots that are made from the profiles of a few scenarios: levels over time, and distributions.
import { readableUnit } from '../../core/base/clock';
import { figure } from '../../core/base/text';
import { convert } from '../../core/base/units';
import type { Metric } from '../../modelling/simulation/catalogue';
import type { Bin } from '../../modelling/statistics/histogram';
import type { Profile } from '../../studies/estimate/profile';
import { catalogueOf } from '../../studies/judge/metric-names';
import type { ExperimentResult } from '../../studies/judge/result';
import { isDull } from '../../studies/word/summary';
import type { Term, Wording } from '../../studies/word/wording';
import { type Scenario, capital } from './focus';
import type { Markup } from './markup';
import { type Layer, PENS, type Plot, type Point, svgPlot } from './svg-plot';

const MOST_LEVELS = 16;
const MOST_HISTOGRAMS = 8;

/** A line for each plotted scenario, in the order of the page's legend. The values are in the model's own units. */
export function linePlot(
  term: Term,
  lines: Point[][],
  { goal, ...frame }: Pick<Plot, 'x' | 'xTicks' | 'caption'> & { goal?: number },
): Markup {
  const scaled = (points: Point[]): Point[] => points.map(([x, y]) => [x, term.factor * y]);
  // The first is drawn last, on top of the others.
  const layers = lines.map((points, i): Layer => ({ kind: 'line', pen: PENS[i], points: scaled(points) })).reverse();
  if (goal !== undefined) {
    const points = scaled(frame.x.map((x) => [x, goal]));
    layers.unshift({ kind: 'line', pen: 'rule', points, label: `goal ${term.amount(goal)}` });
  }
  const values = layers.flatMap(({ points }) => points.map(([, y]) => y).filter(Number.isFinite));
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const margin = 0.05 * (high - low);
  return svgPlot({
    ...frame,
    title: capital(term.heading),
    y: margin > 0 ? [low - (low < 0 ? margin : margin / 5), high + margin] : [-0.01, 1],
    ySuffix: term.unit === '%' ? '%' : '',
    layers,
  });
}

function namesOf(result: ExperimentResult, scenarios: Scenario[], group: 'levels' | 'histograms'): string[] {
  const names = scenarios.flatMap(({ profile }) => Object.keys(profile[group]));
  const isInBusy = (metric: Metric): boolean =>
    metric.part === 'capacity' && names.includes(metric.with({ part: 'busy' }));
  return [...new Set(names)].filter(
    (name) => !isInBusy(catalogueOf(result.scenarios).get(name)) && !isDull(result, name),
  );
}

/** A resource's busy units are shown as a share of its capacity, where it has one. */
function levelPoints({ levels, start, step }: Profile, name: string, capacity: string | undefined): Point[] {
  const share = (busy: number, i: number): number => (levels[capacity!]?.[i] > 0 ? busy / levels[capacity!][i] : NaN);
  return (levels[name] ?? []).map((value, i) => [start + (i + 0.5) * step, capacity ? share(value, i) : value]);
}

export function levelCharts(result: ExperimentResult, scenarios: Scenario[], words: Wording): Markup[] {
  const profiles = scenarios.map(({ profile }) => profile);
  // Scenarios may end at different times.
  const from = Math.min(...profiles.map(({ start }) => start));
  const to = Math.max(
    ...profiles.map(({ start, step, levels }) => start + step * (Object.values(levels)[0]?.length ?? 0)),
  );
  const unit = readableUnit(to - from, result.model.unit);
  const shown = (time: number): number => convert(time, result.model.unit, unit);
  const headline = (name: string): number =>
    Number(['waiting', 'length', 'size', 'busy'].includes(words.catalogue.get(name).part!));
  // Where nobody ever waits, a plot of the queue is a flat line.
  const isEmptyQueue = (name: string): boolean =>
    words.catalogue.get(name).part === 'waiting' &&
    profiles.every(({ levels }) => !levels[name]?.some((value) => value !== 0));
  const names = namesOf(result, scenarios, 'levels').filter((name) => !isEmptyQueue(name));
  return names
    .sort((a, b) => headline(b) - headline(a))
    .slice(0, MOST_LEVELS)
    .map((name) => {
      const { owner, part } = words.catalogue.get(name);
      const isShare = part === 'busy' && profiles.some(({ levels }) => `${owner}.capacity` in levels);
      const lines = profiles.map((profile) =>
        levelPoints(profile, name, isShare ? `${owner}.capacity` : undefined).map(([x, y]): Point => [shown(x), y]),
      );
      return linePlot(words.term(isShare ? `${owner}.utilization` : `${name}.mean`, true), lines, {
        x: [shown(from), shown(to)],
        caption: `Time in the run${unit ? `, in ${unit}s` : ''}.`,
      });
    });
}

/** The percentages of `bins` in `count` bins of `width`, a multiple of their own; the last takes all that is beyond. */
function shares(bins: Bin[], start: number, width: number, count: number): number[] {
  const total = bins.reduce((sum, bin) => sum + bin.count, 0);
  const counts = new Array<number>(count).fill(0);
  for (const bin of bins)
    counts[Math.min(count - 1, Math.floor(((bin.from + bin.to) / 2 - start) / width))] += bin.count;
  return counts.map((each) => (100 * each) / total);
}

/** Where all but the last half per cent of the observations have been counted. */
function bulkEnd(bins: Bin[]): number {
  let left = 0.995 * bins.reduce((sum, bin) => sum + bin.count, 0);
  return bins.find((bin) => (left -= bin.count) <= 0)!.to;
}

/** Bins that all the histograms can be put into. */
function commonBins(all: Bin[][]): { start: number; width: number; count: number } {
  // A histogram of one bin, such as that of waits that were all 0, says nothing about a good width.
  const spread = all.some((bins) => bins.length > 1) ? all.filter((bins) => bins.length > 1) : all;
  const widths = spread.map(([{ from, to }]) => Number((to - from).toPrecision(1)));
  const starts = all.map((bins) => bins[0].from);
  const [from, to] = [Math.min(...starts), Math.max(...spread.map(bulkEnd), ...starts)];
  const fits = (width: number): boolean =>
    (to - from) / width <= 40 && widths.every((own) => Math.abs(width / own - Math.round(width / own)) < 1e-6);
  let width = Math.max(...widths);
  for (let times = 2; !fits(width) && times < 1e6; times = Math.ceil(times * 1.01)) width = times * Math.max(...widths);
  const start = Math.floor(from / width + 1e-9) * width;
  return { start, width, count: Math.min(42, Math.max(2, Math.ceil((to - start) / width) + 1)) };
}

function histogramChart(name: string, scenarios: Scenario[], words: Wording): Markup {
  const term = words.term(`${name}.mean`, true);
  const each = scenarios.map(({ profile }): Bin[] | undefined => profile.histograms[name]);
  const { start, width, count } = commonBins(each.filter((bins) => bins !== undefined));
  const at = (bin: number): number => term.factor * (start + bin * width);
  const isLone = each.length === 1;
  const layers = each.flatMap((bins, i): Layer[] => {
    if (bins === undefined) return [];
    const heights = shares(bins, start, width, count);
    const above = (bin: number): number => heights.slice(bin).reduce((sum, height) => sum + height, 0);
    // Bars of several scenarios would hide one another, and falling curves keep apart.
    return isLone
      ? [{ kind: 'bars', pen: PENS[i], points: [...heights, 0].map((y, bin) => [at(bin), y]) }]
      : [{ kind: 'line', pen: PENS[i], points: heights.slice(1).map((_, bin) => [at(bin + 1), above(bin + 1)]) }];
  });
  return svgPlot({
    title: capital(term.heading),
    caption: isLone
      ? `The share that falls in each step of ${figure(term.factor * width)}. The last step has all beyond it too.`
      : 'The share of the observations that are at least as large as each value.',
    x: [at(0), at(count)],
    y: [0, 1.05 * Math.max(1, ...layers.flatMap(({ points }) => points.map(([, y]) => y)))],
    ySuffix: '%',
    layers: layers.reverse(),
  });
}

export function histogramCharts(result: ExperimentResult, scenarios: Scenario[], words: Wording): Markup[] {
  // A tally of zeros and ones is a share, and its mean says it all. So does that of waits that were all 0.
  const isPlain = (bins: Bin[] = []): boolean =>
    bins.every(({ from, to }) => to === from + 1 && (from === 0 || from === 1));
  return namesOf(result, scenarios, 'histograms')
    .filter((name) => !scenarios.every(({ profile }) => isPlain(profile.histograms[name])))
    .slice(0, MOST_HISTOGRAMS)
    .map((name) => histogramChart(name, scenarios, words));
}
