// The fitted inputs of one run, as another log might have given them. A resample depends only on the seed, its number
// and the input's value, so equal inputs change together in every stream, scenario and thread.
import { context } from '../../core/kernel/context';
import type { Calendar } from '../../modelling/calendar/calendar';
import type { ArrivalOptions } from '../../modelling/random/arrivals';
import type { Distribution } from '../../modelling/random/distribution';
import { lawOf, quantileOf } from '../../modelling/random/families';
import type { Resampler } from '../../modelling/random/fitted';
import { logOf } from '../../modelling/random/log-odds';
import { RandomStream, uniforms } from '../../modelling/random/random-stream';
import type { RunSettings } from './job';
import { type Perturbed, perturbArrivals, perturbDistribution } from './perturbation';

/** An input that a run used. */
export interface ResampledInput {
  key: string;
  /** That of the first stream that it was drawn from. */
  name: string;
  /** Its `observations`, or for arrivals its `observed`. */
  size: number;
  isArrivals: boolean;
  changes: number[];
}

/** So many resamples in a row are a Latin hypercube, which spreads them more evenly than chance would. */
export const STRATA = 25;
const MOST_LISTED = 1000;

const digestOf = (text: string): string => uniforms(text)().toString(36).slice(2);
const frozenDigests = new WeakMap<object, string>();

/** The share of a distribution that is below `x`. Within a value that has a share of its own, `next` says where. */
function rankOf(distribution: Distribution, x: number, next: () => number): number {
  const law = lawOf(distribution);
  if (typeof law === 'function') {
    const quantile = quantileOf(distribution);
    let u = 0.5;
    for (let step = 0.25; step > 1e-7; step /= 2) u += quantile(u) < x ? step : -step;
    return u;
  }
  const below = (y: number): number => Math.exp(logOf(law.odds(y)));
  const { min = -Infinity, max = Infinity } = distribution as { min?: number; max?: number };
  const share = law.whole ? below(x) - next() * (below(x) - below(x - 1)) : below(x);
  return Math.min(1 - 2 ** -53, (share - below(min)) / (below(max) - below(min))) || 0;
}

export class Resample implements Resampler {
  readonly inputs: ResampledInput[] = [];
  private readonly values = new Map<string, unknown>();
  private readonly digests = new WeakMap<object, string>();
  private readonly within: () => number;

  constructor(
    private readonly job: RunSettings,
    private readonly number: number,
  ) {
    this.within = uniforms(JSON.stringify([job.seed, job.replication, number]));
  }

  draw(distribution: Distribution, stream: string | undefined, u: number): number {
    const about = { name: stream ?? distribution.family, size: distribution.observations!, isArrivals: false };
    return this.valueOf(distribution, about, (next) => perturbDistribution(distribution, next))(u);
  }

  replace(distribution: Distribution, stream: string | undefined, x: number): number {
    return this.draw(distribution, stream, rankOf(distribution, x, this.within));
  }

  arrivals(options: ArrivalOptions, stream: string | undefined): ArrivalOptions {
    if (options.rates && !Array.isArray(options.rates)) {
      const calendar = options.rates as Calendar;
      const week = { rates: calendar.usualWeek(), period: calendar.stepsFor('rate').cycle };
      const other = this.arrivals({ ...options, ...week }, stream);
      return {
        ...other,
        rates: calendar.withWeek(other.rates as typeof week.rates),
        period: options.period,
      } as ArrivalOptions;
    }
    const { start = context.executive!.now, until = Infinity, ...input } = options;
    const length = Math.min(until, this.job.until ?? Infinity) - start;
    const about = { name: stream ?? 'arrivals', size: options.observed!, isArrivals: true };
    const other = this.valueOf(input, about, (next) => perturbArrivals(options, length, next));
    return { ...options, ...other, observed: undefined } as ArrivalOptions;
  }

  private valueOf<T>(
    input: object,
    about: Omit<ResampledInput, 'key' | 'changes'>,
    perturb: (next: () => number) => Perturbed<T>,
  ): T {
    const text = this.spell(input as Record<string, unknown>);
    if (!this.values.has(text)) {
      const key = digestOf(text);
      const stream = new RandomStream(uniforms(JSON.stringify([this.job.seed, key, Math.floor(this.number / STRATA)])));
      const strata = Array.from({ length: STRATA }, (_, i) => (i + 0.5) / STRATA);
      const { value, changes } = perturb(() => stream.shuffle(strata)[this.number % STRATA]);
      this.values.set(text, value);
      if (this.inputs.length < MOST_LISTED) this.inputs.push({ key, ...about, changes });
    }
    return this.values.get(text) as T;
  }

  /** The same for equal inputs, whatever the order of their keys. */
  private spell(input: Record<string, unknown>): string {
    let text = '';
    for (const key of Object.keys(input).sort()) {
      const value = input[key] as number | string | boolean | unknown[] | undefined;
      if (value) text += `${key} ${typeof value === 'object' ? this.digest(value) : value} `;
    }
    return text;
  }

  private digest(list: unknown[]): string {
    const known = Object.isFrozen(list) && typeof list[0] === 'number' ? frozenDigests : this.digests;
    if (!known.has(list)) known.set(list, digestOf(JSON.stringify(list)));
    return known.get(list)!;
  }
}
