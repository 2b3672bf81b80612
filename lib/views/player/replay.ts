// What a recording says of any one frame.
import * as check from '../../core/base/check';
import type { Counts, EntityState, PlaceTrack, Recording } from '../watch/recording';

/** An entity as it stands in a frame. `change` is the place of that state in its track. */
export interface Presence {
  entity: number;
  change: number;
  state: EntityState;
}

export function checkRecording(call: string, recording: Recording): void {
  if (recording?.format !== 'passivate-recording')
    throw check.wrongType(`${call}: recording`, 'the result of record', recording);
  const { version } = recording;
  if (version !== 1)
    throw check.badNumber(`${call}: the version of the recording`, '1 for this release of passivate', version);
}

/** The place of the last row that begins with at most `limit`, or -1. */
export function lastUpTo(rows: readonly (readonly number[])[], limit: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function timeOf({ frames }: Recording, frame: number): number {
  return frames[frame][0];
}

/** All zero before the place has been made. */
export function countsAt({ places }: Recording, place: number, frame: number): Counts {
  const { changes } = places[place];
  return changes[lastUpTo(changes, frame)] ?? [frame, 0, 0, 0, 0];
}

/** The most that a place has of something in the window. */
export function peakOf({ changes }: PlaceTrack, read: (counts: Counts) => number): number {
  return changes.reduce((most, counts) => Math.max(most, read(counts)), 0);
}

export function hasUnits({ kind }: PlaceTrack): boolean {
  return kind === 'resource' || kind === 'team';
}

/** Those that are alive, and those that have ended since the frame `since`. */
export function presentAt({ entities, states }: Recording, frame: number, since = frame): Presence[] {
  const present: Presence[] = [];
  for (let entity = 0; entity < entities.length && entities[entity].changes[0][0] <= frame; entity++) {
    const { changes } = entities[entity];
    const change = lastUpTo(changes, frame);
    const state = states[changes[change][1]];
    if (state.doing !== 'ended' || changes[change][0] > since) present.push({ entity, change, state });
  }
  return present;
}

/** The notices that were kept, in the order in which they will run. */
export function pendingAt(recording: Recording, frame: number): { time: number; label: string }[] {
  return recording.notices
    .filter(([, added, removed]) => added <= frame && (removed < 0 || removed > frame))
    .map(([label, , removed, at]) => ({
      label: recording.labels[label],
      time: at ?? timeOf(recording, removed),
      turn: at === undefined ? removed : Infinity,
    }))
    .sort((a, b) => a.time - b.time || a.turn - b.turn || 0);
}
