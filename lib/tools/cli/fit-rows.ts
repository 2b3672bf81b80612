// The rows that --where and --case of passivate fit keep.
import { plural } from '../../core/base/text';
import { checkConditions, conditionsOf, testOf } from './fit-conditions';
import type { FitFlags } from './fit-flags';
import { type Log, type Row, cellsOf } from './fit-log';

/** Logs are seldom in order, so the first event is the earliest. */
function firstEvents(rows: Row[], idOf: (row: Row) => string): Row[] {
  const firsts = new Map<string, Row>();
  const timeOf = ({ value = Infinity }: Row): number => Number(value);
  for (const row of rows) {
    const id = idOf(row);
    const known = firsts.get(id);
    if (id !== '' && (!known || timeOf(row) < timeOf(known))) firsts.set(id, row);
  }
  return [...firsts.values()];
}

export function chosenRows(log: Log, flags: FitFlags): { rows: Row[]; warnings: string[] } {
  const conditions = conditionsOf('where', flags.where);
  const warnings = checkConditions('where', conditions, log.rows, cellsOf);
  const rows = log.rows.filter(testOf(conditions, cellsOf));
  if (rows.length === 0) throw new RangeError('No row meets every --where.');
  if (flags.case === undefined) return { rows, warnings };
  const idOf = cellsOf(flags.case);
  const unnamed = rows.filter((row) => idOf(row) === '').length;
  if (unnamed > 0) warnings.push(`${plural(unnamed, 'row is', 'rows are')} left out, with nothing in "${flags.case}".`);
  return { rows: firstEvents(rows, idOf), warnings };
}
