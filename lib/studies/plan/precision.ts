// How narrow an interval has to be.
import * as check from '../../core/base/check';
import { figure, percent } from '../../core/base/text';

/** When to stop replicating a scenario. */
export interface Precision {
  metric: string;
  /** The interval's half-width as a share of the mean: 0.05 is ±5%. */
  relative?: number;
  /** The half-width in the metric's own unit. If both are given, either is enough. */
  absolute?: number;
  /** Never fewer replications than this. Default 10. */
  min?: number;
  /** Never more. Default 1,000. */
  max?: number;
}

export type Width = Pick<Precision, 'metric' | 'relative' | 'absolute'>;

export function checkWidth({ metric, relative, absolute }: Width): Width {
  check.text('precision.metric', metric);
  if (relative !== undefined && check.positive('precision.relative', relative) >= 1) {
    throw check.badNumber('precision.relative', 'below 1, such as 0.05 for 5%', relative);
  }
  if (absolute !== undefined) check.positive('precision.absolute', absolute);
  return { metric, ...(relative !== undefined && { relative }), ...(absolute !== undefined && { absolute }) };
}

/** How many times wider an interval is than was asked for; infinite if that cannot be told. */
export function excessWidth(mean: number, half: number, { relative = 0, absolute = 0 }: Width): number {
  const allowed = Math.max(relative * Math.abs(mean), absolute);
  return allowed > 0 && half >= 0 ? half / allowed : Infinity;
}

export function describeWidth(mean: number, half: number, { relative, absolute }: Width): string {
  const asked = [relative && `±${percent(relative)}`, absolute && `±${figure(absolute)}`].filter(Boolean).join(' or ');
  const achieved = absolute === undefined ? half / Math.abs(mean) : half;
  const text = absolute === undefined ? percent(Math.ceil(1000 * achieved) / 1000) : figure(achieved);
  return `${Number.isFinite(achieved) ? `is at ±${text}` : 'has no relative precision'}, and ${asked} was asked for`;
}
