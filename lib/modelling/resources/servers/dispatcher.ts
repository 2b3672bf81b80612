import type { Entry } from '../../../core/base/linked-list';
import { shortLived } from '../../../core/base/short-lived';
import type { Executive } from '../../../core/kernel/executive';
import { Place } from '../../../core/kernel/sequencing-set';
import { addHandler } from '../../../core/scheduling/handlers';
import { Lines, type Request, isAhead } from '../lines/line';
import type { Pool, Supply } from './pool';

/** Where the dispatcher has got to in one line. */
interface Cursor {
  readonly supply: Supply;
  entry: Entry<Request> | null;
}

/**
 * Serves the lines that compete for the same units, as those of a team and its members do, or that share a request
 * of `acquireAll`. It walks all the lines that may have been affected together, best priority and earliest first.
 */
export class Dispatcher {
  /** Those in whose lines somebody may be able to go on. Nobody can in any other. */
  private readonly stale: Supply[] = [];
  private readonly lines: Lines;
  private changes = 0;

  constructor(executive: Executive) {
    this.lines = executive.local(Lines);
    this.lines.dispatcher = this;
  }

  adopt(supply: Supply): void {
    supply.line.unusual++;
    supply.line.dispatcher ??= () => this.examine(supply);
  }

  /** A new timetable opens `pool`. The caller may give more in this turn, so lines that have a choice stand still until it is over. */
  awaitTurnEnd({ line, supplies, executive, registration }: Pool): void {
    if (line.dispatcher === null || supplies.every((supply) => supply.line.waiters.size === 0)) return;
    this.lines.paused++;
    const move = (): void => this.lines.together(() => this.lines.paused--);
    addHandler(executive, executive.now, Place.Timetable, move, `${registration.label} timetable`);
  }

  /** The units of `supply` have changed, or its line has. */
  private examine(supply: Supply): void {
    this.markAround(supply);
    this.serve();
  }

  /** Marks every line that competes with that of `supply`, since a request in one can hold up those in another. */
  private markAround(supply: Supply): void {
    this.mark(supply);
    if (supply.forEachUsablePool) supply.forEachUsablePool(this.markAll);
    else this.markAll(supply as Pool);
  }

  private readonly markAll = shortLived((pool: Pool): void => {
    for (const supply of pool.supplies) this.mark(supply);
  });

  private mark(supply: Supply): void {
    if (supply.line.waiters.size === 0 || supply.isDry) return;
    this.changes++;
    if (!this.stale.includes(supply)) this.stale.push(supply);
  }

  serve(): void {
    if (this.lines.paused > 0 || this.stale.length === 0) return;
    this.lines.paused++;
    while (this.stale.length > 0) if (!this.serveOne()) this.stale.length = 0;
    this.lines.paused--;
  }

  /** False if nobody could be served, and nothing has changed. */
  private serveOne(): boolean {
    const cursors: Cursor[] = [];
    for (const supply of this.stale) if (!supply.isDry) cursors.push({ supply, entry: supply.line.waiters.first });
    const changes = this.changes;
    for (let best = first(cursors); best !== null; best = first(cursors)) {
      const request = best.entry!.value;
      if (request.line.tryToServe(request)) {
        if (request.holdsUp) this.markAround(best.supply);
        return true;
      }
      if (this.changes !== changes) return true;
      best.entry = request.holdsUp ? null : best.entry!.next;
    }
    return false;
  }
}

function first(cursors: Cursor[]): Cursor | null {
  let best: Cursor | null = null;
  for (const cursor of cursors) {
    if (cursor.entry !== null && (best === null || isAhead(cursor.entry.value, best.entry!.value))) best = cursor;
  }
  return best;
}
