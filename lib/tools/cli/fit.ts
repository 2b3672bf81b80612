// passivate fit
import { basename, resolve } from 'node:path';
import { requireWritable, writeWhole } from '../../data/tables/files';
import { formatSummary } from '../../data/fit/summary';
import { type Findings, fitPage } from '../../views/report/fit-page';
import { STORED_FIT } from '../../data/fit/stored';
import { arrivalFitter } from './fit-arrivals';
import { type Column, columnOf } from './read-column';
import { distributionFindings } from './fit-distribution';
import { type FitFlags, checkFlags } from './fit-flags';
import { groupFindings } from './fit-groups';
import { readLog } from './fit-log';
import { chosenRows } from './fit-rows';
import { throwWithFlags, withFlags } from './fit-wording';
import type { Terminal } from './terminal';

/** The findings of the whole log, and then those of any groups. */
async function findingsOf(file: string, flags: FitFlags): Promise<Findings[]> {
  try {
    checkFlags(flags);
    const log = await readLog(file, flags);
    const { rows, warnings } = chosenRows(log, flags);
    const whole = columnOf(log, rows, flags);
    const areArrivals = whole.type === 'date' || whole.type === 'time';
    const fitter = areArrivals ? arrivalFitter(whole, flags) : (each: Column) => distributionFindings(each, flags);
    const analyse = (column: Column): Findings => {
      const findings = fitter(column);
      findings.result.warnings = [...column.warnings, ...findings.result.warnings.map(withFlags)];
      return findings;
    };
    const all =
      flags.by === undefined
        ? [analyse(whole)]
        : groupFindings(rows, flags.by, whole.name, (name, part) =>
            analyse({ ...whole, name, ...whole.valuesOf(part) }),
          );
    all[0].result.warnings.unshift(...warnings, ...whole.doubts);
    return all;
  } catch (error) {
    return throwWithFlags(error);
  }
}

export async function fitColumn(
  file: string,
  flags: FitFlags,
  { print, log }: Pick<Terminal, 'print' | 'log'>,
): Promise<void> {
  const { json, html } = flags;
  if (json !== undefined && json === html)
    throw new TypeError('--json and --html cannot both be written to one place.');
  for (const path of [json, html]) {
    if (path === undefined || path === '-') continue;
    if (resolve(path) === resolve(file)) throw new TypeError(`${path} is the table itself. Write to another file.`);
    requireWritable(path);
  }
  const all = await findingsOf(file, flags);

  const text = all.map(({ summary, result }) => formatSummary(summary, result.warnings)).join('\n\n\n');
  if (json === '-' || html === '-') log(text);
  else print(`${text}\n`);
  const write = (path: string, content: string): void => (path === '-' ? print(content) : writeWhole(path, content));
  const stored = { ...STORED_FIT, ...all[0].result };
  if (json !== undefined) write(json, `${JSON.stringify(stored, null, 2)}\n`);
  if (html !== undefined) write(html, fitPage(basename(file), all));
}
