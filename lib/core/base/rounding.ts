/** What some thousands of additions can do to a time, as a share of it. */
const DRIFT = 2 ** -42;

/** Whether `earlier` is `time`, but for the rounding of sums such as twenty-four thirds. Whole numbers are exact. */
export function isAsGoodAs(earlier: number, time: number): boolean {
  if (earlier >= time) return true;
  return time - earlier <= DRIFT * Math.abs(earlier) && !(Number.isInteger(earlier) && Number.isInteger(time));
}
