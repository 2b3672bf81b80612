// Whether the days, or other periods, differ in volume by more than chance.
import { percent, plural } from '../../core/base/text';
import { gammaLogOdds } from '../../modelling/random/incomplete';
import { logOdds } from '../../modelling/random/log-odds';

/** The arrivals of one period, and what the rates predict for as much of it as was observed. */
export interface PeriodTotal {
  seen: number;
  expected: number;
}

/** Days that vary by less than this are given their `variation` without a warning. */
const LARGE_VARIATION = 0.1;

/** The coefficient of variation of a factor for each period (Whitt, 1999), or 0 if Pearson's test at 1% finds none. */
export function variationOf(periods: PeriodTotal[]): number {
  const usable = periods.filter(({ expected }) => expected >= 1);
  const freedom = usable.length - 1;
  const sum = (term: (period: PeriodTotal) => number): number => usable.reduce((total, each) => total + term(each), 0);
  const pearson = sum(({ seen, expected }) => (seen - expected) ** 2 / expected);
  if (freedom < 1 || gammaLogOdds(freedom / 2, Math.log(pearson / freedom)) < logOdds(0.99)) return 0;
  // A count with the mean m has the variance m + c²m², and the rates were estimated from these same counts.
  const total = sum(({ expected }) => expected);
  return Math.sqrt((pearson - freedom) / (total - sum(({ expected }) => expected ** 2) / total));
}

export function unevenWarning(periods: PeriodTotal[], variation: number, advice: string): string | false {
  const empty = periods.filter(({ seen, expected }) => expected >= 1 && seen === 0).length;
  const closed = empty > 0 ? `, and ${plural(empty, 'has', 'have')} no arrivals` : '';
  return (
    variation >= LARGE_VARIATION &&
    `The days, or periods, differ more than chance allows: their volumes vary by a further ${percent(variation)}${closed}. The fit's variation makes them differ so at random. If they follow a pattern, fit a longer period, or each kind of day by itself.${advice}`
  );
}

/** What to say of a fit that found no variation in that many arrivals and periods, if a large one could have passed. */
export function aboutUnseenVariation(arrivals: number, periods: number): string[] {
  const advice = 'If you know that they differ, log more of them, or add a variation.';
  if (periods < 2) return [`One period cannot show whether some are busier than others. ${advice}`];
  // Wilson and Hilferty's approximation to the critical value of the test, over its degrees of freedom.
  const spread = 2 / (9 * (periods - 1));
  const unseen = Math.sqrt((((1 - spread + 2.326 * Math.sqrt(spread)) ** 3 - 1) * periods) / arrivals);
  return unseen < LARGE_VARIATION
    ? []
    : [
        `The periods look alike, but so few could hide a variation of ${Math.round(100 * unseen)}% between them. ${advice}`,
      ];
}
