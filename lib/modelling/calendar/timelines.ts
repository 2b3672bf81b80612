// The three kinds of calendar: weekly rows with dates, a series of values, and two calendars together.
import type { Stretch } from '../../core/spelling/zone';
import { type Piece, Timeline } from './timeline';
import { DAY, type Span, Week, constant, edgesAmong, indexBelow, weekOf, withinWeek } from './week';

/** How a simulation's times are read off the clocks. */
export interface LocalTime {
  /** The moment of time 0. */
  readonly epoch: number;
  readonly hasZone: boolean;
  stretchAt(moment: number): Stretch;
}

/** The spans of each day, counted from its midnight. Days are numbered from 1970-01-01, and a week starts on its weekday. */
export interface Days {
  readonly weekly: readonly (readonly Span[])[];
  readonly dated: ReadonlyMap<number, readonly Span[]>;
}

function onDay(spans: readonly Span[], day: number): Span[] {
  return spans.map(({ from, to, value }) => ({ from: from + day * DAY, to: to + day * DAY, value }));
}

export class Rota extends Timeline {
  readonly settled: number;
  readonly hasZone: boolean;
  readonly known = Infinity;
  readonly week: Week;
  /** Each day that has a date, and the next, into which a night runs. */
  private readonly unusual: number[];
  private readonly weeks = new Map<number, Week>();

  constructor(
    readonly days: Days,
    readonly local: LocalTime,
  ) {
    super();
    this.week = weekOf(days.weekly.flatMap(onDay));
    this.unusual = [...new Set([...days.dated.keys()].flatMap((day) => [day, day + 1]))].sort((a, b) => a - b);
    this.settled = ((this.unusual.at(-1) ?? -Infinity) + 2) * DAY - local.epoch;
    this.hasZone = local.hasZone;
  }

  protected findPiece(t: number): Piece {
    const { epoch } = this.local;
    // Every change is at a whole millisecond, and a fraction would be rounded by the size of the epoch.
    const moment = epoch + Math.floor(t);
    const { offset, end } = this.local.stretchAt(moment);
    const day = Math.floor((moment + offset) / DAY);
    const i = indexBelow(this.unusual, day);
    const [week, next] =
      this.unusual[i] === day ? [this.weekAround(day), day + 1] : [this.week, this.unusual[i + 1] ?? Infinity];
    return { week, shift: withinWeek(epoch + offset), end: Math.min(end, next * DAY - offset) - epoch };
  }

  /** One that is right for this day alone. */
  private weekAround(day: number): Week {
    const { weekly, dated } = this.days;
    const spansOn = (each: number): Span[] => onDay(dated.get(each) ?? weekly.at(each % 7)!, each);
    if (!this.weeks.has(day)) this.weeks.set(day, weekOf([day - 1, day].flatMap(spansOn)));
    return this.weeks.get(day)!;
  }
}

export class Series extends Timeline {
  readonly settled: number;
  readonly hasZone = false;
  private readonly times: number[] = [];
  private readonly values: number[] = [];
  private readonly weeks = new Map<number, Week>();

  constructor(
    rows: readonly [time: number, value: number][],
    readonly known: number,
  ) {
    super();
    this.settled = known;
    for (const [time, value] of [...rows, [known, 0]])
      if (value !== this.values.at(-1)) this.values[this.times.push(time) - 1] = value;
  }

  protected findPiece(t: number): Piece {
    const i = indexBelow(this.times, t);
    const value = this.values[i] ?? 0;
    if (!this.weeks.has(value)) this.weeks.set(value, constant(value));
    return { week: this.weeks.get(value)!, shift: 0, end: this.times[i + 1] ?? Infinity };
  }
}

const CLOSED = constant(0);

export class Intersection extends Timeline {
  readonly settled: number;
  readonly hasZone: boolean;
  readonly known: number;
  private readonly weeks: { a: Week; b: Week; lead: number; both: Week }[] = [];

  constructor(
    private readonly a: Timeline,
    private readonly b: Timeline,
  ) {
    super();
    this.known = Math.min(a.known, b.known);
    this.settled = Math.min(this.known, Math.max(a.settled, b.settled));
    this.hasZone = a.hasZone || b.hasZone;
  }

  protected findPiece(t: number): Piece {
    const [a, b] = [this.a.pieceAt(t), this.b.pieceAt(t)];
    const closed = [a, b].find(({ week }) => !week.isEverOpen);
    if (closed) return { ...closed, week: CLOSED };
    const week = b.week.values.every(Boolean) ? a.week : this.bothOf(a.week, b.week, b.shift - a.shift);
    return { week, shift: a.shift, end: Math.min(a.end, b.end) };
  }

  private bothOf(a: Week, b: Week, lead: number): Week {
    const { weeks } = this;
    const known = weeks.find((each) => each.a === a && each.b === b && each.lead === lead)?.both;
    if (known) return known;
    const edges = edgesAmong([...a.edges, ...b.edges.map((edge) => edge - lead)]);
    const both = new Week(edges, (edge) => (b.valueAt(edge + lead) > 0 ? a.valueAt(edge) : 0));
    // The few that come back are those of ordinary weeks.
    weeks.length = Math.min(16, weeks.unshift({ a, b, lead, both }));
    return both;
  }
}
