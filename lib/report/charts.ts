// The data of the report's plots. `draw-charts.ts` draws them in the page.
import { type TimeUnit, UNITS, convert } from '../base/units';
import type { Profile } from '../experiment/profile';
import type { ExperimentResult } from '../experiment/result';
import { isDull } from '../experiment/summary';
import { withUnit } from '../simulation/text';
import type { Bin } from '../statistics/histogram';
import { shorten } from './markup';

export interface Chart {
  title: string;
  kind: 'lines' | 'bars';
  xLabel: string;
  /** Whether the values are shares, to be shown as percentages. */
  percent: boolean;
  x: number[];
  /** `colour` is the scenario's number, so that it keeps its colour in every plot. */
  series: { label: string; colour: number; y: (number | null)[] }[];
}

export const MOST_PLOTTED_SCENARIOS = 8;
const MOST_LEVELS = 16;
const MOST_HISTOGRAMS = 8;

function rounded(x: number): number {
  return Number(x.toPrecision(6));
}

function namesOf(result: ExperimentResult, group: 'levels' | 'histograms'): string[] {
  const names = result.scenarios.flatMap(({ profile }) => Object.keys(profile[group]));
  return [...new Set(names)]
    .filter((name) => !name.endsWith('.capacity') || !names.includes(name.replace(/capacity$/, 'busy')))
    .filter((name) => !isDull(result, name));
}

/** A resource's busy units are shown as a share of its capacity, where it has one. */
function levelValues({ levels }: Profile, name: string, capacity: string | undefined): (number | null)[] {
  const values = levels[name] ?? [];
  if (capacity === undefined) return values;
  return values.map((busy, i) => (levels[capacity]?.[i] > 0 ? rounded(busy / levels[capacity][i]) : null));
}

function titleOf(name: string, names: string[]): string {
  const [, owner, part] = /^(.*)\.(waiting|putWaiting|length|size|level)$/s.exec(name) ?? [];
  if (owner === undefined) return name;
  const isStore = names.includes(`${owner}.size`) || names.includes(`${owner}.level`);
  const waiting = isStore ? 'processes waiting to get' : 'queue length';
  const words = { waiting, putWaiting: 'processes waiting to put', length: 'queue length', size: 'items held' };
  return `${owner}: ${words[part as keyof typeof words] ?? part}`;
}

/** The largest unit of which the run lasts a few, so that a fortnight is not read off in minutes. */
function axisUnit(length: number, unit: TimeUnit | undefined): TimeUnit | undefined {
  return unit && (UNITS.slice(UNITS.indexOf(unit)).findLast((each) => convert(length, unit, each) >= 4) ?? unit);
}

export function levelCharts(result: ExperimentResult): Chart[] {
  const scenarios = result.scenarios.slice(0, MOST_PLOTTED_SCENARIOS);
  // Scenarios may end at different times. All are read off the grid of the longest.
  const grid = scenarios.map(({ profile }) => profile).reduce((a, b) => (b.step > a.step ? b : a));
  const x = (Object.values(grid.levels)[0] ?? []).map((_, i) => grid.start + (i + 0.5) * grid.step);
  const unit = axisUnit(x.length * grid.step, result.model.unit);
  const headline = (name: string): number => Number(/\.(waiting|length|size|busy)$/.test(name));
  const names = namesOf(result, 'levels').sort((a, b) => headline(b) - headline(a));
  return names.slice(0, MOST_LEVELS).map((name) => {
    const owner = /^(.*)\.busy$/s.exec(name)?.[1];
    const capacity = owner !== undefined && `${owner}.capacity` in grid.levels ? `${owner}.capacity` : undefined;
    return {
      title: capacity ? `${owner}: utilization` : titleOf(name, names),
      kind: 'lines',
      xLabel: unit ? `time (${unit}s)` : 'time',
      percent: capacity !== undefined,
      x: x.map((time) => convert(time, result.model.unit, unit)),
      series: scenarios.map(({ name: label, profile }, colour) => {
        const values = levelValues(profile, name, capacity);
        const y = x.map((time) => values[Math.floor((time - profile.start) / profile.step)] ?? null);
        return { label: shorten(label, 80), colour, y };
      }),
    };
  });
}

/** The shares of `bins` in `count` bins of `width`, a multiple of their own; the last takes all that is beyond. */
function shares(bins: Bin[], start: number, width: number, count: number): number[] {
  const total = bins.reduce((sum, bin) => sum + bin.count, 0);
  const counts = new Array<number>(count).fill(0);
  for (const bin of bins)
    counts[Math.min(count - 1, Math.floor(((bin.from + bin.to) / 2 - start) / width))] += bin.count;
  return counts.map((each) => rounded(each / total));
}

/** Where all but the last half per cent of the observations have been counted. */
function bulkEnd(bins: Bin[]): number {
  let left = 0.995 * bins.reduce((sum, bin) => sum + bin.count, 0);
  return bins.find((bin) => (left -= bin.count) <= 0)!.to;
}

export function histogramCharts(result: ExperimentResult): Chart[] {
  const scenarios = result.scenarios.slice(0, MOST_PLOTTED_SCENARIOS);
  // A tally of zeros and ones is a share, and its mean says it all.
  const isShare = (bins: Bin[] = []): boolean =>
    bins.every(({ from, to }) => to === from + 1 && (from === 0 || from === 1));
  return namesOf({ ...result, scenarios }, 'histograms')
    .filter((name) => /\.wait$/.test(name) || !scenarios.every(({ profile }) => isShare(profile.histograms[name])))
    .slice(0, MOST_HISTOGRAMS)
    .map((name) => {
      const having = [...scenarios.entries()].filter(([, { profile }]) => Object.hasOwn(profile.histograms, name));
      const all = having.map(([, { profile }]) => profile.histograms[name]);
      // A histogram of one bin, such as that of waits that were all 0, says nothing about a good width.
      const spread = all.some((bins) => bins.length > 1) ? all.filter((bins) => bins.length > 1) : all;
      const widths = spread.map(([{ from, to }]) => Number((to - from).toPrecision(1)));
      const [from, to] = [
        Math.min(...all.map((bins) => bins[0].from)),
        Math.max(...spread.map(bulkEnd), ...all.map((bins) => bins[0].from)),
      ];
      const fits = (width: number): boolean =>
        (to - from) / width <= 40 && widths.every((own) => Math.abs(width / own - Math.round(width / own)) < 1e-6);
      let width = Math.max(...widths);
      for (let times = 2; !fits(width) && times < 1e6; times = Math.ceil(times * 1.01))
        width = times * Math.max(...widths);
      const start = Math.floor(from / width + 1e-9) * width;
      const count = Math.min(42, Math.max(2, Math.ceil((to - start) / width) + 1));
      const unit = withUnit(name, result.model.unit).slice(name.length);
      return {
        title: name,
        kind: 'bars',
        xLabel: `bins of ${rounded(width)}${unit}; the last has all beyond`,
        percent: true,
        x: Array.from({ length: count }, (_, i) => start + (i + 0.5) * width),
        series: having.map(([colour, scenario], i) => ({
          label: shorten(scenario.name, 80),
          colour,
          y: shares(all[i], start, width, count),
        })),
      };
    });
}
