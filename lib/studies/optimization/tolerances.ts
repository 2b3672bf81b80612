// The defaults for `within`. The runs that a decision takes grow with the square of the noise over the tolerance.
import { SKETCH_GRAIN } from '../../modelling/statistics/sketch';
import type { Design } from './design';
import type { Constraint } from './question';
import { type Sample, gapBetween } from './sample';

function oneDigit(x: number): number {
  return Number(x.toPrecision(1));
}

/** A quantile is known no better than the cell of the sketch that it is in. */
function grainOf(design: Design, name: string, size: number): number {
  const metric = design.metric(name);
  return metric.percentile && !design.series.observations.levelOf(metric)?.isExact
    ? 2 * SKETCH_GRAIN * Math.abs(size)
    : 0;
}

function typicalSpread(samples: Sample[]): number {
  const spreads = samples
    .map(({ variance }) => Math.sqrt(variance))
    .filter((sd) => sd > 0)
    .slice(0, 5);
  return spreads.sort((a, b) => a - b)[spreads.length >> 1] ?? 0;
}

/**
 * A tenth of the standard deviation of one run among the leading designs, and at least 0.1% of their value.
 * Where common random numbers make the gaps between them steadier than that, it comes down towards 1% of their value.
 */
export function objectiveTolerance(designs: Design[]): number {
  const { within, objective } = designs[0].question;
  if (objective.measure === undefined) return 0;
  if (within !== undefined) return within;
  const measured = designs.filter(({ shortfall }) => shortfall < Infinity);
  const leaders = measured
    .map((design) => ({ ...design.sample(objective.measure!)!, shortfall: design.shortfall }))
    .sort((a, b) => a.shortfall - b.shortfall || a.mean - b.mean);
  const sd = typicalSpread(leaders);
  const gapSd = typicalSpread(leaders.slice(1, 6).map((each) => gapBetween(each, leaders[0]))) || sd;
  const size = Math.abs(leaders[0]?.mean ?? 0);
  const grain = grainOf(measured[0] ?? designs[0], objective.measure.metric, size);
  const least = Math.min(size / 1000, sd || Infinity);
  return oneDigit(Math.max(Math.min(sd / 10, Math.max(gapSd / 10, size / 100)), least, grain) || 0.001);
}

/**
 * A tenth of the standard deviation of one run, but at most a twentieth of the goal. For a share, that is a
 * twentieth of its distance from 0 or 1, whichever is nearer.
 */
export function goalTolerance(design: Design, constraint: Constraint): number {
  const { within, metric, bound } = constraint;
  if (within !== undefined) return within;
  const isShare =
    bound >= 0 &&
    bound <= 1 &&
    (design.estimate(metric)?.values ?? []).every((x) => x >= -0.5 && x <= 1.5) &&
    !design.metric(metric).isWait;
  const byGoal = (isShare ? Math.min(bound, 1 - bound) : Math.abs(bound)) / 20;
  const bySpread = Math.sqrt(design.sample(constraint)!.variance) / 10;
  const least = Math.min(byGoal || Infinity, bySpread || Infinity);
  return oneDigit(Math.max(least < Infinity ? least : 0.01, grainOf(design, metric, bound)));
}
