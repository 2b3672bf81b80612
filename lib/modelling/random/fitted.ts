// Inputs that were estimated from data. An ordinary run only notes that it used one.
import { context } from '../../core/kernel/context';
import type { ArrivalOptions } from './arrivals';
import type { Distribution } from './distribution';

/** The inputs as another log might have given them. `stream` is the name of the one that is drawn from, if it has one. */
export interface Resampler {
  /** The sample for the uniform `u`. */
  draw(distribution: Distribution, stream: string | undefined, u: number): number;
  /** The sample that has the rank that `x` has in `distribution`. */
  replace(distribution: Distribution, stream: string | undefined, x: number): number;
  /** What it gives has no `observed`. */
  arrivals(options: ArrivalOptions, stream: string | undefined): ArrivalOptions;
}

export class FittedInputs {
  isUsed = false;
  resampler: Resampler | undefined;
}

export function useFittedInput(): Resampler | undefined {
  const inputs = context.executive?.local(FittedInputs);
  if (inputs) inputs.isUsed = true;
  return inputs?.resampler;
}
