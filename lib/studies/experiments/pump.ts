// Feeds jobs to a runner. Outcomes are taken in the order of asking, so nothing that is decided depends on the runner.
import pDefer, { type DeferredPromise } from 'p-defer';
import type { AbortSignalLike } from '../../core/execution/run';
import type { Job, Outcome } from '../run/job';
import type { Session } from '../run/runner';

/** Numbered runs, whose outcomes are taken in in order. */
interface Series {
  readonly finished: boolean;
  job(run: number): Job;
  record(outcome: Outcome): void;
}

/** A series, and the number of one of its runs. */
export type Turn<S = Series> = [series: S, run: number];

/** One run of each series in turn, so that all advance together. */
export function* inTurn<S extends Series>(spans: [series: S, from: number, to: number][]): Generator<Turn<S>, void> {
  for (let i = 0; (spans = spans.filter(([series, from, to]) => from + i < to && !series.finished)).length > 0; i++)
    for (const [series, from] of spans) if (!series.finished) yield [series, from + i];
}

interface Round {
  needed: Iterator<Turn, void>;
  ahead: Iterator<Turn, void>;
  /** Those that are needed and have been started, but not taken in. */
  asked: Turn[];
  afterEach(series: Series): void;
  end: DeferredPromise<void>;
}

export class Pump {
  /** How many jobs it has handed over. */
  started = 0;
  private underWay = 0;
  /** An outcome that has not been taken in; `null` while its job is under way. */
  private readonly outcomes = new Map<Series, Map<number, Outcome | null>>();
  private round: Round | undefined;
  private failure: { error: unknown } | undefined;

  constructor(
    readonly session: Session,
    private readonly signal: AbortSignalLike | undefined,
  ) {}

  /** Makes and records the `needed` runs. Workers that those leave idle start on the runs `ahead`, for a later call. */
  async feed<S extends Series>(
    needed: Iterator<Turn<S>, void>,
    afterEach: (series: S) => void,
    ahead: Turn[] = [],
  ): Promise<void> {
    const { end } = (this.round = { needed, ahead: ahead.values(), asked: [], afterEach, end: pDefer<void>() });
    this.advance();
    await end.promise;
  }

  /** It takes in before it starts more, so that one thread never begins a run that turns out not to be needed. */
  private advance(): void {
    const { round } = this;
    if (round === undefined) return;
    try {
      if (this.failure) throw this.failure.error;
      while (!this.signal?.aborted && (this.takeIn(round) || this.startNext(round)));
      if (round.asked.length > 0 || this.signal?.aborted) return;
      round.end.resolve();
    } catch (error) {
      round.end.reject(error);
    }
    this.round = undefined;
  }

  private takeIn(round: Round): boolean {
    if (round.asked.length === 0) return false;
    const [series, run] = round.asked[0];
    const outcome = this.outcomes.get(series)!.get(run);
    if (!outcome && !series.finished) return false;
    round.asked.shift();
    this.outcomes.get(series)!.delete(run);
    if (series.finished) return true;
    series.record(outcome!);
    round.afterEach(series);
    return true;
  }

  private startNext({ needed, ahead, asked }: Round): boolean {
    if (asked.length > 0 && this.underWay >= this.session.capacity) return false;
    const wanted = needed.next().value;
    const turn = wanted ?? (asked.length > 0 ? ahead.next().value : undefined);
    if (!turn) return false;
    if (wanted) asked.push(wanted);
    const [series, run] = turn;
    const own = this.outcomes.get(series) ?? new Map<number, Outcome | null>();
    if (own.has(run)) return true;
    this.outcomes.set(series, own.set(run, null));
    this.started++;
    this.underWay++;
    void this.session.run(series.job(run)).then(
      (outcome) => {
        own.set(run, outcome);
        this.underWay--;
        this.advance();
      },
      (error: unknown) => {
        this.failure ??= { error };
        this.advance();
      },
    );
    return true;
  }
}
