import * as check from '../base/check';
import { NANOSECONDS, type TimeUnit, UNITS, parseEpoch } from '../base/units';
import { type WallClock, systemClock } from '../base/wall-clock';

/** Options of `new Simulation` and `simulate`. */
export interface SimulationOptions {
  /** With `replication` and a stream's name, fixes that stream's numbers. Default 0. */
  seed?: number | string;
  /** Which independent repetition of the model this is. Default 0. */
  replication?: number;
  /** Every stream gives 1 − u in place of u. */
  antithetic?: boolean;
  /** The clock's first value. Default 0. */
  start?: number;
  /** Rounds every event time to a multiple of this, so that ten holds of 0.1 land on 1. */
  resolution?: number;
  /** Statistics are reset this long after `start`, ahead of the events of that instant. */
  warmUp?: number;
  /**
   * Reports every named collector and resource for each slot of time as well, as in `desk.wait.mean@480` for the slot
   * that starts at 480. Slots are `width` long from time 0. With a `period`, the same slot of each period is one.
   */
  slots?: { width: number; period?: number };
  /** The physical length of one unit of simulation time. Default `'second'`. */
  unit?: TimeUnit;
  /** The physical date of time 0: a `Date`, an ISO 8601 string (UTC unless it says), or milliseconds since 1970. */
  epoch?: Date | string | number;
  /** More events than this at one time fail the run as a zero-delay loop. Default 10 million. */
  maxEventsPerInstant?: number;
  /**
   * Checks every turn for a missing await at any depth. It is the default in Node. In a page, where it makes code
   * that is not compiled many times slower, only a sample of turns is checked by default. Results are the same.
   */
  strict?: boolean;
  /** In Node, puts the file and line of a missing await in its error. The run is many times slower. */
  callSites?: boolean;
  /** The wall clock of paced runs. Replace it in tests, so that they need not wait. */
  clock?: WallClock;
}

export const SIMULATION_OPTIONS = [
  'seed',
  'replication',
  'antithetic',
  'start',
  'resolution',
  'warmUp',
  'slots',
  'unit',
  'epoch',
  'maxEventsPerInstant',
  'strict',
  'callSites',
  'clock',
] as const;

/** The options, checked and with their defaults. */
export class Settings {
  readonly seed: number | string;
  readonly replication: number;
  readonly antithetic: boolean;
  readonly start: number;
  readonly resolution: number | undefined;
  readonly warmUp: number;
  readonly slots: SimulationOptions['slots'];
  /** As given, so that a report does not call an unnamed unit seconds. */
  readonly unit: TimeUnit | undefined;
  /** In nanoseconds. */
  readonly unitLength: number;
  readonly epoch: number;
  readonly givenEpoch: SimulationOptions['epoch'];
  readonly maxEventsPerInstant: number;
  /** As given, since the default depends on the host. */
  readonly strict: boolean | undefined;
  readonly callSites: boolean;
  readonly clock: WallClock;
  readonly round: (time: number) => number;

  constructor(options: SimulationOptions) {
    check.options('Simulation', options, SIMULATION_OPTIONS);
    const { seed = 0, replication = 0, start = 0, resolution, warmUp = 0, unit, epoch = 0 } = options;
    const { maxEventsPerInstant = 10_000_000, clock = systemClock } = options;
    this.seed = checkSeed(seed);
    this.replication = check.whole('replication', replication, 0);
    this.antithetic = check.flag('antithetic', options.antithetic);
    this.start = check.finite('start', start);
    this.resolution = resolution === undefined ? undefined : check.positive('resolution', resolution);
    this.warmUp = check.nonNegative('warmUp', warmUp);
    this.slots = options.slots === undefined ? undefined : checkSlots(options.slots);
    this.unit = unit === undefined ? undefined : check.oneOf('unit', unit, UNITS);
    this.unitLength = NANOSECONDS[this.unit ?? 'second'];
    this.epoch = parseEpoch(epoch);
    this.givenEpoch = options.epoch;
    this.maxEventsPerInstant = check.limit('maxEventsPerInstant', maxEventsPerInstant, 1);
    this.strict = options.strict === undefined ? undefined : check.flag('strict', options.strict);
    this.callSites = check.flag('callSites', options.callSites);
    check.callable('clock.now', (clock as { now?: unknown } | null)?.now);
    check.callable('clock.setTimer', (clock as { setTimer?: unknown }).setTimer);
    this.clock = clock;
    this.round = rounder(this.resolution);
  }
}

export function checkSeed(seed: unknown): number | string {
  if (typeof seed === 'string' || Number.isFinite(seed)) return seed as number | string;
  throw check.badNumber('seed', 'a finite number or a string', seed);
}

function checkSlots(slots: NonNullable<SimulationOptions['slots']>): typeof slots {
  check.options('slots', slots, ['width', 'period']);
  const { width, period } = slots;
  check.positive('slots: width', width);
  if (period !== undefined && check.finite('slots: period', period) < width)
    throw check.badNumber('slots: period', `at least the width, ${width}`, period);
  return { width, period };
}

/** Divides by a whole number last, so that a grid point is the double that its decimal spelling gives. */
function rounder(resolution: number | undefined): (time: number) => number {
  if (resolution === undefined) return (time) => time;
  const perUnit = Math.round(1 / resolution);
  if (1 / perUnit === resolution) return (time) => Math.round(time * perUnit) / perUnit + 0;
  let scale = 1;
  while (scale < 1e12 && Math.round(resolution * scale) / scale !== resolution) scale *= 10;
  const step = scale < 1e12 ? Math.round(resolution * scale) : resolution * scale;
  return (time) => (Math.round(time / resolution) * step) / scale + 0;
}
