// Whether the runs of a study are independent of one another and can be had again.
import { show } from '../../core/base/check';
import type { Job, Success } from '../run/job';
import { inputKey, inputName } from '../run/provenance';
import { differenceBetween } from '../run/rerun';
import type { Warning } from '../run/warning';

/** A run that took longer than this is repeated only in a study of at least `MANY_RUNS`. */
const CHEAP_MS = 2000;
const MANY_RUNS = 10;

/** What the runs of one scenario show, as they are taken in. */
export class Evidence {
  runs = 0;
  /** The job that repeats the first run that may be repeated, and how long that run took. */
  repeat: { job: Job; ms: number } | undefined;
  /** A file that two runs found different. */
  changedInput: string | undefined;
  private readonly digests = new Map<string, string>();
  private earliest: { job: Job; outcome: Success } | undefined;
  private sharesSeed = false;
  private drawnLate = false;
  private allAlike = true;

  add(job: Job, outcome: Success): void {
    const { cost, metrics, inputs = [], ownSeed } = outcome;
    this.runs++;
    if (cost) this.repeat ??= { job: { ...job, detail: false, repeat: { events: cost.events, metrics } }, ms: cost.ms };
    for (const input of inputs) {
      const key = inputKey(input);
      if ((this.digests.get(key) ?? input.digest) !== input.digest) this.changedInput ??= inputName(input);
      this.digests.set(key, input.digest);
    }
    if (ownSeed === undefined) return;
    const earliest = (this.earliest ??= { job, outcome });
    if (earliest.job.replication === job.replication) return;
    this.sharesSeed ||= ownSeed.seed === earliest.outcome.ownSeed!.seed;
    this.drawnLate ||= ownSeed.drawnLate;
    this.allAlike &&= differenceBetween(earliest.outcome.metrics, metrics) === undefined;
  }

  /** A seed of the model's own that makes replications share what ought to differ between them. */
  get sharedSeed(): number | string | undefined {
    return this.sharesSeed && (this.drawnLate || this.allAlike) ? this.earliest!.outcome.ownSeed!.seed : undefined;
  }
}

/** The job that repeats the first run of a study, unless that would cost too much. */
export function repeatJob(all: Evidence[]): Job | undefined {
  const runs = all.reduce((sum, each) => sum + each.runs, 0);
  const first = all.find(({ repeat }) => repeat)?.repeat;
  return first && (runs >= MANY_RUNS || first.ms <= CHEAP_MS) ? first.job : undefined;
}

/** `fromRepeats` are the warnings that the job of `repeatJob` gave. */
export function repeatabilityWarnings(all: Evidence[], fromRepeats: string[]): Warning[] {
  const messages = [...fromRepeats];
  const changed = all.find((each) => each.changedInput)?.changedInput;
  if (changed !== undefined) {
    messages.unshift(
      `${changed} changed during the study, so some runs read one version and some another. Run it again.`,
    );
  }
  const seed = all.find((each) => each.sharedSeed !== undefined)?.sharedSeed;
  if (seed !== undefined) {
    messages.push(
      `Every replication draws the same numbers from new RandomStream(${show(seed)}), so they are too much alike and` +
        ' the intervals are too narrow. Use stream(name), which gives each replication numbers of its own.',
    );
  }
  return messages.map((message) => ({ kind: 'repeatability', message }));
}
