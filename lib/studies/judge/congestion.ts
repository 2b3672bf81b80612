// Signs that a run ended before its queues had shown what they would cost.
import { figure, percent } from '../../core/base/text';
import { Catalogue, LINES, type Metric } from '../../modelling/simulation/catalogue';
import { ownValue } from '../../modelling/simulation/metrics';
import { profileOf } from '../estimate/profile';
import type { Success } from '../run/job';
import type { Backlog, Raw } from '../run/raw';

export interface Congestion {
  kind: 'left-waiting' | 'unsettled';
  /** The resource, or the level. */
  name: string;
  message: string;
  /** Of those who joined the line, the share whose fate is in doubt, such as those still in it at the end. */
  shareLeft?: number;
  /** A guess at how much higher the mean wait would be if they were served. */
  understatement?: number;
  /** The starts of the slots in which those who are left began to wait, if that is known. */
  slots?: ReadonlySet<number>;
}

/** The means of the four quarters of a level, if each is above the last and the rise is large. */
function isSteadyRise(quarters: number[]): boolean {
  const rise = quarters[3] - quarters[0];
  return quarters.slice(1).every((mean, q) => mean - quarters[q] > 0.1 * rise) && rise > 3 && rise > 0.3 * quarters[3];
}

function growthMessage({ name, part }: Metric, [first, , , last]: number[]): string {
  return (
    `${name} never settles: it grows from ${figure(first)} in the first quarter of a run to ${figure(last)} in the last.` +
    ' If the system is overloaded, its means depend on the length of the run. Add capacity, or run for longer to see whether it levels off.' +
    (part === 'size'
      ? ' If it is stock that is meant to build up, give the store no name, and report it with measure.'
      : '')
  );
}

/**
 * A line forgets its past after about four times its variance in arrivals. Near capacity that can be most of a run,
 * and the runs then share a bias that their spread does not show.
 */
function nearCapacity(name: string, mean: (part: string) => number): Congestion[] {
  // By Little's law, the spread of the line is that of the waits times the rate of arrival.
  const variance = ((mean('waiting.mean') * mean('wait.sd')) / mean('wait.mean')) ** 2;
  if (!(mean('utilization') > 0.925 && variance > 30 && mean('wait.count') < 100 * variance)) return [];
  const message =
    `${name} is busy ${percent(mean('utilization'))} of the time, and so near its capacity a line settles too slowly for runs of` +
    ' this length. Its waits in the long run may be much higher. Lengthen the runs and their warm-up.';
  return [{ kind: 'unsettled', name, message, shareLeft: 0.1, understatement: mean('wait.mean') / 3 }];
}

const LET_IT_EMPTY = 'Stop the arrivals and let the line empty, rather than ending the run at a time.';

/**
 * What is left in a queue, a store or a container may be idle servers or plain stock, so it counts only if there is
 * far more of it than usual, and it is a good part of all that came.
 */
function leftElsewhere(line: Metric, meanOf: (metric: string) => number | undefined): Congestion[] {
  const { collector: level, owner: name, part } = line;
  const [left = 0, usual = 0] = [meanOf(line.name), meanOf(`${level}.mean`)];
  const served = part === 'size' ? 0 : meanOf(`${name}.${part === 'putWaiting' ? 'putWait' : 'wait'}.count`)!;
  if (left < 10 || left < 2.3 * usual || left < served / 10) return [];
  const message =
    `On average ${level} was ${figure(left)} when a run ended, against ${figure(usual)} over the run. If those are waiting to be` +
    ` served, they are in no statistic, and waits may be much too low. ${LET_IT_EMPTY}`;
  return [{ kind: 'left-waiting', name: name!, message }];
}

/** Adds up the backlogs and the growth of every line over the runs of a scenario. */
export class CongestionLog {
  private runs = 0;
  private readonly backlogs = new Map<string, Backlog>();
  private readonly slots = new Map<string, Set<number>>();
  private readonly growth = new Map<string, { sums: number[]; squares: number }>();

  add({ raw, metrics, detail }: Success): void {
    if (raw === undefined && detail === undefined) return;
    this.runs++;
    const { backlogs, quarters } = raw ?? fromVersion1(metrics, detail!);
    for (const [name, backlog, slots] of backlogs) {
      if (slots) this.slots.set(name, new Set([...(this.slots.get(name) ?? []), ...slots]));
      const total = this.backlogs.get(name) ?? { left: 0, waitedSoFar: 0, served: 0, waitOfServed: 0 };
      for (const key of Object.keys(total) as (keyof Backlog)[]) total[key] += backlog[key];
      this.backlogs.set(name, total);
    }
    for (const [name, means] of quarters) {
      const { sums, squares } = this.growth.get(name) ?? { sums: [0, 0, 0, 0], squares: 0 };
      this.growth.set(name, {
        sums: sums.map((sum, q) => sum + means[q]),
        squares: squares + (means[3] - means[0]) ** 2,
      });
    }
  }

  findings(metrics: Record<string, { mean: number }>, catalogue: Catalogue): Congestion[] {
    const { runs } = this;
    const meanOf = (name: string): number | undefined => ownValue(metrics, name)?.mean;
    const isLine = ({ part }: Metric): boolean => LINES.includes(part!);
    const found = Object.keys(metrics)
      .map((name) => catalogue.get(name))
      .filter((each) => isLine(each) && each.figure === 'value' && each.ownerKind !== 'resource')
      .flatMap((line) => leftElsewhere(line, meanOf));
    for (const [name, { sums, squares }] of this.growth) {
      const quarters = sums.map((sum) => sum / runs);
      const rise = quarters[3] - quarters[0];
      const error = runs < 3 ? 0 : Math.sqrt(Math.max(0, squares / runs - rise ** 2) / (runs - 1));
      if (isLine(catalogue.get(name)) && isSteadyRise(quarters) && rise > 3 * error)
        found.push({ kind: 'unsettled', name, message: growthMessage(catalogue.get(name), quarters) });
    }
    for (const [name, { left, waitedSoFar, ...rest }] of this.backlogs) {
      if (!found.some((each) => each.name === `${name}.waiting`))
        found.push(...nearCapacity(name, (part) => meanOf(`${name}.${part}`) ?? NaN));
      // A named resource is known in the runs that left nobody too.
      const total = (part: string, otherwise: number): number =>
        (meanOf(`${name}.wait.${part}`) ?? otherwise / runs) * runs;
      const [served, wait] = [total('count', rest.served), total('sum', rest.waitOfServed)];
      const shareLeft = left / (left + served);
      // On average, somebody who is found waiting is halfway through the wait.
      const understatement = (wait + 2 * waitedSoFar) / (served + left) - (wait / served || 0);
      if (waitedSoFar === 0 || (shareLeft < 0.1 && !(understatement > (0.15 * wait) / served && shareLeft > 0.005)))
        continue;
      const message =
        `On average ${figure(left / runs)} were still waiting for ${name} when a run ended, and had waited ${figure(waitedSoFar / left)}` +
        ` so far. They are ${percent(shareLeft)} of those who came, and are not in its waits, which may be much too low.` +
        ` ${LET_IT_EMPTY}`;
      found.push({ kind: 'left-waiting', name, message, shareLeft, understatement, slots: this.slots.get(name) });
    }
    return found;
  }
}

/** Runs stored in format version 1 have only their metrics and, the first of them, their histories. */
function fromVersion1(
  metrics: Success['metrics'],
  detail: NonNullable<Success['detail']>,
): Pick<Raw, 'backlogs' | 'quarters'> {
  const quarters = Object.entries(profileOf([detail]).levels).map(([name, spans]): Raw['quarters'][number] => {
    const size = spans.length / 4;
    return [name, [0, 1, 2, 3].map((q) => spans.slice(q * size, (q + 1) * size).reduce((a, b) => a + b) / size)];
  });
  const catalogue = new Catalogue(Object.keys(metrics));
  const backlogs = Object.keys(metrics).flatMap((key): Raw['backlogs'] => {
    const { owner: name = '', part } = catalogue.get(key);
    const [left, area, served, waitOfServed] = ['waiting.value', 'waiting.area', 'wait.count', 'wait.sum'].map(
      (part) => metrics[`${name}.${part}`],
    );
    const isKnown = part === 'preemptions' && left > 0 && metrics[`${name}.timeouts`] === 0;
    return isKnown ? [[name, { left, waitedSoFar: Math.max(0, area - waitOfServed), served, waitOfServed }]] : [];
  });
  return { backlogs, quarters };
}
