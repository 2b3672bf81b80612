// passivate fit
import { basename, resolve } from 'node:path';
import { requireWritable, writeWhole } from '../../data/tables/files';
import { formatSummary } from '../../data/fit/summary';
import { messageOf } from '../../core/kernel/errors';
import { fitPage } from '../../views/report/fit-page';
import { plural } from '../../core/base/text';
import { arrivalFindings } from './fit-arrivals';
import { distributionFindings } from './fit-distribution';
import type { Findings, FitFlags } from './fit-flags';
import { withFlags } from './fit-wording';
import { readColumn } from './read-column';
import type { Terminal } from './terminal';

async function findingsOf(file: string, flags: FitFlags): Promise<Findings> {
  try {
    const column = await readColumn(file, flags);
    const analyse = column.type === 'date' || column.type === 'time' ? arrivalFindings : distributionFindings;
    const findings = analyse(column, flags);
    const { result } = findings;
    result.warnings = result.warnings.map(withFlags);
    if (column.empty > 0)
      result.warnings.unshift(`${plural(column.empty, 'empty cell is', 'empty cells are')} left out.`);
    return findings;
  } catch (error) {
    throw new Error(withFlags(messageOf(error)), { cause: error });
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
  const { result, summary, plots } = await findingsOf(file, flags);

  const text = formatSummary(summary, result.warnings);
  if (json === '-' || html === '-') log(text);
  else print(`${text}\n`);
  const write = (path: string, content: string): void => (path === '-' ? print(content) : writeWhole(path, content));
  const stored = { format: 'passivate-fit', version: 1, ...result };
  if (json !== undefined) write(json, `${JSON.stringify(stored, null, 2)}\n`);
  if (html !== undefined) write(html, fitPage(basename(file), summary, result.warnings, plots()));
}
