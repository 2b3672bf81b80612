// The named scenarios of --scenarios, from a table or from JSON.
import { readFileSync } from 'node:fs';
import { messageOf } from '../../core/kernel/errors';
import type { Columns } from '../../data/tables/columns';
import { decode } from '../../data/tables/decode';
import { normalize } from '../../data/tables/headers';
import { lineNumbers } from '../../data/tables/rows';
import { refusalsOf } from '../../data/tables/table-error';
import type { Model } from '../../modelling/simulation/model';
import { hasParts, leavesOf, pathIn } from '../../modelling/simulation/paths';
import { requireInRanges } from '../../modelling/simulation/ranges';
import { checkParameters, defaultOf, entriesOf, withValues } from '../../studies/plan/parameters';
import { parameter } from './arguments';
import type { ReadOptions } from './fit-flags';
import { throwWithFlags } from './fit-wording';
import { headersOf, rowsOf } from './table';

const NAME = 'scenario';

interface Row {
  /** Where it is in the file. */
  place: string;
  name: unknown;
  values(): object;
}

/** What `action` gives. If it throws, the message begins with `place`. */
function at<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new RangeError(`${place}: ${messageOf(error)}`, { cause: error });
  }
}

/** A header is matched as any table's is, so `Mean talk` is `meanTalk`. */
function keyOf({ parameters }: Model<object>, header: string): string {
  const names = new Set([NAME, ...Object.keys(parameters), ...leavesOf(parameters, []).map((path) => path.join('.'))]);
  const alike = [...names].filter((name) => normalize(name) === normalize(header));
  return alike.length === 1 && !pathIn(parameters, header) ? alike[0] : header;
}

async function rowsOfTable(model: Model<object>, file: string, options: ReadOptions): Promise<Row[]> {
  const columns: Columns = { [NAME]: 'text?' };
  const isText = (key: string): boolean => !['number', 'boolean'].includes(typeof defaultOf(model, key));
  const keys = (await headersOf(file, options)).flatMap((header) => {
    const key = keyOf(model, header);
    if (key === NAME) return [];
    const type = at(`${file}, column "${header}"`, () => (isText(key) ? 'text' : typeof defaultOf(model, key)));
    columns[`value ${key}`] = { type: `${type as 'text'}?`, header };
    return key;
  });
  const twice = keys.find((key, i) => keys.indexOf(key) < i);
  if (twice !== undefined) throw new RangeError(`${file} has two columns for ${twice}.`);
  const rows = await rowsOf(file, columns, options);
  return rows.map((row, i) => ({
    place: `${file}, row ${lineNumbers.get(rows)![i]}`,
    name: row[NAME],
    values() {
      const given = keys
        .map((key): [string, unknown] => [key, row[`value ${key}`]])
        .filter(([, cell]) => cell !== undefined);
      return Object.fromEntries(
        given.map(([key, cell]) => [key, isText(key) ? parameter(model, key, cell as string) : cell]),
      );
    },
  }));
}

/** It is a list of rows, or an object with the values of each scenario under its name. */
function rowsOfJson(file: string): Row[] {
  const bytes = at(`${file} cannot be read`, () => readFileSync(file));
  const text = decode(bytes, undefined, refusalsOf(file));
  const all = at(`${file} is not JSON`, () => JSON.parse(text) as unknown);
  if (!hasParts(all)) throw new TypeError(`${file} must have a list of rows, or an object of scenarios by name.`);
  return Object.entries(all).map(([key, row], i) => {
    const place = Array.isArray(all) ? `${file}, row ${i + 1}` : file;
    const own = Object.fromEntries(at(place, () => entriesOf(Array.isArray(all) ? 'a row' : `scenario "${key}"`, row)));
    const { [NAME]: name, ...rest } = own;
    return Array.isArray(all) ? { place, name, values: () => rest } : { place, name: key, values: () => own };
  });
}

/** In the order of the file. `base` are the parameters that each scenario starts from. */
export async function readScenarios(
  model: Model<object>,
  base: object,
  file: string,
  options: ReadOptions,
): Promise<Map<string, object>> {
  const rows = /\.json$/i.test(file) ? rowsOfJson(file) : await rowsOfTable(model, file, options).catch(throwWithFlags);
  if (rows.length === 0) throw new RangeError(`${file} has no scenarios.`);
  const scenarios = new Map<string, object>();
  for (const row of rows) {
    const name = typeof row.name === 'number' ? String(row.name) : row.name;
    if (typeof name !== 'string' || name === '') throw new TypeError(`${row.place}: it needs a name, under "${NAME}".`);
    at(`${row.place}, scenario "${name}"`, () => {
      if (scenarios.has(name)) throw new RangeError('an earlier row has that name too.');
      const values = checkParameters(model, 'a scenario', row.values());
      requireInRanges(model, withValues(model, base, values));
      scenarios.set(name, values);
    });
  }
  return scenarios;
}
