// How entities are told apart: each look is a shape as well as a colour.
import { figure } from '../../core/base/text';
import type { Recording } from '../watch/recording';
import type { Presence } from './replay';

const LOOKS = 6;

export interface Colouring {
  name: string;
  /** What each look stands for. */
  key: string[];
  lookOf(presence: Presence): number;
}

function colouring<T>(
  name: string,
  values: T[],
  words: (value: T) => string,
  valueOf: (presence: Presence) => T,
): Colouring {
  const own = values.length > LOOKS ? values.slice(0, LOOKS - 1) : values;
  return {
    name,
    key: [...own.map(words), ...(own.length < values.length ? ['others'] : [])],
    lookOf: (presence) => (own.includes(valueOf(presence)) ? own.indexOf(valueOf(presence)) : LOOKS - 1),
  };
}

/** By kind, and by priority if those differ. The one that tells more comes first. */
export function colouringsOf({ entities, states }: Recording): Colouring[] {
  const isPlaced = states.map(
    ({ waits, holds, after = -1 }) => waits !== undefined || holds !== undefined || after >= 0,
  );
  const counts = new Map<string, number>();
  for (const { kind, changes } of entities)
    if (changes.some(([, state]) => isPlaced[state])) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const kinds = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
  const priorities = [...new Set(states.flatMap(({ priority = 0 }, i) => (isPlaced[i] ? priority : [])))];
  priorities.sort((a, b) => a - b);
  const named = (priority: number): string => `priority ${figure(priority)}`;
  const byKind = colouring('kind', kinds, String, ({ entity }) => entities[entity].kind);
  const byPriority = colouring('priority', priorities, named, ({ state }) => state.priority ?? 0);
  if (priorities.length < 2) return [byKind];
  return kinds.length > 1 || priorities.length > LOOKS ? [byKind, byPriority] : [byPriority, byKind];
}
