// What a run hands over beside its metrics, so that runs can be pooled and judged together.
import type { Executive } from '../../core/kernel/executive';
import { OwnSeeds } from '../../modelling/random/own-seeds';
import { Streams } from '../../modelling/random/streams';
import { isDemand } from '../../modelling/resources/servers/demand';
import type { Supply } from '../../modelling/resources/servers/pool';
import { LINES, percentilesAmong } from '../../modelling/simulation/catalogue';
import type { Reading } from '../../modelling/simulation/metrics';
import { quartersOf } from '../../modelling/statistics/quarters';
import { Registry } from '../../modelling/statistics/registry';
import { type Cell, Sketch } from '../../modelling/statistics/sketch';
import { type SlotGrid, gridOf } from '../../modelling/statistics/slots';

/** Those who were still waiting for a resource or a team at the end, beside those who had been served. */
export interface Backlog {
  left: number;
  /** How long those who are left have waited so far, in all. */
  waitedSoFar: number;
  served: number;
  waitOfServed: number;
  /** The mean length of the line over the run. A run that was stored without it counts as 0. */
  usual?: number;
}

export interface Raw {
  /** Whether any random number could have been drawn. */
  random: boolean;
  /** The sketch of each tally: the least value, the greatest and the count of each cell, one after another. */
  cells: [name: string, cells: number[]][];
  /** The same for each level, with times for counts. Runs that were stored before levels had percentiles lack it. */
  levels?: Raw['cells'];
  /** The measures that have the name of a percentile, if there are any. */
  measures?: string[];
  ratios: [name: string, numerator: number, denominator: number][];
  /** With `slots`, each also has the starts of the slots in which its waits began. */
  backlogs: [name: string, Backlog, slots?: number[]][];
  /** The mean of each line in each quarter of the run. Lines that stayed short are left out. */
  quarters: [name: string, means: number[]][];
}

/** A level with more different values is pooled only to the grain of the sketch, which keeps runs and pools small. */
export const MOST_POOLED_VALUES = 4096;

function bounded(cells: Cell[]): Cell[] {
  if (cells.length <= MOST_POOLED_VALUES) return cells;
  const sketch = new Sketch();
  for (const [low, high, time] of cells) for (const x of [low, high]) sketch.add(x, time / 2);
  return sketch.cells();
}

function flatten(cells: Cell[]): number[] {
  const flat: number[] = [];
  // JSON has no negative zero.
  for (const [low, high, count] of cells) flat.push(low + 0, high + 0, count);
  return flat;
}

function backlogsOf({ waits, now }: Executive, grid: SlotGrid | null): Raw['backlogs'] {
  const slots = new Map<Supply, Set<number>>();
  const backlogs = new Map<Supply, Backlog>();
  for (const wait of waits.filter(isDemand)) {
    for (const supply of new Set(wait.needs.map((need) => need.supply))) {
      // A job that a breakdown has paused is as good as in service.
      if (wait.job && wait.job.began < wait.since && supply.down.value > 0) continue;
      const { wait: waits, waiting } = supply.line.statistics!;
      const ofRun = { served: waits.count, waitOfServed: waits.sum, usual: waiting.mean || 0 };
      const backlog = backlogs.get(supply) ?? { left: 0, waitedSoFar: 0, ...ofRun };
      backlog.left++;
      backlog.waitedSoFar += now - wait.since;
      backlogs.set(supply, backlog);
      if (grid) slots.set(supply, (slots.get(supply) ?? new Set<number>()).add(grid.startOf(grid.indexAt(wait.since))));
    }
  }
  return [...backlogs].map(([supply, backlog]) =>
    grid ? [supply.registration.label, backlog, [...slots.get(supply)!]] : [supply.registration.label, backlog],
  );
}

export function rawOf(executive: Executive, readings: Reading[]): Raw {
  const slots = gridOf(executive.local(Registry));
  const random = executive.local(Streams).isUsed || executive.local(OwnSeeds).found !== undefined;
  const levels: Raw['cells'] = [];
  const raw: Raw = { random, cells: [], levels, ratios: [], backlogs: backlogsOf(executive, slots), quarters: [] };
  const lines = new Set<string>();
  // Rounding a slot's start is slow, and every collector has the same slots.
  const suffixes: string[] = [];
  const suffixOf = (index: number): string => (suffixes[index] ??= `@${slots!.startOf(index)}`);
  for (const [name, entry, [, whole], bySlot] of readings) {
    if (entry.kind === 'object') {
      for (const part of LINES) lines.add(`${name}.${part}`);
    } else if (entry.kind === 'tally') {
      raw.cells.push([name, flatten(whole!)]);
      for (const [index, [, cells]] of bySlot) raw.cells.push([name + suffixOf(index), flatten(cells!)]);
    } else if (entry.kind === 'level') {
      levels.push([name, flatten(bounded(whole!))]);
      for (const [index, [, cells]] of bySlot) levels.push([name + suffixOf(index), flatten(bounded(cells!))]);
      const quarters = lines.has(name) && entry.level.max > 1 ? quartersOf(entry.level) : [];
      if (quarters.length > 0) raw.quarters.push([name, quarters]);
    } else if (entry.kind === 'measure') {
      if (entry.parts) raw.ratios.push([name, ...entry.parts()]);
      if (percentilesAmong([name]).length > 0) (raw.measures ??= []).push(name);
    }
  }
  return raw;
}
