import type { Executive } from '../../../core/kernel/executive';
import type { Process } from '../../../core/kernel/process';
import type { Counter } from '../../statistics/counter';
import type { Level } from '../../statistics/level';
import type { Reported } from '../../statistics/registry';
import type { Tally } from '../../statistics/tally';
import { Line, lineStatistics, namesIn } from '../lines/line';
import { LiveFigure, withLiveFigures } from '../lines/live-figures';
import { Registration } from '../lines/registration';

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

/** What stores and containers share: a line of getters, a line of putters, and a level between them. */
export abstract class Exchange<Part extends 'size' | 'level'> implements Reported {
  readonly registration: Registration;
  readonly getters: Line;
  readonly putters: Line;
  readonly history: Level;
  readonly stats: ExchangeStats & Record<Part, Level>;
  /** Room kept for served calls: for what a putter brings, or for what a getter may yet give back. */
  reserved = 0;
  /** How much there is to be had. */
  abstract readonly level: number;

  constructor(
    readonly executive: Executive,
    readonly kind: 'store' | 'container',
    private readonly part: Part,
    { name, level }: { name?: string; level?: number },
    readonly capacity: number,
  ) {
    const isStore = kind === 'store';
    const registration = (this.registration = new Registration(executive, isStore ? 'Store' : 'Container', name, this));
    this.history = registration.level(part, level);
    const timeouts = registration.counter('timeouts');
    const [gets, puts] = [lineStatistics(registration, timeouts), lineStatistics(registration, timeouts, 'put')];
    this.getters = new Line(registration, gets, isStore ? () => this.level === 0 : null);
    this.putters = new Line(registration, puts);
    const lines = { waiting: gets.waiting, wait: gets.wait, putWaiting: puts.waiting, putWait: puts.wait };
    this.stats = withLiveFigures(timeouts, { [part]: this.history, ...lines, timeouts: TIMEOUTS }) as this['stats'];
  }

  state(): Record<string, number> {
    const { capacity, getters, putters } = this;
    return { capacity, [this.part]: this.level, waiting: getters.length, putWaiting: putters.length };
  }

  toJSON(): Record<string, number> {
    return this.state();
  }

  sets(): Record<string, string[]> {
    return { '.getters': namesIn(this.getters), '.putters': namesIn(this.putters) };
  }

  /** Lets the getters at what has been put. What is handed straight over never counts towards the level. */
  offer(): void {
    this.getters.examine();
    this.history.record(this.level);
  }

  announce(type: 'put' | 'get', amount: number, process?: Process): void {
    const { executive } = this;
    if (executive.observed) executive.emit({ type, on: this.registration.label, amount, level: this.level }, process);
  }
}
