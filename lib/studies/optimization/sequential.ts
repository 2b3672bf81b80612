// Whether a mean is below or above 0, decided as the runs come in. It is Kim and Nelson's rule for a pair of designs,
// and Andradóttir and Kim's for a goal, which have the same boundary.
import { type Sample, standardError } from './sample';

/** The part of the error that goes to an early end, for a mean that is far from 0 beside a small tolerance. */
const EARLY_SHARE = 0.03;
/** Normal values hardly ever show this many times the variance of their first few. */
const SURPRISE = 4;

/** So many runs will, at this confidence, show something that happens in one run of twenty. */
export function runsForRarities(confidence: number): number {
  return Math.ceil(Math.log(1 - confidence) / Math.log(1 - 1 / 20));
}

/** The number of runs at the next look. Rounds grow slowly, so that looking costs little beside running. */
export function nextLook(runs: number): number {
  return runs + Math.max(1, Math.floor(runs / 32));
}

/** A mean that is `tolerance` or more from 0 is put on the wrong side with at most the chance `error`. */
export class SequentialTest {
  side: 'below' | 'above' | undefined;
  private earlyLooks = 0;
  private nextEarlyLook = 0;

  /** The boundary is drawn from the variance of `first`. `bounding` is the error of the interval that must bear it out. */
  constructor(
    private readonly first: Pick<Sample, 'size' | 'variance'>,
    readonly tolerance: number,
    private readonly error: number,
    private readonly bounding: number = error,
  ) {}

  look(sample: Sample): this['side'] {
    if (this.side !== undefined || Number.isNaN(sample.variance)) return this.side;
    const isBelow = sample.mean <= 0;
    const isWithin = (error: number, slack: number): boolean => {
      const { low, high } = sample.bounds(error);
      return isBelow ? high <= slack : low >= -slack;
    };
    // The boundary assumes normal values. The interval allows for skew and for rare values, and can only delay the end.
    let isDecided = Math.abs(sample.mean) >= this.boundary(sample) && isWithin(this.bounding, this.tolerance);
    if (!isDecided && sample.runs >= this.nextEarlyLook) {
      this.nextEarlyLook = 2 * sample.runs;
      const error = (EARLY_SHARE * this.error) / 2 ** ++this.earlyLooks;
      isDecided = Math.abs(sample.mean) > 3 * standardError(sample) && isWithin(error, 0);
    }
    return isDecided ? (this.side = isBelow ? 'below' : 'above') : undefined;
  }

  private boundary(sample: Sample): number {
    const { first, tolerance } = this;
    const variance = sample.variance <= SURPRISE * first.variance ? first.variance : sample.variance;
    const freedom = Math.max(1, first.size - 1);
    const eta = ((2 * (1 - EARLY_SHARE) * this.error) ** (-2 / freedom) - 1) / 2;
    return variance === 0 ? 0 : Math.max(0, (freedom * eta * variance) / (tolerance * sample.runs) - tolerance / 2);
  }
}
