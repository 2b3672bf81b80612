/**
 * Processes, events, randomness, statistics and resources. Runs in Node, browsers and workers.
 *
 * @module passivate
 */
export { type Activation, activate, cancel, reactivate, switchTo } from './scheduling/activation';
export { type Timeout, type Untimed, waitUntil } from './scheduling/conditions';
export { Interrupt, ProcessError, UsageError } from './kernel/errors';
export { type EventNotice, type ScheduleOptions, schedule, scheduleAt } from './scheduling/handlers';
export { interrupt, kill } from './scheduling/interaction';
export type { Step, StepDetail } from './kernel/observation';
export type { Order } from './base/ordered-list';
export type { WallClock } from './base/wall-clock';
export { Process, type ProcessOptions, type ProcessState } from './kernel/process';
export type { AbortSignalLike, Progress, RunOptions, RunResult } from './running/run';
export { current, external, hold, now, passivate, spawn, stop } from './scheduling/processes';
export type { SimulationOptions } from './kernel/settings';
export type { TimeUnit } from './base/units';
export { days, hours, minutes, seconds } from './scheduling/time';

export { embed, resultOf, sleep } from './embedding/embed';

export type { ArrivalOptions } from './random/arrivals';
export type { Distribution } from './random/distribution';
export type { Estimate, ShapeAndScale } from './random/parameters';
export { RandomStream } from './random/random-stream';
export { source } from './random/source';
export { arrivals, stream } from './random/streams';

export { Counter } from './statistics/counter';
export type { Bin } from './statistics/histogram';
export type { Span } from './statistics/history';
export { Level, type LevelOptions } from './statistics/level';
export { type Named, measure, ratio } from './statistics/registry';
export { Tally } from './statistics/tally';

export { Container, type ContainerOptions } from './resources/container';
export type { Blocked, Deadlock } from './kernel/blocked';
export { join } from './resources/join';
export type { ExchangeStats } from './resources/exchange';
export { type Grant, Preempted } from './resources/grant';
export type { LineOptions } from './resources/line';
export { Queue, type QueueOptions, wait } from './resources/queue';
export { type Branches, type ResultOf, type Winner, all, race } from './resources/race';
export { type Grants, type Requirement, acquireAll } from './resources/acquire-all';
export type { Outage } from './resources/outage';
export { type BreakdownOptions, type OutageOptions, Resource, type ResourceOptions } from './resources/resource';
export type { AcquireOptions, Patient, ResourceStats, Servers, UseOptions, Waiter } from './resources/servers';
export { Team, type TeamOptions } from './resources/team';
export { Signal, State } from './resources/signal';
export { type GetOptions, Store, type StoreOptions } from './resources/store';

export { formatReport } from './simulation/format-report';
export type { Label, Labels } from './simulation/labels';
export { type Goal, type Model, type ParameterValue, defineModel } from './simulation/model';
export type { LevelReport, ObjectReport, Report, TallyReport } from './simulation/report';
export { type SimulateResult, simulate } from './simulation/simulate';
export { type Pending, Simulation, type Snapshot } from './simulation/simulation';
export { SimulationTable, type TableOptions, type TableRow } from './simulation/simulation-table';
export { type TraceOptions, trace } from './simulation/trace';
