// One run of one scenario. A job and its outcome are plain JSON data, so that any runner can carry them.
import type { Deadlock } from '../../core/kernel/blocked';
import { bound } from '../../core/kernel/twins';
import type { OwnSeed } from '../../modelling/random/own-seeds';
import { type Model, settingsOf } from '../../modelling/simulation/model';
import { startMain } from '../../modelling/simulation/simulate';
import { Simulation } from '../../modelling/simulation/simulation';
import type { Span } from '../../modelling/statistics/history';
import type { Cell } from '../../modelling/statistics/sketch';
import type { Input } from './provenance';
import type { Raw } from './raw';
import type { ResampledInput } from './resample';

/** Which run of a model it is. */
export interface RunSettings {
  parameters: object;
  seed: number | string;
  replication: number;
  antithetic: boolean;
  until: number | null;
  warmUp: number;
}

export interface Job extends RunSettings {
  /** Whether to bring back histories and histograms, which are large. */
  detail: boolean;
  /** If it is set, the run has that resample of its fitted inputs. */
  resample?: number;
  /** If it is set, the job has been run before, with this result. Its outcome then has only a warning, if it differs. */
  repeat?: { events?: number; metrics: Record<string, number> };
}

export interface Success {
  metrics: Record<string, number>;
  deadlock: Deadlock | null;
  warnings: string[];
  detail?: { since: number; time: number; levels: [string, Span[]][]; tallies: [string, Cell[]][] };
  /** Runs stored in format version 1 lack it. */
  raw?: Raw;
  /** What it would take to repeat the run. One that was watched, paced or did real work has none, nor has a stored one. */
  cost?: { events: number; ms: number };
  inputs?: Input[];
  ownSeed?: OwnSeed;
  /** Whether it used an input that says how much data it rests on. A stored run may not know. */
  isFitted?: boolean;
  /** What a run with a `resample` has to add. */
  resampled?: { inputs: ResampledInput[]; didRealWork: boolean };
}

export interface Failure {
  message: string;
  process: string | undefined;
  time: number | undefined;
  stack: string | undefined;
  /** Of a missing await. */
  site?: string;
}

export type Outcome = Success | { failure: Failure };

/** The simulation of a job, with the model's main process due. `before` sees it while it is still empty. */
export function prepare(model: Model<object>, job: RunSettings, before?: (sim: Simulation) => unknown): Simulation {
  const { seed, replication, antithetic, warmUp } = job;
  const sim = new Simulation(Object.assign(settingsOf(model), { seed, replication, antithetic, warmUp }));
  // A copy, so that a model that changes its parameters cannot reach the next replication.
  const parameters = JSON.parse(JSON.stringify(job.parameters)) as object;
  before?.(sim);
  startMain(sim.executive, bound(model.main, model, parameters));
  return sim;
}
