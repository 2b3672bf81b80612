/** The notices that repeat for ever, such as a timetable's. They do not keep an open-ended run alive by themselves. */
export class Background {
  /** One test for each such notice: could it still let a process go on? */
  readonly tests = new Set<() => boolean>();
  /** How many of the events so far were of such notices. */
  events = 0;
}
