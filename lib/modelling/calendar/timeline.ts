// A calendar is a row of pieces, in each of which it repeats weekly. So a span costs by its pieces, not by its weeks.
import { DAY, WEEK, type Week, indexBelow, withinWeek } from './week';

/** Until `end`, the value at a time `t` from the epoch is that of `week` at `t + shift`. */
export interface Piece {
  readonly week: Week;
  readonly shift: number;
  readonly end: number;
}

export abstract class Timeline {
  /** From here on it only repeats. */
  abstract readonly settled: number;
  /** Whether its clocks may change, so that it takes a year to show all that it does. */
  abstract readonly hasZone: boolean;
  /** Where its data end. After that it is taken as closed. */
  abstract readonly known: number;

  /** The pieces in order, as far as they have been needed, with the start of each and the open time before it. */
  private pieces: Piece[] = [];
  private starts: number[] = [];
  private open: number[] = [];
  private last = { from: NaN, piece: undefined as unknown as Piece };
  /** The step that was last looked up. The next may have the same value. */
  private stepFrom = NaN;
  private stepEnd = NaN;
  private stepValue = NaN;

  protected abstract findPiece(t: number): Piece;

  pieceAt(t: number): Piece {
    if (!(t >= this.last.from && t < this.last.piece.end)) this.last = { from: t, piece: this.findPiece(t) };
    return this.last.piece;
  }

  valueAt(t: number): number {
    if (!(t >= this.stepFrom && t < this.stepEnd)) this.findStep(t);
    return this.stepValue;
  }

  private findStep(t: number): void {
    const { week, shift, end } = this.pieceAt(t);
    const x = withinWeek(t + shift);
    const i = indexBelow(week.edges, x);
    const edge = week.edges.length === 1 ? Infinity : Math.round(t + shift - x) + (week.edges[i + 1] ?? WEEK) - shift;
    this.stepFrom = t;
    this.stepEnd = Math.min(end, edge);
    this.stepValue = week.values[i];
  }

  /** What has not happened by then, from `t` on, never will. */
  horizon(t: number): number {
    return Math.max(t, this.settled) + (this.hasZone ? 400 * DAY : 2 * WEEK);
  }

  /** When the value next differs from that at `t`; `Infinity` for never. */
  changeAfter(t: number): number {
    for (let at = t, value = this.valueAt(t), horizon = this.horizon(t); at <= horizon;) {
      at = this.stepEnd;
      if (at === Infinity || this.valueAt(at) !== value) return at;
    }
    return Infinity;
  }

  /** Every value that it has from `t` on, and perhaps some that a short piece does not get to. */
  valuesFrom(t: number): Set<number> {
    const weeks = new Set<Week>();
    for (let at = t, horizon = this.horizon(t); at <= horizon; at = this.pieceAt(at).end)
      weeks.add(this.pieceAt(at).week);
    return new Set([...weeks].flatMap(({ values }) => values));
  }

  openTime(from: number, to: number): number {
    const before = this.openBefore(from);
    return this.openBefore(to) - before;
  }

  /** The first time by which it has been open for `amount`, which is above 0, since `from`; `Infinity` for never. */
  afterOpen(from: number, amount: number): number {
    const wanted = this.openBefore(from) + amount;
    if (wanted === this.openBefore(from)) return from;
    const { pieces, starts, open } = this;
    for (let { end, week } = pieces.at(-1)!; end < Infinity && open.at(-1)! < wanted; { end, week } = this.extend()) {
      const isOver = end > this.settled && !week.isEverOpen && this.changeAfter(starts.at(-1)!) === Infinity;
      if (isOver) break;
    }
    const i = Math.max(0, indexBelow(open, wanted, true));
    const { week, shift, end } = pieces[i];
    if (!week.isEverOpen) return Infinity;
    return Math.min(end, week.whenOpenFor(week.openBefore(starts[i] + shift) + wanted - open[i]) - shift);
  }

  /** The first time from `from` on at which it is open and stays so for `length`; `Infinity` for never. */
  windowFrom(from: number, length: number): number {
    const horizon = this.horizon(from);
    for (let start = from; start <= horizon;) {
      let end = start;
      const last = this.horizon(start);
      while (this.valueAt(end) > 0) {
        end = this.changeAfter(end);
        if (end - start >= length || end > last) return start;
      }
      start = this.changeAfter(end);
    }
    return Infinity;
  }

  /** From some fixed time on. */
  private openBefore(t: number): number {
    if (!(t >= this.starts[0])) {
      // Going further back than asked keeps a walk backwards from starting afresh at each step.
      const start = Math.floor(t - ((this.starts.at(-1) ?? t) - t));
      [this.pieces, this.starts, this.open] = [[this.pieceAt(start)], [start], [0]];
    }
    while (this.pieces.at(-1)!.end <= t) this.extend();
    return this.openUntil(indexBelow(this.starts, t), t);
  }

  private openUntil(i: number, t: number): number {
    const { week, shift } = this.pieces[i];
    return this.open[i] + (week.openBefore(t + shift) - week.openBefore(this.starts[i] + shift));
  }

  private extend(): Piece {
    const { end } = this.pieces.at(-1)!;
    this.open.push(this.openUntil(this.pieces.length - 1, end));
    this.starts.push(end);
    return this.pieces[this.pieces.push(this.pieceAt(end)) - 1];
  }
}
