// Observations in the form that the estimators and the tests work on.

/** Distinct values in rising order, and how often each occurs. */
export interface Points {
  xs: number[];
  weights: number[];
  total: number;
}

export interface Sample {
  exact: Points;
  /** Of these it is known only that the true value is at least as large. */
  censored: Points;
}

export function pointsOf(values: readonly number[]): Points {
  const points: Points = { xs: [], weights: [], total: values.length };
  const sorted = new Float64Array(values).sort();
  for (let i = 0; i < sorted.length; i++) {
    if (i > 0 && sorted[i] === sorted[i - 1]) {
      points.weights[points.weights.length - 1]++;
    } else {
      points.xs.push(sorted[i]);
      points.weights.push(1);
    }
  }
  return points;
}

export function sampleOf(values: readonly number[], censored?: readonly boolean[]): Sample {
  return {
    exact: pointsOf(values.filter((_, i) => !censored?.[i])),
    censored: pointsOf(values.filter((_, i) => censored?.[i])),
  };
}

export function sum({ xs, weights }: Points, term: (x: number) => number): number {
  let total = 0;
  for (let i = 0; i < xs.length; i++) total += weights[i] * term(xs[i]);
  return total;
}

/** The variance has the divisor n, as maximum likelihood gives it. */
export function moments(points: Points): { mean: number; variance: number } {
  const origin = points.xs[0];
  const mean = origin + sum(points, (x) => x - origin) / points.total;
  return { mean, variance: sum(points, (x) => (x - mean) * (x - mean)) / points.total };
}

export function positive({ xs, weights }: Points): Points {
  const kept = weights.filter((_, i) => xs[i] > 0);
  return { xs: xs.filter((x) => x > 0), weights: kept, total: kept.reduce((a, b) => a + b, 0) };
}

/** ln(x / unit). A value censored at 0 says nothing of a positive quantity, and is left out. */
export function logarithms(points: Points, unit = 1): Points {
  const kept = positive(points);
  return { ...kept, xs: kept.xs.map((x) => Math.log(x / unit)) };
}

/** Visits the values in order, exact before censored, with the number of observations that have not yet been passed. */
export function walk(
  { exact, censored }: Sample,
  visit: (x: number, weight: number, isExact: boolean, atRisk: number) => void,
): void {
  for (let i = 0, j = 0, atRisk = exact.total + censored.total; atRisk > 0;) {
    const isExact = j === censored.xs.length || (i < exact.xs.length && exact.xs[i] <= censored.xs[j]);
    const weight = isExact ? exact.weights[i] : censored.weights[j];
    visit(isExact ? exact.xs[i++] : censored.xs[j++], weight, isExact, atRisk);
    atRisk -= weight;
  }
}

/** Kaplan and Meier's distribution function at each exact value. With no censoring it is the empirical one. */
export function cumulativeShares(sample: Sample): number[] {
  const shares: number[] = [];
  let surviving = 1;
  walk(sample, (_x, weight, isExact, atRisk) => {
    if (isExact) shares.push(1 - (surviving *= 1 - weight / atRisk));
  });
  return shares;
}

/** The quantiles at the middles of `count` equal shares. Those that censoring hides are `beyond`. */
export function quantiles(sample: Sample, count: number, beyond: number): number[] {
  const shares = cumulativeShares(sample);
  let at = 0;
  return Array.from({ length: count }, (_, i) => {
    while (shares[at] < (i + 0.5) / count) at++;
    return sample.exact.xs[at] ?? beyond;
  });
}

/** The least gap between neighbouring values. */
export function leastGap({ xs }: Points): number {
  return xs.reduce((least, x, i) => (i > 0 ? Math.min(least, x - xs[i - 1]) : least), Infinity);
}
