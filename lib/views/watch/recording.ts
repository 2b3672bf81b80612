// The format of a recording. A frame is the state after one event; frame 0 is the state as the window opens.
// Things refer to each other by their places in these arrays, which keeps a long run small.
import type { TimeUnit } from '../../core/base/units';
import type { Reported } from '../../modelling/statistics/registry';

/** In a flow, where entities come from and where they end. */
export const enum Gate {
  Arrived = -1,
  Done = -2,
  GaveUp = -3,
  CutShort = -4,
}

/** How many have passed each gate since the run began. */
export type Totals = [frame: number, arrived: number, done: number, gaveUp: number, cutShort: number];

/**
 * For a resource or a team, `amount` is the units in use and `other` those that are down. For a store, a
 * container or a queue they are its contents and those waiting to put. A capacity without limit is -1.
 */
export type Counts = [frame: number, waiting: number, amount: number, capacity: number, other: number];

/** A resource, team, store, container or queue. */
export interface PlaceTrack {
  name: string;
  kind: Reported['kind'];
  members: number[];
  changes: Counts[];
}

/** Whether the model gave it a name, or gave one to a member that is drawn in it. Only its label tells. */
export function isNamed(places: readonly PlaceTrack[], place: number): boolean {
  const { name, members } = places[place];
  return !/^(Resource|Team|Store|Container|Queue)#\d+$/.test(name) || members.some((each) => isNamed(places, each));
}

/**
 * Something that happened to an entity in one event, and where. An `acquire` or a `release` is kept only
 * beside others, to tell their order.
 */
export type Incident = [
  what: 'timeout' | 'balk' | 'preempt' | 'interrupt' | 'kill' | 'pass' | 'put' | 'get' | 'acquire' | 'release',
  where: string,
];

/** How an entity stands. */
export interface EntityState {
  doing: 'new' | 'due' | 'hold' | 'passive' | 'wait' | 'ended';
  /** What it is waiting for, if that is not a place. */
  on?: string;
  /** The lines that it is in. */
  waits?: [place: number, isToPut: 0 | 1][];
  /** Whether any one of those lines will do. */
  isEither?: true;
  /** Each unit that it has: what it asked, what serves it, which of that one's units, and how many it has of them in all. */
  holds?: [asked: number, resource: number, unit: number, count: number][];
  priority?: number;
  incidents?: Incident[];
  /** The place that it was last at, while it is at none; or when it has ended, the gate that it left by. */
  after?: number;
}

/** A process, with its branches. */
export interface EntityTrack {
  name: string;
  kind: string;
  /** Whether it had begun before its first change here. */
  isEarlier?: true;
  changes: [frame: number, state: number][];
}

/** `at` is left out if it is the time of the frame that removed it. It is never removed if that is -1. */
export type NoticeTrack = [label: number, added: number, removed: number, at?: number];

/** A stretch of one run, for the player. It is plain data. */
export interface Recording {
  format: 'passivate-recording';
  /** The version of this format. */
  version: 1;
  title: string;
  /** Which run it is, in words. */
  run: string;
  /** The window, in the model's time. */
  from: number;
  to: number;
  /** Whether the window is the whole run. */
  isWhole: boolean;
  /** Whether it ends early to keep its size down. */
  isCut: boolean;
  /** @internal */ unit?: TimeUnit;
  /** @internal */ epoch?: number;
  /** @internal That of the epoch, if it is not in UTC. */ offset?: string;
  /** @internal Those of the model's calendar, if it has one. With no epoch, time 0 is then a Monday. */
  clocks?: [time: number, offset: string][];
  /** @internal */ until?: number;
  /** @internal The time, the label and the number of notices of each frame. */
  frames: [time: number, label: number, pending: number][];
  /** @internal */ labels: string[];
  /** @internal */ notices: NoticeTrack[];
  /** @internal */ places: PlaceTrack[];
  /** @internal */ entities: EntityTrack[];
  /** @internal */ states: EntityState[];
  /** @internal */ flows: [from: number, to: number, count: number][];
  /** @internal */ totals: Totals[];
  /** @internal When the warm-up ends. */ warmUpEnd?: number;
  /** @internal Those of the run's report, as the window closes. */ warnings: string[];
  /** @internal Whether there were too many to keep. */
  omits: { places: boolean; entities: boolean };
}
