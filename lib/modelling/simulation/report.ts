import type { TimeUnit } from '../../core/base/units';
import { Background } from '../../core/kernel/background';
import type { Executive, Target } from '../../core/kernel/executive';
import { Phase, Process } from '../../core/kernel/process';
import { type Deadlock, searchIn } from '../../core/kernel/blocked';
import type { Bin } from '../statistics/histogram';
import type { Span } from '../statistics/history';
import { Registry } from '../statistics/registry';
import { type Pairs, eachMetric, finite, namingIn, readingsOf } from './metrics';

/** A tally in a report. A figure that has no value is left out. */
export interface TallyReport {
  count: number;
  sum?: number;
  mean?: number;
  variance?: number;
  sd?: number;
  min?: number;
  max?: number;
  p50?: number;
  p90?: number;
  p95?: number;
  p99?: number;
  histogram: Bin[];
}

/** A level in a report. */
export interface LevelReport {
  value: number;
  mean?: number;
  area?: number;
  min: number;
  max: number;
  p50?: number;
  p90?: number;
  p95?: number;
  p99?: number;
  history: Span[];
}

/** How a named resource, team, store, container or queue stands. */
export interface ObjectReport {
  kind: 'resource' | 'team' | 'store' | 'container' | 'queue';
  /** Such as `{ capacity: 2, inUse: 2, waiting: 5 }`. An infinite capacity is left out. */
  state: Record<string, number>;
}

/** The statistics of everything that has a name, as plain JSON data. */
export interface Report {
  /** The version of this format. */
  version: 1;
  /** When the report was made. */
  time: number;
  /** When observation began: the start, or the end of the warm-up. */
  since: number;
  /** Only if the simulation was given one. */
  unit?: TimeUnit;
  events: number;
  /** Every figure by its full name, such as `'teller.wait.mean'`. */
  metrics: Record<string, number>;
  tallies: Record<string, TallyReport>;
  levels: Record<string, LevelReport>;
  /** Counts, utilizations and measures. */
  figures: Record<string, { kind: 'count' | 'ratio' | 'measure'; value: number }>;
  objects: Record<string, ObjectReport>;
  /** How many processes have begun and not ended. */
  unfinished: number;
  /** How many of those are blocked on anything but time, or are passive. */
  waiting: number;
  deadlocks: Deadlock[];
  /** Reasons to doubt the figures, in words. */
  warnings: string[];
}

export function warningsIn(executive: Executive, ofWarmUp = true): string[] {
  const { milestone } = executive;
  const warnings = [...executive.local(Registry).warnings, ...(executive.driver.embedding?.warnings() ?? [])];
  for (const [warning, time] of executive.local(Registry).laterWarnings)
    if (executive.now >= time) warnings.push(warning);
  if (milestone && ofWarmUp)
    warnings.unshift(`The warm-up, to time ${milestone.time}, has not ended: these figures are from it.`);
  if (executive.local(Background).gaveUp) {
    warnings.push(
      'The run was ended because nothing but timetables and breakdowns had happened for a very long time. Give it a time as its until.',
    );
  }
  return warnings;
}

/** A process that has begun, and goes on at its notice whatever else happens. */
function isOnItsWay(target: Target): boolean {
  return target instanceof Process && target.phase !== Phase.New && (target.wait?.served ?? true);
}

const MOST_DEADLOCKS = 10;

export function makeReport(executive: Executive): Report {
  const tallies: Pairs<TallyReport> = [];
  const levels: Pairs<LevelReport> = [];
  const figures: Pairs<Report['figures'][string]> = [];
  const objects: Pairs<ObjectReport> = [];
  const registry = executive.local(Registry);
  const readings = readingsOf(registry);
  const metrics: Pairs<number> = [];
  eachMetric(registry, readings, namingIn(registry), (...metric) => metrics.push(metric));
  for (const [name, entry, [pairs]] of readings) {
    const own = finite(pairs);
    if (entry.kind === 'tally') tallies.push([name, { ...own, histogram: entry.tally.histogram() } as TallyReport]);
    else if (entry.kind === 'level') levels.push([name, { ...own, history: entry.level.history() } as LevelReport]);
    else if (entry.kind === 'object')
      objects.push([name, { kind: entry.object.kind, state: finite(Object.entries(entry.object.state())) }]);
    else if ('' in own) figures.push([name, { kind: entry.kind, value: own[''] }]);
  }

  const { now: time, events, settings, unfinished } = executive;
  const search = searchIn(executive);
  const found = search?.among(executive.waits) ?? [];
  return {
    version: 1,
    time,
    since: registry.since,
    ...(settings.unit && { unit: settings.unit }),
    events,
    metrics: finite(metrics),
    tallies: Object.fromEntries(tallies),
    levels: Object.fromEntries(levels),
    figures: Object.fromEntries(figures),
    objects: Object.fromEntries(objects),
    unfinished,
    waiting: unfinished - executive.set.count(isOnItsWay) - Number(executive.running?.phase === Phase.Active),
    deadlocks: found,
    warnings: [...found.slice(0, MOST_DEADLOCKS).map((each) => search!.warning(each)), ...warningsIn(executive)],
  };
}
