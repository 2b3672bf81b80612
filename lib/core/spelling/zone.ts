const DAY = 86_400_000;

/** The rules of a time zone. `Intl` is slow, so it is asked about each day once. All times are in milliseconds. */
export class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly days = new Map<number, { before: number; after: number; change: number }>();

  constructor(readonly name: string) {
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  }

  /** The moments at which the clocks showed `clock`, in order: none if they skipped it, two if they went back. */
  momentsOf(clock: number): number[] {
    const [before, after] = [this.offsetAt(clock - DAY), this.offsetAt(clock + DAY)];
    const offsets = before === after ? [before] : [before, after];
    return offsets.filter((offset) => this.offsetAt(clock - offset) === offset).map((offset) => clock - offset);
  }

  /** The moment at which the clocks jumped from `clock`. */
  jumpFrom(clock: number): number {
    return clock - this.offsetAt(clock - DAY);
  }

  /** What the clocks showed at a moment. */
  clockAt(moment: number): number {
    return moment + this.offsetAt(moment);
  }

  private offsetAt(moment: number): number {
    const start = Math.floor(moment / DAY) * DAY;
    let day = this.days.get(start);
    if (!day) {
      const [before, after] = [this.ask(start), this.ask(start + DAY)];
      let [low, change] = [start, start + DAY];
      while (before !== after && change - low > 1) {
        const middle = Math.floor((low + change) / 2);
        if (this.ask(middle) === before) low = middle;
        else change = middle;
      }
      this.days.set(start, (day = { before, after, change }));
    }
    return moment < day.change ? day.before : day.after;
  }

  private ask(moment: number): number {
    const [, sign, h = 0, m = 0, s = 0] = /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(this.format.format(moment)) ?? [];
    return (sign === undefined || sign === '+' ? 1000 : -1000) * (3600 * Number(h) + 60 * Number(m) + Number(s));
  }
}
