// What passivate fit is given, and what each kind of fit hands back.
import type { TimeUnit } from '../../core/base/units';
import type { Summary } from '../../data/fit/summary';
import type { Markup } from '../../views/report/markup';
import type { ColumnRequest } from './read-column';

export interface FitFlags extends ColumnRequest {
  /** It has no default here, because giving it also says that plain numbers are times. */
  unit?: TimeUnit;
  counts?: boolean;
  width?: number;
  period?: number;
  start?: string;
  end?: string;
  json?: string;
  html?: string;
}

export interface Findings {
  result: { warnings: string[] };
  summary: Summary;
  plots: () => Markup[];
}

export function refuseFlags(flags: FitFlags, names: (keyof FitFlags)[], why: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given === undefined) return;
  const flag = flags[given] === false ? `no-${given}` : given;
  throw new TypeError(`--${flag} does not apply, because the column "${flags.column}" ${why}.`);
}
