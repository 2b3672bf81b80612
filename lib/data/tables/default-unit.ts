// A table gives its times in seconds unless it is told otherwise, and a saved fit has a unit. The model may count in another.
import type { TimeUnit } from '../../core/base/units';
import { context } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { Registry } from '../../modelling/statistics/registry';
import type { TableOptions } from './table-options';

/** The unit of a saved fit, or a table's default of seconds. */
type UnitRead = TimeUnit | 'default';

/** What has been read outside every simulation. */
export const unitsReadOutside = new Set<UnitRead>();

export function warnOfUnit(executive: Executive, read: UnitRead): void {
  const { unit } = executive.settings;
  if (unit === undefined || unit === (read === 'default' ? 'second' : read)) return;
  executive
    .local(Registry)
    .warnings.add(
      read === 'default'
        ? `A table's times or durations were read with no unit, so a cell such as 0:05:00 gave seconds, but the model counts in ${unit}s.` +
            ` Give { unit: '${unit}' } after the columns, or { unit: 'second' } if that is meant.`
        : `A saved fit was read in ${read}s, but the model counts in ${unit}s. Fit it again with --unit ${unit}, and read it with { unit: '${unit}' }.`,
    );
}

export function noteUnitRead(read: UnitRead): void {
  const running = context.executive ?? context.reader;
  if (running) warnOfUnit(running, read);
  else unitsReadOutside.add(read);
}

export function noteUnit(columns: readonly { type: string }[], { unit }: TableOptions): void {
  if (unit !== undefined || !columns.some(({ type }) => type === 'time' || type === 'duration')) return;
  noteUnitRead('default');
}
