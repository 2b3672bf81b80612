const DAY = 86_400_000;
/** `Intl` is slow and does not list the changes, so it is asked about a year at a time, at every other day. */
const [BLOCK, STEP] = [366 * DAY, 2 * DAY];
/** No clock changes outside the years from about 1600 to 10000. */
const [FIRST_BLOCK, LAST_BLOCK] = [-370, 8020];

/** A time for which the clocks are `offset` ahead of UTC. It lasts at least until `end`. */
export interface Stretch {
  readonly offset: number;
  readonly end: number;
}

const zones = new Map<string, Zone>();

/** The zone with a name such as Europe/London. `what` is the argument that gave it. */
export function zoneNamed(what: string, name: string): Zone {
  try {
    return zones.get(name) ?? zones.set(name, new Zone(name)).get(name)!;
  } catch {
    throw new RangeError(`${what} must be the name of one, such as 'Europe/London', but it is "${name}"`);
  }
}

/** The rules of a time zone. All times are in milliseconds. */
export class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly blocks = new Map<number, Stretch[]>();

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

  stretchAt(moment: number): Stretch {
    const block = Math.max(FIRST_BLOCK, Math.min(LAST_BLOCK, Math.floor(moment / BLOCK)));
    if (!this.blocks.has(block)) this.blocks.set(block, this.stretchesOf(block));
    return this.blocks.get(block)!.find(({ end }) => moment < end)!;
  }

  private offsetAt(moment: number): number {
    return this.stretchAt(moment).offset;
  }

  private stretchesOf(block: number): Stretch[] {
    const stretches: Stretch[] = [];
    const last = (block + 1) * BLOCK;
    let offset = this.ask(block * BLOCK);
    for (let low = block * BLOCK; low < last;) {
      let end = Math.min(last, low + STEP);
      if (this.ask(end) !== offset) {
        while (end - low > 1) {
          const middle = Math.floor((low + end) / 2);
          if (this.ask(middle) === offset) low = middle;
          else end = middle;
        }
        stretches.push({ offset, end });
        offset = this.ask(end);
      }
      low = end;
    }
    return [...stretches, { offset, end: block === LAST_BLOCK ? Infinity : last }];
  }

  private ask(moment: number): number {
    const [, sign, h = 0, m = 0, s = 0] = /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(this.format.format(moment)) ?? [];
    return (sign === undefined || sign === '+' ? 1000 : -1000) * (3600 * Number(h) + 60 * Number(m) + Number(s));
  }
}
