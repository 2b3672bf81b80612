// Whether arrivals look Poisson. Each slot of each period is judged given its own count, so that neither the profile
// nor days of different volume count against them (Brown and others, 2005; Kim and Whitt, 2014).
import { oddsOf } from '../../modelling/random/log-odds';
import { uniforms } from '../../modelling/random/random-stream';
import { andersonDarling } from './distances';
import { pointsOf } from './sample';

/** One slot of one period, as far as it was observed. */
export interface Stretch {
  from: number;
  to: number;
  times: number[];
}

/** The 5% point of Anderson and Darling's statistic when nothing is estimated. */
const CRITICAL = 2.492;
const FEWEST = 20;

export function poissonCheck(stretches: Stretch[], resolution: number): { ad: number; rejected: boolean } | null {
  const next = uniforms('unrounding');
  const odds: number[] = [];
  for (const { from, to, times } of stretches) {
    // Rounded times are spread over their step again, because ties would reject any process.
    const shares = times.map((time) => (Math.max(0, time - from + resolution * next()) / (to - from)) % 1);
    let before = 0;
    new Float64Array(shares).sort().forEach((share, i) => {
      // The chance of no arrival in this gap, given how many are still to come, is uniform.
      odds.push(-oddsOf((times.length - i) * Math.log1p((before - share) / (1 - before))));
      before = share;
    });
  }
  if (odds.length < FEWEST) return null;
  const ad = andersonDarling(pointsOf(odds));
  return { ad, rejected: ad > CRITICAL };
}
