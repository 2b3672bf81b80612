/** A time with all the digits that matter, and without the dust of binary fractions. */
export function moment(time: number): string {
  return String(Number.isInteger(time) ? time : Number(time.toFixed(Math.abs(time) < 1 ? 9 : 6)) || time);
}
