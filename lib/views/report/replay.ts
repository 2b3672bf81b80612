// What a report learns by watching runs again, because a result does not keep it.
import { Timetable } from '../../core/base/timetable';
import { onCreated } from '../../core/kernel/creation';
import { metricsOf } from '../../modelling/simulation/metrics';
import type { Simulation } from '../../modelling/simulation/simulation';
import type { RunOfStudy, Watcher } from '../../studies/experiments/second-pass';
import type { ExperimentResult } from '../../studies/judge/result';
import { type ClockChange, LocalClock } from '../watch/local-time';
import { ProcessLog, busySpell } from './busy-spell';
import { type Scenario, plotted } from './focus';
import { type Cycle, Folded, type Slots, foldResult, ownSlots, shiftsIn, slotsFor } from './folded';
import type { Markup } from './markup';
import type { FoldedRuns } from './time-of-day';

const MOST_WATCHED_EVENTS = 100_000;
const MOST_CYCLES = 1000;
/** No further run of a scenario is folded once one of these has been reached. */
const MOST = { runs: 10, events: 250_000, ms: 5000 };

export class Replay implements Watcher {
  /** The scenarios to plot. The first is the one that the page leads with. */
  readonly shown: Scenario[];
  readonly leader: number;
  /** For a model that has cycles, and no slots of its own. They are known once the leader's first run has been seen. */
  slots: Slots | undefined;
  timeline: Markup | false = false;
  private clocks: ClockChange[] | undefined;
  private readonly cycles: Cycle[] = [];
  private readonly folds: Map<Scenario, { folded: Folded; events: number; ms: number }>;

  constructor(private readonly result: ExperimentResult) {
    this.shown = plotted(result);
    this.leader = result.scenarios.indexOf(this.shown[0]);
    this.folds = new Map(this.shown.map((scenario) => [scenario, { folded: new Folded(), events: 0, ms: 0 }]));
  }

  wants({ scenario, index, job }: RunOfStudy): boolean {
    const fold = this.folds.get(this.result.scenarios[scenario]);
    if (fold === undefined || job.antithetic) return false;
    if (this.slots === undefined) return scenario === this.leader && index === 0;
    return index < MOST.runs && fold.events < MOST.events && fold.ms < MOST.ms;
  }

  watch(sim: Simulation, { scenario }: RunOfStudy): ReturnType<Watcher['watch']> {
    if (this.slots === undefined) return this.watchLeader(sim);
    const [fold, began] = [this.folds.get(this.result.scenarios[scenario])!, performance.now()];
    return ({ time, events }) => {
      fold.events += events;
      fold.ms += performance.now() - began;
      // A run that ended within its warm-up has only figures that do not count.
      if (time <= sim.executive.settings.start + this.result.warmUp) return;
      fold.folded.add(Object.entries(metricsOf(sim.executive)));
      fold.folded.runs++;
    };
  }

  /** `undefined` if the model has no cycle, or no run was folded over it. */
  folded(): FoldedRuns | undefined {
    const own = ownSlots(this.result);
    const slots = own ?? this.slots;
    const scenarios = this.shown.map((scenario) => ({
      scenario,
      folded: own ? foldResult(scenario) : this.folds.get(scenario)!.folded,
    }));
    return slots && scenarios[0].folded.runs > 0
      ? { slots, shifts: shiftsIn(this.cycles, slots.period), clocks: this.clocks, scenarios }
      : undefined;
  }

  private watchLeader(sim: Simulation): ReturnType<Watcher['watch']> {
    const { result, cycles } = this;
    const { executive } = sim;
    const { start } = executive.settings;
    const log = new ProcessLog(start + result.warmUp);
    const clock = new LocalClock(executive);
    let watchedUntil: number | undefined;
    onCreated(executive, (made) => {
      if (
        made instanceof Timetable &&
        made.cycle !== undefined &&
        watchedUntil === undefined &&
        cycles.length < MOST_CYCLES
      )
        cycles.push({ period: made.cycle, shifts: made.sets === 'capacity' ? made.times : [] });
    });
    const stopWatching = sim.observe((step) => {
      log.take(step);
      if (step.type !== 'done' || (!log.isFull && executive.events <= MOST_WATCHED_EVENTS)) return;
      watchedUntil = step.time;
      stopWatching();
    });
    return ({ time }) => {
      this.clocks = clock.changesIn(0, Math.max(0, time));
      this.timeline = busySpell(log, watchedUntil ?? time, result, this.shown[0]);
      if (!ownSlots(result)) this.slots = slotsFor(cycles, (result.until ?? Infinity) - start, result);
      return this.slots && 'again';
    };
  }
}
