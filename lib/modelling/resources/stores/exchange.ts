// What stores and containers share: a line of getters, a line of putters, and their statistics.
import type { Process } from '../../../core/kernel/process';
import type { Counter } from '../../statistics/counter';
import type { Level } from '../../statistics/level';
import type { Tally } from '../../statistics/tally';
import { Line, lineStatistics, namesIn } from '../lines/line';
import { LiveFigure, withLiveFigures } from '../lines/live-figures';
import type { Registration } from '../lines/registration';

/** What a store or a container records about its two lines. */
export interface ExchangeStats {
  /** Processes waiting to get. */
  readonly waiting: Level;
  /** How long each successful get waited, zeros included. */
  readonly wait: Tally;
  /** Processes waiting to put. */
  readonly putWaiting: Level;
  /** How long each successful put waited, zeros included. */
  readonly putWait: Tally;
  /** Gets and puts that timed out. */
  readonly timeouts: number;
}

const TIMEOUTS = new LiveFigure((counter: Counter) => counter.count);

export class Exchange {
  readonly getters: Line;
  readonly putters: Line;

  constructor(
    readonly registration: Registration,
    isEmpty: (() => boolean) | null,
  ) {
    const timeouts = registration.counter('timeouts');
    this.getters = new Line(registration, lineStatistics(registration, timeouts), isEmpty);
    this.putters = new Line(registration, lineStatistics(registration, timeouts, 'put'));
  }

  stats<T extends object>(own: T): T & ExchangeStats {
    const { waiting, wait, timeouts } = this.getters.statistics!;
    const { waiting: putWaiting, wait: putWait } = this.putters.statistics!;
    const fields = { ...own, waiting, wait, putWaiting, putWait, timeouts: TIMEOUTS };
    return withLiveFigures(timeouts, fields) as T & ExchangeStats;
  }

  counts(): Record<string, number> {
    return { waiting: this.getters.requests.size, putWaiting: this.putters.requests.size };
  }

  sets(): Record<string, string[]> {
    return { '.getters': namesIn(this.getters), '.putters': namesIn(this.putters) };
  }

  announce(type: 'put' | 'get', amount: number, level: number, process?: Process): void {
    const { executive, label } = this.registration;
    if (executive.observed) executive.emit({ type, on: label, amount, level }, process);
  }
}
