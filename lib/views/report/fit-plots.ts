// The plots by which a person judges a fit.
import { type TimeUnit, convert } from '../../core/base/units';
import { type ArrivalFit, countPerPeriod } from '../../data/fit/arrivals';
import { type Curve, curveOf } from '../../data/fit/curves';
import type { PeriodTotal } from '../../data/fit/periods';
import type { Fit } from '../../data/fit/result';
import { unrounded } from '../../data/fit/rounded';
import { roundedOf } from '../../data/fit/rounding';
import { type Sample, cumulativeShares, leastGap, quantiles, sampleOf } from '../../data/fit/sample';
import { clockTime } from '../../data/fit/summary';
import { withoutZeros } from '../../data/fit/zeros';
import { plural } from '../../core/base/text';
import { logOdds } from '../../modelling/random/log-odds';
import type { Markup } from './markup';
import { type Layer, PENS, type Point, svgPlot } from './svg-plot';

const MOST_CURVES = 3;
const MOST_DOTS = 2000;
/** A period counts as whole if the part that was observed has this share of the arrivals of one. */
const WHOLE_PERIOD = 0.95;

interface Shown {
  curve: Curve;
  label: string;
  pen: Layer['pen'];
}

const range = (count: number): number[] => [...Array(count).keys()];
const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** The span of the values, with room for a dot at each end. */
function padded(values: readonly number[]): [number, number] {
  const [low, high] = [-greatest(values.map((x) => -x)), greatest(values)];
  const margin = (high - low) / 40 || 1;
  return [low - margin, high + margin];
}

function histogram(sample: Sample, shown: Shown[], { counts, step: rounding }: Fit, aside: string): Markup {
  const { xs, total } = sample.exact;
  const shares = cumulativeShares(sample);
  const last = Math.max(
    1,
    shares.findIndex((share) => share >= 0.995 * shares[shares.length - 1]),
  );
  // Bins hold whole steps of rounding, or else they would be full and empty by turns.
  const step = counts ? 1 : (rounding ?? leastGap(sample.exact));
  const width = step * Math.ceil((xs[last] - xs[0]) / Math.min(40, Math.max(6, Math.sqrt(total))) / step);
  const from = xs[0] - step / 2;
  const heights = range(Math.floor((xs[last] - from) / width) + 1).map(() => 0);
  xs.forEach((x, i) => {
    const bin = Math.floor((x - from) / width);
    if (bin < heights.length) heights[bin] += (shares[i] - (shares[i - 1] ?? 0)) / width;
  });
  const to = from + width * heights.length;
  const places = range(200).map((i) => from + ((i + 0.5) * (to - from)) / 200);
  const at = counts ? [...new Set(places.map(Math.round))] : places;
  const lines = shown.map(({ curve, label, pen }): Layer => {
    const density = (x: number): number => (x < 0 && xs[0] >= 0 ? 0 : Math.exp(curve.logDensity(x))) || 0;
    return { kind: 'line', label, pen, points: at.map((x) => [x, density(x)]) };
  });
  const tallest = greatest(heights);
  const peak = greatest(lines.flatMap(({ points }) => points.map(([, y]) => y)));
  return svgPlot({
    title: 'Histogram and densities',
    caption:
      aside +
      (sample.censored.total > 0 ? 'The bars allow for censoring, by Kaplan and Meier’s estimate. ' : '') +
      (to < xs[xs.length - 1] ? 'The largest values, at most 0.5% of all, are off to the right.' : ''),
    x: [from, to],
    y: [0, 1.05 * Math.max(tallest, Math.min(peak, 1.5 * tallest))],
    layers: [{ kind: 'bars', pen: 'pale', points: [...heights, 0].map((y, i) => [from + i * width, y]) }, ...lines],
  });
}

function quantilePlot(sample: Sample, shown: Shown[], aside: string): Markup {
  const count = Math.min(400, sample.exact.total + sample.censored.total);
  const seen = quantiles(sample, count, NaN).filter((x) => !Number.isNaN(x));
  const dots = shown.map(({ curve, label, pen }, place): Layer => {
    // Dots of one shape differ only in colour, so the rivals are lines.
    const kind = place === 0 ? 'dots' : 'line';
    return { kind, label, pen, points: seen.map((y, i) => [curve.invert(logOdds((i + 0.5) / count)), y]) };
  });
  const span = padded([...seen, ...(dots[0]?.points.map(([x]) => x) ?? [])]);
  return svgPlot({
    title: 'Q-Q plot',
    caption: `${aside}Observed quantiles go up and fitted ones go across. A good fit follows the diagonal.`,
    x: span,
    y: span,
    layers: [{ kind: 'line', pen: 'rule', points: span.map((x) => [x, x]) }, ...dots],
  });
}

function runOrder(values: readonly number[], censored: readonly boolean[] | undefined): Markup {
  const stride = Math.ceil(values.length / MOST_DOTS);
  const rows = range(Math.ceil(values.length / stride)).map((i) => i * stride);
  const dots = (isCut: boolean): Point[] =>
    rows.filter((i) => !!censored?.[i] === isCut).map((i) => [i + 1, values[i]]);
  return svgPlot({
    title: 'Run order',
    caption: `The values in the order of the file${stride > 1 ? `, one in ${stride}` : ''}. A drift or a run means that they are not independent draws.`,
    x: [0, values.length + 1],
    y: padded(rows.map((i) => values[i])),
    layers: [
      { kind: 'dots', pen: 'pale', label: censored && 'censored', points: dots(true) },
      { kind: 'dots', pen: 'plain', label: censored && 'observed in full', points: dots(false) },
    ],
  });
}

export function distributionPlots(values: readonly number[], censored: boolean[] | undefined, result: Fit): Markup[] {
  const all = sampleOf(values, censored);
  // The families describe the values other than the zeros, where those have a share of their own.
  const { rest } = withoutZeros(all);
  const sample = result.best.zeros && rest.exact.xs.length > 1 ? rest : all;
  const ranked = result.candidates
    .map(({ distribution }) => distribution)
    .sort((a, b) => Number(b === result.best) - Number(a === result.best));
  const shown = ranked
    .slice(0, MOST_CURVES)
    .map((each, i) => ({ curve: curveOf(each), label: each.family, pen: PENS[i] }));
  const aside = sample === all ? '' : 'The zeros are left out. ';
  // Ties with censored values, and short values that were rounded to 0, would lift a good fit off the diagonal.
  const rounded = result.step && ranked.length > 0 && roundedOf(values, censored, all);
  const qq = rounded
    ? quantilePlot(
        unrounded(rounded, ranked[0]),
        shown,
        `${aside}Rounded values are spread over their steps, as in the test. `,
      )
    : quantilePlot(sample, shown, aside);
  return [histogram(sample, shown, result, aside), qq, runOrder(values, censored)];
}

/** Only whole periods are drawn, since a part of one would look like a quiet one. */
function periodTotals(periods: PeriodTotal[], perPeriod: number, word: string): Markup[] {
  const totals = periods.filter(({ expected }) => expected >= WHOLE_PERIOD * perPeriod).map(({ seen }) => seen);
  if (totals.length < 2) return [];
  const parts = periods.length - totals.length;
  return [
    svgPlot({
      title: `Arrivals in each ${word}`,
      caption: `One profile suits them all only if these differ by no more than chance.${parts > 0 ? ` The log has only a part of ${plural(parts, `more ${word}`)}, not drawn here.` : ''}`,
      x: [0.5, totals.length + 0.5],
      y: [0, 1.05 * greatest(totals)],
      xTicks: totals.length < 16 ? totals.map((_, i) => [i + 1, String(i + 1)]) : undefined,
      layers: [{ kind: 'bars', pen: 'pale', points: [...totals, 0].map((y, i) => [i + 0.5, y]) }],
    }),
  ];
}

export function arrivalPlots(periods: PeriodTotal[], { rates }: ArrivalFit, period: number, unit: TimeUnit): Markup[] {
  const hourly = rates.map(({ at, rate }): Point => [at, rate * convert(1, 'hour', unit)]);
  const days = convert(period, unit, 'day');
  const parts = days > 1 && days <= 7 && Number.isInteger(days) ? days : 4;
  return [
    svgPlot({
      title: 'Arrival profile',
      caption: 'Arrivals per hour in each slot.',
      x: [0, period],
      y: [0, 1.05 * greatest(hourly.map(([, y]) => y))],
      xTicks: range(parts)
        .map((i) => (i * period) / parts)
        .map((at) => [at, clockTime(at, period, unit).replace(' 00:00', '')]),
      layers: [{ kind: 'bars', pen: 'first', points: [...hourly, [period, 0]] }],
    }),
    ...periodTotals(periods, countPerPeriod(rates, period), { 1: 'day', 7: 'week' }[days] ?? 'period'),
  ];
}
