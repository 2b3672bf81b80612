/** What happened in one step, by `type`. Times and durations are in the model's unit. */
export type StepDetail =
  /** A process was created. */
  | { type: 'create' }
  /** An event begins: a process takes a turn, or the handler `label` runs. */
  | { type: 'event'; label: string }
  /** That event is over. */
  | { type: 'done'; label: string }
  /** A notice for the process or handler `label` entered the sequencing set. */
  | { type: 'schedule'; label: string; at: number }
  /** A notice was taken out before its time. */
  | { type: 'cancel'; label: string }
  /** `holding` names the resource of each grant that the process has. */
  | { type: 'hold'; duration: number; holding: string[] }
  | { type: 'passivate' }
  /** The process began to wait on a resource, store, signal, condition or process. */
  | { type: 'wait'; on: string }
  | { type: 'timeout'; on: string }
  /** The process found the line too long, and did not join it. */
  | { type: 'balk'; on: string }
  | { type: 'interrupt' | 'kill'; target: string }
  /** The process ended. */
  | { type: 'end' }
  | { type: 'acquire' | 'release' | 'preempt'; on: string; units: number; inUse: number }
  | { type: 'capacity'; on: string; capacity: number }
  /** An outage began or ended. `down` units are now out of service, and `open` are not. */
  | { type: 'down'; on: string; down: number; open: number }
  /** `amount` is a count of items for a store or a queue; `level` is what is left for others. */
  | { type: 'put' | 'get'; on: string; amount: number; level: number }
  /** A signal was fired or a state was set. */
  | { type: 'fire' | 'set'; on: string; value: string };

/** One scheduling or resource step, as `sim.observe` reports it. It is plain data. */
export type Step = StepDetail & {
  time: number;
  /** The name of the process that the step belongs to; `undefined` in a handler or in `enter`. */
  process: string | undefined;
  /** That process's number, counted from 1 in order of creation. Unlike a name it is unique. */
  processId: number | undefined;
};

/** A short text for an entity: its `name` or `id` if it has one. */
export function describe(entity: unknown): string {
  if (typeof entity !== 'object' || entity === null) return String(entity);
  const { name, id } = entity as { name?: unknown; id?: unknown };
  const label = name ?? id;
  if (typeof label === 'string' || typeof label === 'number') return String(label);
  try {
    const json = JSON.stringify(entity);
    return json.length > 60 ? `${json.slice(0, 59)}…` : json;
  } catch {
    return '[object]';
  }
}
