// Tells whoever is loading or running a model which tables it reads, since they are part of the model.
import { createHash } from 'node:crypto';
import { context } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';

interface Listener {
  owner: Executive | null;
  /** There is no digest for a table that was asked for and is not there. */
  hear(path: string, digest: string | undefined): void;
}

const listeners = new Set<Listener>();

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Listens for the tables read in `owner`, or outside every simulation. It gives a function that stops. */
export function listenForTables(owner: Executive | null, hear: Listener['hear']): () => void {
  const listener = { owner, hear };
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function announceTable(path: string, bytes: Uint8Array | undefined): void {
  if (listeners.size === 0) return;
  const running = context.executive ?? context.reader;
  const all = [...listeners];
  const inSimulation = all.filter(({ owner }) => owner !== null && owner === running);
  // Otherwise it is read by a file as it loads, or in the work of an `external`.
  const outside = all.filter(({ owner }) => owner === null || owner.midEvent);
  const digest = bytes && digestOf(bytes);
  for (const listener of inSimulation.length > 0 ? inSimulation : outside) listener.hear(path, digest);
}
