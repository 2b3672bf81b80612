// A table gives its times in seconds unless it is told otherwise, which is wrong for a model that counts in anything else.
import { context } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { Registry } from '../../modelling/statistics/registry';
import type { TableOptions } from './table-options';

/** How many tables have been read in seconds by default, outside every simulation. */
let readOutside = 0;

export function tablesReadInSeconds(): number {
  return readOutside;
}

export function warnOfSeconds(executive: Executive): void {
  const { unit = 'second' } = executive.settings;
  if (unit === 'second') return;
  executive
    .local(Registry)
    .warnings.add(
      `A table's times or durations were read with no unit, so a cell such as 0:05:00 gave seconds, but the model counts in ${unit}s.` +
        ` Give { unit: '${unit}' } after the columns, or { unit: 'second' } if that is meant.`,
    );
}

export function noteUnit(columns: readonly { type: string }[], { unit }: TableOptions): void {
  if (unit !== undefined || !columns.some(({ type }) => type === 'time' || type === 'duration')) return;
  const running = context.executive ?? context.reader;
  if (running) warnOfSeconds(running);
  else readOutside++;
}
