import * as check from '../../core/base/check';
import type { Pending, Simulation } from './simulation';
import { columns, moment } from '../../core/base/text';

/** The model just after one event. */
export interface TableRow {
  time: number;
  /** The process or handler that ran. */
  event: string;
  /** The value of each of your columns. */
  values: Record<string, string | number | boolean>;
  /** The future event list. */
  pending: Pending[];
}

/** Options of `new SimulationTable`. */
export interface TableOptions {
  /** A row after every event, or only after the last of each instant. Default `'event'`. */
  per?: 'event' | 'instant';
  /** Recording stops after this many rows. Default 1,000. */
  maxRows?: number;
}

const LISTED_NOTICES = 12;

/** The textbook's simulation table, for any model: the clock, your columns and the future event list. */
export class SimulationTable {
  readonly rows: TableRow[] = [];
  /** Stops recording. */
  readonly stop: () => void;
  private readonly headings: string[];
  private readonly perEvent: boolean;
  private cut = false;

  /** `columns` maps each heading to a function that reads the model. */
  constructor(sim: Simulation, columns: Record<string, () => string | number | boolean>, options: TableOptions = {}) {
    check.options('SimulationTable', options, ['per', 'maxRows']);
    const { per = 'event', maxRows = 1000 } = options;
    this.perEvent = check.oneOf('SimulationTable: per', per, ['event', 'instant']) === 'event';
    check.limit('SimulationTable: maxRows', maxRows, 1);
    const readers = Object.entries(columns);
    for (const [heading, read] of readers) check.callable(`SimulationTable: column ${heading}`, read);
    this.headings = Object.keys(columns);
    this.stop = sim.observe((step) => {
      if (step.type !== 'done') return;
      if (!this.perEvent && this.rows.at(-1)?.time === step.time) this.rows.pop();
      this.cut = this.rows.length >= maxRows;
      if (this.cut) return this.stop();
      const values = Object.fromEntries(readers.map(([heading, read]) => [heading, read()]));
      this.rows.push({ time: step.time, event: step.label, values, pending: sim.pending() });
    });
  }

  /** The table as aligned text. */
  toString(): string {
    const heading = ['Clock', ...(this.perEvent ? ['Event'] : []), ...this.headings, 'Future event list'];
    const body = this.rows.map(({ time, event, values, pending }) => [
      time,
      ...(this.perEvent ? [event] : []),
      ...this.headings.map((each) => values[each]),
      listNotices(pending),
    ]);
    const text = body.map((row) => row.map((cell) => (typeof cell === 'number' ? moment(cell) : String(cell))));
    const lines = columns([heading, ...text], (column) => typeof body[0]?.[column] !== 'number');
    if (this.cut) lines.push(`… stopped at ${this.rows.length} rows; raise maxRows for more.`);
    return lines.join('\n');
  }
}

function listNotices(pending: Pending[]): string {
  const listed = pending.slice(0, LISTED_NOTICES).map(({ label, time }) => `(${label},${moment(time)})`);
  return listed.join(' ') + (pending.length > listed.length ? ` and ${pending.length - listed.length} more` : '');
}
