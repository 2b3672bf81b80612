// What was observed in the real system, and which of a model's metrics it is about.
import * as check from '../../core/base/check';
import { plural, some } from '../../core/base/text';
import { UnknownMetric } from '../run/unknown-metric';

/**
 * One value of a metric for each real period that is as long as a run: a list for each metric, or a row for each
 * period. Rows may have other columns, such as a date. A period without a value has `undefined` or `null`.
 */
export type Observed = Readonly<Record<string, readonly (number | undefined | null)[]>> | readonly object[];

export interface RealRecord {
  /** Each gives its values, or throws. One that is no metric is never asked. */
  columns: Map<string, () => number[]>;
  /** Whether every column is meant to be a metric. */
  isAllMetrics: boolean;
  periods: number;
}

function numbersOf(cells: readonly unknown[], place: (i: number) => string): number[] {
  return cells.flatMap((cell, i) => (cell === undefined || cell === null ? [] : check.finite(place(i), cell)));
}

export function recordOf(observed: Observed): RealRecord {
  if (typeof observed !== 'object' || observed === null || Object.keys(observed).length === 0)
    throw check.wrongType(
      'validate: observed',
      "values by metric, such as { 'desk.wait.mean': [3.1, 4] }, or rows",
      observed,
    );
  const columns: RealRecord['columns'] = new Map();
  if (Array.isArray(observed)) {
    const rows = observed.map((row: unknown, i) => {
      if (typeof row === 'object' && row !== null) return new Map(Object.entries(row));
      throw check.wrongType(`validate: observed[${i}]`, "a row, such as { 'desk.wait.mean': 3.1 }", row);
    });
    for (const name of new Set(rows.flatMap((row) => [...row.keys()])))
      columns.set(name, () =>
        numbersOf(
          rows.map((row) => row.get(name) as unknown),
          (i) => `validate: observed[${i}]['${name}']`,
        ),
      );
    return { columns, isAllMetrics: false, periods: rows.length };
  }
  let periods = 0;
  for (const [name, cells] of Object.entries(observed as Record<string, unknown[]>)) {
    check.list(`validate: observed['${name}']`, cells);
    const values = requireEnough(
      name,
      numbersOf(cells, (i) => `validate: observed['${name}'][${i}]`),
    );
    columns.set(name, () => values);
    periods = Math.max(periods, values.length);
  }
  return { columns, isAllMetrics: true, periods };
}

export function requireEnough(name: string, values: number[]): number[] {
  if (values.length >= 2) return values;
  throw new RangeError(
    `The record has ${plural(values.length, 'value')} of ${name}. It takes two periods or more to see how much they vary.`,
  );
}

/** The columns that are metrics, whatever their case, each with its metric; and what is to be said of the others. It throws if a metric is wanted and not there. */
export function match(
  { columns, isAllMetrics }: RealRecord,
  known: string[],
  isFinal: boolean,
): { names: [name: string, metric: string][]; others: [name: string, why: UnknownMetric][] } {
  const all = new Set(known);
  const metricOf = (name: string): string | undefined => {
    const alike = all.has(name) ? [name] : known.filter((each) => each.toLowerCase() === name.toLowerCase());
    return alike.length === 1 ? alike[0] : undefined;
  };
  const found = [...columns.keys()].map((name): [string, string | undefined] => [name, metricOf(name)]);
  const names = found.filter((each): each is [string, string] => each[1] !== undefined);
  const others = found
    .filter(([, metric]) => metric === undefined)
    .map(([name]): [string, UnknownMetric] => [name, new UnknownMetric(name, known)]);
  const slip = others.find(([, { isSlip }]) => isSlip);
  const wrong = slip ?? (isFinal ? others[0] : undefined);
  if (wrong && (isAllMetrics || (slip && names.length === 0))) throw wrong[1];
  if (isFinal && names.length === 0) {
    const headers = some(others.map(([name]) => `"${name}"`));
    throw new RangeError(
      `No column of the record is a metric: it has ${headers}. Name each column after the metric that it records. ${others.at(-1)?.[1].message ?? ''}`,
    );
  }
  return { names, others };
}
