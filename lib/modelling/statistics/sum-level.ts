import type { Executive } from '../../core/kernel/executive';
import type { Level } from './level';

/**
 * Gives a function that records a sum whose parts change one at a time. Of its values at one instant only the last
 * counts towards the least and the greatest, since the others depend on which part came first.
 */
export function recorderOfSum(level: Level, executive: Executive): (x: number) => void {
  let [time, undo] = [NaN, (): void => {}];
  return (x) => {
    if (x === level.value) return;
    if (time === executive.now) return (undo(), level.record(x));
    time = executive.now;
    const { value, min, max } = level;
    const slot = level.slots?.at(time);
    const before = { ...slot! };
    level.record(x);
    undo = (): void => {
      [level.lowest, level.highest] = [min, max];
      if (slot) [slot.min, slot.max] = [before.min, before.max];
      if (slot && slot.duration > before.duration) slot.add(value, 0);
    };
  };
}
