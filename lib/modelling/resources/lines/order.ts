import * as check from '../../../core/base/check';
import type { Order } from '../../../core/base/ordered-list';
import { context } from '../../../core/kernel/context';
import type { Registration } from './registration';

/** Checks the `order` of a store or a queue. */
export function checkOrder<T>(type: string, order: Order<T> = 'fifo', registration: () => Registration): Order<T> {
  if (typeof order !== 'function')
    return check.oneOf(`${type}: order, unless it is a comparator,`, order, ['fifo', 'lifo'] as const);
  return (a, b) => {
    const reads = context.clockReads;
    const sign = order(a, b);
    if (context.clockReads !== reads) {
      registration().warn(
        `The order of ${registration().label} looks at the clock, but each member is put in its place only once, so the` +
          ' order can go stale. Compare something that does not change, such as a due time.',
      );
    }
    // NaN is what a − b gives for two infinities, which are a tie.
    if (typeof sign !== 'number')
      throw check.wrongType(`${type}: the result of order`, 'a number, such as a − b', sign);
    return sign;
  };
}
