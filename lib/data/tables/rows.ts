// From the cells of a table to typed rows.
import { TYPES, type Wanted } from './columns';
import type { Column, RefuseCell, Values } from './conventions';
import { dateCells } from './date-cells';
import { noteUnit } from './default-unit';
import type { Grid } from './grid';
import { marksMissing } from './missing';
import { momentsOf } from './moments';
import { readColumns } from './readings';
import type { Refuse } from './table-error';
import type { TableOptions } from './table-options';

interface Field extends Wanted, Column {
  /** The cells that a sheet stores as numbers. */
  numbers: Values;
}

function withoutTotals(grid: Grid, { totals }: TableOptions, refuse: Refuse): Grid {
  const found = grid.totals?.finish();
  if (!found?.size) return grid;
  if (totals === undefined) {
    const [row] = found;
    const subject = row === grid.lines.length - 1 ? 'the last row' : 'this row';
    const advice = "Give { totals: 'skip' } to leave such rows out, or 'keep' if they are data.";
    throw refuse(`${subject} is a total or an average of the others. ${advice}`, grid.lines[row]);
  }
  const rest = <T>(list: T[]): T[] => list.filter((_, row) => !found.has(row));
  return {
    ...grid,
    lines: rest(grid.lines),
    columns: grid.columns.map((cells) => cells && rest(cells)),
    numbers: grid.numbers?.map(rest),
  };
}

/** Leaves in `cells` only what has to be read from its spelling. */
function clearCells(field: Field, refuse: RefuseCell): void {
  const { cells, type, optional, numbers } = field;
  const advice = `If it may be, give the type as '${field.isClock ? 'date' : type}?'.`;
  cells.forEach((cell, row) => {
    const isAtEdge = row === 0 || row === cells.length - 1;
    if (cell === '' && !optional) throw refuse(field, row, `is empty. ${advice}`, isAtEdge);
    if (type !== 'text' && marksMissing(cell)) {
      if (!optional) throw refuse(field, row, `is not a ${type}, but missing. ${advice}`, isAtEdge);
      cells[row] = '';
    } else if (numbers[row] !== undefined) cells[row] = '';
  });
}

/** For the rows that a reader gave, the line of the file that each came from. */
export const lineNumbers = new WeakMap<object, readonly number[]>();

export function rowsOf(
  whole: Grid,
  wanted: Wanted[],
  options: TableOptions,
  refuse: Refuse,
): Record<string, unknown>[] {
  noteUnit(wanted, options);
  const { lines, columns, numbers, delimiter } = withoutTotals(whole, options, refuse);
  const refuseCell: RefuseCell = ({ header, cells }, row, problem, mayBeNoData) => {
    const skipped = [...(options.skipLines ?? []), lines[row]].join(', ');
    const advice = mayBeNoData ? ` If the row is not data, leave it out with { skipLines: [${skipped}] }.` : '';
    return refuse(problem + advice, lines[row], { column: header, value: cells[row] });
  };
  const all = wanted.map((each, i): Field => ({ ...each, cells: columns[i] ?? [], numbers: numbers?.[i] ?? [] }));
  for (const field of all) clearCells(field, refuseCell);
  const fields = all.filter(({ isClock }) => !isClock);
  for (const field of fields.filter(({ type }) => type === 'date')) {
    const times = all.find(({ key, isClock }) => isClock && key === field.key);
    field.cells = dateCells(field, times, options, refuseCell);
  }

  const blank = Object.fromEntries(fields.map(({ key }): [string, unknown] => [key, undefined]));
  const rows = lines.map(() => ({ ...blank }));
  for (const type of TYPES) {
    const group = fields.filter((field) => field.type === type);
    if (type === 'text') {
      for (const { key, cells } of group) cells.forEach((cell, row) => (rows[row][key] = cell || undefined));
      continue;
    }
    readColumns(type, group, { ...options, delimiter }, refuseCell).forEach((read, i) => {
      const field = group[i];
      const values = type === 'date' ? momentsOf(field, read, options, refuseCell) : read;
      values.forEach((spelled, row) => {
        const value = spelled ?? field.numbers[row];
        if (value === undefined) return;
        rows[row][field.key] = type === 'date' ? new Date(value) : type === 'boolean' ? value === 1 : value;
      });
    });
  }
  lineNumbers.set(rows, lines);
  return rows;
}
