// Figures that a model works out for itself.
import * as check from '../../core/base/check';
import { shortLived } from '../../core/base/short-lived';
import { acting, readOnly } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { Registry } from './registry';

/** Puts a derived figure in the report under `name`. `read` is called whenever a report is made. */
export function measure(name: string, read: () => number): void {
  const executive = acting('measure');
  check.text('measure: name', name);
  check.callable('measure: read', read);
  executive
    .local(Registry)
    .add(name, { kind: 'measure', read: () => numberFrom(executive, `measure "${name}"`, read) });
}

/**
 * Like `measure`, for a figure that is one total divided by another, such as calls answered over calls made. An
 * experiment also gives `name.pooled`: the sum of the numerators of all its runs over the sum of their denominators.
 */
export function ratio(name: string, numerator: () => number, denominator: () => number): void {
  const executive = acting('ratio');
  check.text('ratio: name', name);
  check.callable('ratio: numerator', numerator);
  check.callable('ratio: denominator', denominator);
  const registry = executive.local(Registry);
  const sides = [numerator, denominator];
  /** The value of each side that a reset left as it was, while it changed the other. */
  let kept: number[] = [];
  const parts = (): [number, number] => {
    const values = sides.map((read) => numberFrom(executive, `ratio "${name}"`, read)) as [number, number];
    // A side that never moves is a constant, such as the number of servers.
    const side = values.findIndex((value, i) => kept[i] && value !== kept[i]);
    if (side >= 0) {
      const [stale, fresh] = side === 0 ? ['numerator', 'denominator'] : ['denominator', 'numerator'];
      registry.warnings.add(
        `The warm-up reset the ${fresh} of the ratio "${name}" and not its ${stale}, so the ratio is wrong. Count both with a Counter or a Tally.`,
      );
    }
    return values;
  };
  const peek = (): number[] => {
    try {
      return sides.map((read) => numberFrom(executive, name, read));
    } catch {
      // It need not work until the run has ended.
      return [];
    }
  };
  registry.add(name, { kind: 'measure', read: () => parts().reduce((top, bottom) => top / bottom), parts });
  executive.local(ResetWatchers).all.push(() => {
    const before = peek();
    return () => {
      const same = peek().map((value, i) => Object.is(value, before[i]));
      kept = same[0] === same[1] ? [] : before.map((value, i) => (same[i] ? value : 0));
    };
  });
}

/** Kept out of the registry, which every page that embeds the kernel has to load. */
class ResetWatchers {
  readonly all: NonNullable<Registry['onReset']>[] = [];

  constructor(executive: Executive) {
    executive.local(Registry).onReset = shortLived(() => {
      const afterwards = this.all.map((before) => before());
      return () => afterwards.forEach((each) => each());
    });
  }
}

function numberFrom(executive: Executive, what: string, read: () => number): number {
  const value: unknown = readOnly(executive, read, undefined);
  if (typeof value !== 'number') throw check.wrongType(`${what}: the result`, 'a number', value);
  return value;
}
