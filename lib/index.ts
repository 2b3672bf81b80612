/**
 * Processes, events, randomness, statistics and resources. Runs in Node, browsers and workers.
 *
 * @module passivate
 */
export { type Activation, activate, cancel, reactivate, switchTo } from './core/scheduling/activation';
export { type Timeout, type Untimed, waitUntil } from './core/scheduling/conditions';
export { Interrupt, ProcessError, UsageError } from './core/kernel/errors';
export { type EventNotice, type ScheduleOptions, schedule, scheduleAt } from './core/scheduling/handlers';
export { interrupt, kill } from './core/scheduling/interaction';
export type { Step, StepDetail } from './core/kernel/observation';
export type { Order } from './core/base/ordered-list';
export type { WallClock } from './core/base/wall-clock';
export { Process, type ProcessOptions, type ProcessState } from './core/kernel/process';
export { external } from './core/execution/external';
export type { AbortSignalLike, Progress, RunOptions, RunResult } from './core/execution/run';
export { current, hold, now, passivate, spawn, stop } from './core/scheduling/processes';
export type { SimulationOptions } from './core/kernel/settings';
export type { CalendarLike } from './core/base/timetable';
export type { TimeUnit } from './core/base/units';
export { days, hours, minutes, seconds } from './core/scheduling/time';

export { embed, resultOf, sleep } from './core/embedding/embed';

export type { ArrivalOptions } from './modelling/random/arrivals';
export type { Distribution, Fitted } from './modelling/random/distribution';
export type { Estimate, ShapeAndScale } from './modelling/random/parameters';
export { RandomStream } from './modelling/random/random-stream';
export { source } from './modelling/random/source';
export { arrivals, stream } from './modelling/random/streams';

export { Counter } from './modelling/statistics/counter';
export type { Bin } from './modelling/statistics/histogram';
export type { Span } from './modelling/statistics/history';
export { Level, type LevelOptions } from './modelling/statistics/level';
export { measure, ratio } from './modelling/statistics/measures';
export type { Named } from './modelling/statistics/registry';
export { Tally } from './modelling/statistics/tally';

export { Container, type ContainerOptions } from './modelling/resources/stores/container';
export type { Blocked, Deadlock } from './core/kernel/blocked';
export { join } from './modelling/resources/races/join';
export type { ExchangeStats } from './modelling/resources/stores/exchange';
export type { LineOptions } from './modelling/resources/lines/line';
export { Queue, type QueueOptions, wait } from './modelling/resources/lines/queue';
export { type Branches, type ResultOf, type Winner, all, race } from './modelling/resources/races/race';
export { type Grants, type Requirement, acquireAll } from './modelling/resources/servers/acquire-all';
export type { Outage } from './modelling/resources/servers/capacity';
export {
  type BreakdownOptions,
  type Grant,
  Preempted,
  Resource,
  type Servers,
} from './modelling/resources/servers/resource';
export type {
  AcquireOptions,
  OutageOptions,
  Patient,
  ResourceOptions,
  ResourceStats,
  UseOptions,
  Waiter,
} from './modelling/resources/servers/options';
export { Team, type TeamOptions } from './modelling/resources/servers/team';
export { Signal, State } from './modelling/resources/lines/signal';
export { type GetOptions, Store, type StoreOptions } from './modelling/resources/stores/store';

export { formatReport } from './modelling/simulation/format-report';
export type { Label, Labels } from './modelling/simulation/labels';
export type { Ranges, ValueRange, Values } from './modelling/simulation/ranges';
export { type Goal, type Model, type ParameterValue, defineModel } from './modelling/simulation/model';
export type { LevelReport, ObjectReport, Report, TallyReport } from './modelling/simulation/report';
export { type SimulateResult, simulate } from './modelling/simulation/simulate';
export { type Pending, Simulation, type Snapshot } from './modelling/simulation/simulation';
export { SimulationTable, type TableOptions, type TableRow } from './modelling/simulation/simulation-table';
export { type TraceOptions, trace } from './modelling/simulation/trace';
