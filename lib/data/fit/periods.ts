// Whether the days, or other periods, differ in volume by more than chance.
import { figure, percent } from '../../core/base/text';
import { gammaLogOdds } from '../../modelling/random/incomplete';
import { logOdds } from '../../modelling/random/log-odds';

/** The arrivals of one period or day, and what the rates predict for as much of it as was observed. */
export interface PeriodTotal {
  seen: number;
  expected: number;
  /** Those of one kind have the same rates, as the Mondays of a weekly profile do. */
  kind: number;
}

/** Days that vary by less than this are given their `variation` without a warning. */
const LARGE_VARIATION = 0.1;
/** With fewer arrivals than this in a day, over 5% of open days have none. */
const FEW_ARRIVALS = 3;

const sum = (periods: PeriodTotal[], term: (period: PeriodTotal) => number): number =>
  periods.reduce((total, each) => total + term(each), 0);

/** The coefficient of variation of a factor for each period (Whitt, 1999), or 0 if Pearson's test at 1% finds none. */
export function variationOf(periods: PeriodTotal[]): number {
  const usable = periods.filter(({ expected }) => expected >= 1);
  const totals = new Map<number, number>();
  for (const { kind, expected } of usable) totals.set(kind, (totals.get(kind) ?? 0) + expected);
  const freedom = usable.length - totals.size;
  const pearson = sum(usable, ({ seen, expected }) => (seen - expected) ** 2 / expected);
  if (freedom < 1 || gammaLogOdds(freedom / 2, Math.log(pearson / freedom)) < logOdds(0.99)) return 0;
  // A count with the mean m has the variance m + c²m², and the rates were estimated from these same counts.
  return Math.sqrt(
    (pearson - freedom) / sum(usable, ({ kind, expected }) => expected * (1 - expected / totals.get(kind)!)),
  );
}

export function unevenWarning(periods: PeriodTotal[], variation: number, advice = ''): string | false {
  const open = periods.filter(({ expected }) => expected > 0);
  const empty = open.filter(({ seen }) => seen === 0);
  const byChance = sum(open, ({ expected }) => Math.exp(-expected));
  const noise = Math.sqrt(sum(open, ({ expected }) => -Math.exp(-expected) * Math.expm1(-expected)));
  const share = sum(empty, ({ expected }) => expected) / sum(open, ({ expected }) => expected);
  const lead = 'The days, or periods, differ more than chance allows:';
  // A share s of empty days makes a variation of about √s.
  if (empty.length - 0.5 > byChance + 3 * noise && share >= LARGE_VARIATION ** 2)
    return `${lead} there are no arrivals in ${figure(empty.length)} of ${figure(open.length)}, which makes the rates ${percent(share)} too low for the others. If those were closed, or are of another kind of day, give { skipEmpty: true }.${advice}`;
  return (
    variation >= LARGE_VARIATION &&
    `${lead} their volumes vary by a further ${percent(variation)}. The fit's variation makes them differ so at random. If they follow a pattern, fit a longer period, or each kind of day by itself.${advice}`
  );
}

/** `periods` are those that were kept when the empty ones were left out. */
export function sparseWarning(periods: PeriodTotal[]): string | false {
  const mean = sum(periods, ({ seen }) => seen) / periods.length;
  return (
    mean < FEW_ARRIVALS &&
    `The days, or periods, that were kept have only about ${figure(mean)} arrivals each. So some that were left out may have been open, which makes the rates too high.`
  );
}

/** What to say of a fit that found no variation in that many arrivals and periods, if a large one could have passed. */
export function aboutUnseenVariation(arrivals: number, periods: number, kinds = 1): string[] {
  const advice = 'If you know that they differ, log more of them, or add a variation.';
  if (periods <= kinds) return [`One period cannot show whether some are busier than others. ${advice}`];
  // Wilson and Hilferty's approximation to the critical value of the test, over its degrees of freedom.
  const spread = 2 / (9 * (periods - kinds));
  const unseen = Math.sqrt((((1 - spread + 2.326 * Math.sqrt(spread)) ** 3 - 1) * periods) / arrivals);
  return unseen < LARGE_VARIATION
    ? []
    : [
        `The ${kinds > 1 ? 'days' : 'periods'} look alike, but so few could hide a variation of ${Math.round(100 * unseen)}% between them. ${advice}`,
      ];
}
