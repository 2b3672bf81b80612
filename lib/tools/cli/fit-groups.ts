// passivate fit --by
import { figure, some } from '../../core/base/text';
import { messageOf } from '../../core/kernel/errors';
import { EMPTY_GROUP, summarizeGroups } from '../../data/fit/summary';
import type { Findings } from '../../views/report/fit-page';
import { looseForm } from './fit-conditions';
import { type Row, cellsOf } from './fit-log';
import { withFlags } from './fit-wording';

/** More groups than this, with fewer rows than that in each on average, are ids and not kinds. */
const [MANY_GROUPS, FEW_ROWS] = [100, 5];

function grouped<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    (groups.get(key) ?? groups.set(key, []).get(key)!).push(item);
  }
  return groups;
}

/** The list of the groups, and then the findings of each that can be fitted, largest first. */
export function groupFindings(
  rows: Row[],
  by: string,
  name: string,
  analyse: (name: string, rows: Row[]) => Findings,
): Findings[] {
  const groups = [...grouped(rows, cellsOf(by))].sort((a, b) => b[1].length - a[1].length);
  if (groups.length > Math.max(MANY_GROUPS, rows.length / FEW_ROWS)) {
    throw new RangeError(
      `--by makes ${figure(groups.length)} groups of ${figure(rows.length)} rows, too many to fit. Give a column of kinds, since "${by}" looks like one of ids.`,
    );
  }
  const alike = [
    ...grouped(
      groups.map(([group]) => group),
      looseForm,
    ).values(),
  ].filter((names) => names.length > 1);
  const warnings = alike.map(
    (names) =>
      `The groups ${some(names.map((each) => `"${each}"`))} are kept apart. If they are one, spell them alike.`,
  );
  const [fitted, failures]: [Findings[], RangeError[]] = [[], []];
  const results = groups.map(([group, part]): [string, object] => {
    const share = part.length / rows.length;
    try {
      const findings = analyse(`${name}, ${group || EMPTY_GROUP}`, part);
      fitted.push(findings);
      return [group, { share, ...findings.result }];
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      failures.push(error);
      warnings.push(
        `The group "${group}" has no fit. ${withFlags(messageOf(error)).replace(/^./, (first) => first.toUpperCase())}`,
      );
      return [group, { share, warnings: warnings.slice(-1) }];
    }
  });
  if (fitted.length === 0) throw failures[0];
  const summary = summarizeGroups(
    name,
    by,
    groups.map(([group, part]) => [group, part.length]),
  );
  const result = { by, groups: Object.fromEntries(results), warnings };
  return [{ result, summary, plots: () => [] }, ...fitted];
}
