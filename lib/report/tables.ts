// An experiment's result as files for other programs.
import { unparse } from 'papaparse';
import { writeWhole } from '../data/files';
import { spell } from '../experiment/plan';
import type { ExperimentResult } from '../experiment/result';
import { checkResult } from '../experiment/summary';

const COLUMNS = ['scenario', 'replication', 'metric', 'value'];

/** @internal One row for each scenario, replication and metric, with a column for each parameter. */
export function toCsv(result: ExperimentResult): string {
  checkResult('writeCsv', result);
  const keys = Object.keys(result.scenarios[0].parameters);
  const rows = result.scenarios.flatMap(({ name, parameters, replications, metrics }) => {
    const settings = keys.map((key) => (parameters as Record<string, unknown>)[key]);
    const cells = settings.map((value) => (typeof value === 'object' && value !== null ? spell(value) : value));
    const numbers = Array.from({ length: replications }, (_, i) => result.firstReplication + i);
    return Object.entries(metrics).flatMap(([metric, { values, missing, pooled }]) => {
      if (pooled) return [];
      const absent = new Set(missing);
      return numbers.filter((r) => !absent.has(r)).map((r, i) => [name, ...cells, r, metric, values[i]]);
    });
  });
  const header = [
    COLUMNS[0],
    ...keys.map((key) => (COLUMNS.includes(key) ? `parameter.${key}` : key)),
    ...COLUMNS.slice(1),
  ];
  // Papa's own pattern lets a formula through if it has a line break in it. Numbers are not strings, so -1 stays -1.
  const csv = unparse([header, ...rows], { escapeFormulae: /^\s*[=+\-@]|^[\t\r]/, newline: '\n' });
  // Without a mark Excel reads other text as a legacy code page. Plain ASCII is better off without one.
  return `${/\P{ASCII}/u.test(csv) ? '\ufeff' : ''}${csv}\n`;
}

/** @internal */
export function toJson(result: ExperimentResult): string {
  checkResult('writeJson', result);
  return `${JSON.stringify(result)}\n`;
}

/** Writes tidy rows: scenario, the parameters, replication, metric, value. Text never becomes a formula. */
export function writeCsv(path: string, result: ExperimentResult): void {
  writeWhole(path, toCsv(result));
}

/** Writes the whole result, which carries its format version. */
export function writeJson(path: string, result: ExperimentResult): void {
  writeWhole(path, toJson(result));
}
