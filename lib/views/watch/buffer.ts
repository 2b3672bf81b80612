import type { EntityState } from './recording';

const LONGEST_NAME = 60;

export function clipped(name: string): string {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 12)}…${name.slice(-11)}` : name;
}

/** What the tracks of a recording share: the frame being made, the tables of what recurs, and the size so far. */
export class RecordingBuffer {
  /** -1 until the window opens. */
  frame = -1;
  /** About how many bytes it takes in a page. */
  bytes = 0;
  readonly labels: string[] = [];
  readonly states: EntityState[] = [];
  private readonly indices = new Map<string, number>();

  get isOpen(): boolean {
    return this.frame >= 0;
  }

  /** Counts the size of something that is kept. */
  keep<T>(value: T): T {
    const text = JSON.stringify(value);
    this.bytes += 1 + text.length + 5 * (text.match(/[^ -;=-~]/g)?.length ?? 0);
    return value;
  }

  /** Adds a change to a track, in place of one in the same frame. */
  change<T extends [number, ...number[]]>(changes: T[], change: T): void {
    if (changes.at(-1)?.[0] === change[0]) changes[changes.length - 1] = change;
    else changes.push(this.keep(change));
  }

  label(text: string): number {
    return this.indexIn(this.labels, clipped(text));
  }

  state(state: EntityState): number {
    return this.indexIn(this.states, state);
  }

  private indexIn<T>(table: T[], value: T): number {
    const key = JSON.stringify(value);
    if (!this.indices.has(key)) this.indices.set(key, table.push(this.keep(value)) - 1);
    return this.indices.get(key)!;
  }
}
