import { UsageError } from '../../core/kernel/errors';
import type { Executive } from '../../core/kernel/executive';
import type { Level } from './level';
import type { SlotGrid } from './slots';
import type { Tally } from './tally';

/** The option that puts a collector, queue, resource, store or container in the report. */
export interface Named {
  /** Unique in the simulation. An object with no name is left out of reports, and is not retained. */
  name?: string;
}

/** What a name stands for in a report. A `ratio` is a figure that reads best as a percentage. */
export type Entry =
  | { kind: 'tally'; tally: Tally }
  | { kind: 'level'; level: Level }
  | { kind: 'count' | 'ratio' | 'measure'; read(): number; bySlot?(): [number, number][]; parts?(): [number, number] }
  | { kind: 'object'; object: Reported };

/** A queue, resource, store or container, as reports and snapshots see it. */
export interface Reported {
  readonly kind: 'resource' | 'team' | 'store' | 'container' | 'queue';
  /** How things stand now, such as `{ inUse: 2, waiting: 5 }`. */
  state(): Record<string, number>;
  /** Its members as text, by the suffix that the set's name takes. Those of a resource or a team come from `setsOf`. */
  sets?(): Record<string, string[]>;
  /** Those that are reported only once the object has used what they are about, by the last part of their names. */
  optionalStatistics?(): [string, Entry][];
}

export const TALLY_FIGURES = ['count', 'sum', 'mean', 'variance', 'sd', 'min', 'max'] as const;
export const PERCENTILES = [50, 90, 95, 99] as const;
export const LEVEL_FIGURES = ['value', 'mean', 'area', 'min', 'max'] as const;

/** What follows the name of a tally or a level in the names that it takes. A level's percentiles give way instead. */
export const SUFFIXES = { tally: [...TALLY_FIGURES, ...PERCENTILES.map((p) => `p${p}`)], level: LEVEL_FIGURES };

function suffixesOf(entry: Entry | undefined): readonly string[] {
  return SUFFIXES[entry?.kind as keyof typeof SUFFIXES] ?? [];
}

/**
 * The named statistics of one simulation. Unnamed collectors are not held, so a reset cannot visit
 * them: it only counts up `resets`, and each collector catches up when it is next touched.
 */
export class Registry {
  /** Reasons to doubt the figures. They name no time or process, so that they read the same in every replication. */
  readonly warnings = new Set<string>();
  /** Those that hold only from some time on. */
  readonly laterWarnings = new Map<string, number>();
  resets = 0;
  /** When observation began. */
  since: number;
  /** Made by `gridOf`, when a collector first needs it. */
  slots: SlotGrid | null = null;
  /** It is called just before a reset, and what it returns just after. */
  declare onReset?: () => () => void;
  private readonly entries = new Map<string, Entry>();
  private readonly reserved = new Set<string>();
  private readonly unnamed = new Map<string, number>();

  constructor(readonly executive: Executive) {
    this.since = executive.settings.start;
  }

  /** Everything that is reported. An optional statistic gives way to a collector of the model's own with its name. */
  all(): [string, Entry][] {
    const all = [...this.entries];
    for (const [name, entry] of this.entries) {
      for (const [part, optional] of (entry.kind === 'object' && entry.object.optionalStatistics?.()) || []) {
        if (this.clashOf(`${name}.${part}`, optional) === undefined) all.push([`${name}.${part}`, optional]);
      }
    }
    return all;
  }

  /** Keeps a name from being used again, without an entry. */
  reserve(name: string): void {
    if (this.has(name)) throw taken(name);
    this.reserved.add(name);
  }

  add(name: string, entry: Entry): void {
    const clash = this.clashOf(name, entry);
    if (clash !== undefined) throw taken(clash);
    this.entries.set(name, entry);
  }

  /** What an unnamed object is called in messages and traces. */
  nickname(type: string): string {
    const count = (this.unnamed.get(type) ?? 0) + 1;
    this.unnamed.set(type, count);
    return `${type}#${count}`;
  }

  reset(): void {
    const afterwards = this.onReset?.();
    this.resets++;
    this.since = this.executive.now;
    afterwards?.();
  }

  has(name: string): boolean {
    if (this.entries.has(name) || this.reserved.has(name)) return true;
    const dot = name.lastIndexOf('.');
    return dot >= 0 && suffixesOf(this.entries.get(name.slice(0, dot))).includes(name.slice(dot + 1));
  }

  private clashOf(name: string, entry: Entry): string | undefined {
    return [name, ...suffixesOf(entry).map((suffix) => `${name}.${suffix}`)].find((each) => this.has(each));
  }
}

function taken(name: string): UsageError {
  return new UsageError(`The name "${name}" is already in use in this simulation. Give each object its own name.`);
}
