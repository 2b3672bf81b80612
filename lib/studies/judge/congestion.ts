// Signs that a run ended before its queues had shown what they would cost.
import { figure, percent } from '../../core/base/text';
import { Catalogue, LINES, type Metric, type Part } from '../../modelling/simulation/catalogue';
import { ownValue } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';
import { type Interval, interval } from '../estimate/analysis';
import type { Observations } from '../estimate/observations';
import { profileOf } from '../estimate/profile';
import type { Success } from '../run/job';
import type { Backlog, Raw } from '../run/raw';

export interface Congestion {
  kind: 'left-waiting' | 'unsettled';
  /** The resource, store or queue whose line it is. */
  name: string;
  message: string;
  /** Of those who joined the line, the share whose fate is in doubt, such as those still in it at the end. */
  shareLeft: number;
  /** Whether that share would be higher in a longer run. */
  isGrowing?: boolean;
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

const ifMeant = (owner: string): string => `If it is meant to be long, give the model backlogs: ['${owner}'].`;

function growthMessage({ name, owner }: Metric, [first, , , last]: number[]): string {
  return (
    `${name} never settles: it grows from ${figure(first)} in the first quarter of a run to ${figure(last)} in the last.` +
    ' If the system is overloaded, its means depend on the length of the run. Add capacity, or run for longer to see whether it levels off.' +
    ` ${ifMeant(owner!)}`
  );
}

/**
 * A line forgets its past after about four times its variance in arrivals. Near capacity that can be most of a run,
 * and the runs then share a bias that their spread does not show. `spreadOfAll` is that of the total in all lines, from
 * run to run.
 */
function nearCapacity(name: string, mean: (part: string) => number, spreadOfAll: number): Congestion[] {
  // By Little's law, the spread of the line is about that of the waits times the rate of arrival, less that which the
  // times of service would give to the waits in a line of constant length.
  const variance = ((mean('waiting.mean') * mean('wait.sd')) / mean('wait.mean')) ** 2 - mean('waiting.mean');
  if (!(mean('utilization') > 0.925 && variance > 30 && mean('wait.count') < 100 * variance)) return [];
  // So slow a line would differ from run to run by three times this or more. One in a closed system cannot.
  if (spreadOfAll < 0.1 * Math.sqrt(variance)) return [];
  const message =
    `${name} is busy ${percent(mean('utilization'))} of the time, and so near its capacity a line settles too slowly for runs of` +
    ' this length. Its waits in the long run may be much higher. Lengthen the runs and their warm-up.';
  return [{ kind: 'unsettled', name, message, shareLeft: 0.1, understatement: mean('wait.mean') / 3 }];
}

const LET_IT_EMPTY = 'Stop the arrivals and let the line empty, rather than ending the run at a time.';

type MeanOf = (metric: string) => number | undefined;

/** How many are in a line as a run ends, and how many have gone through it. */
function endOf({ collector, owner, part }: Metric, meanOf: MeanOf): { left: number; shareLeft: number } {
  const served = meanOf(`${owner}.${part === 'putWaiting' ? 'putWait' : 'wait'}.count`) ?? 0;
  const left = meanOf(`${collector}.value`) ?? 0;
  return { left, shareLeft: left / (left + served) };
}

/**
 * What is left in a queue, a store or a container may be idle servers or plain stock, so it counts only if there is
 * far more of it than usual, and it is a good part of all that came.
 */
function leftElsewhere(line: Metric, meanOf: MeanOf): Congestion[] {
  const { collector: level, owner: name, part } = line;
  const [{ left, shareLeft }, usual = 0] = [endOf(line, meanOf), meanOf(`${level}.mean`)];
  if (left < 10 || left < 2.3 * usual || (part !== 'size' && shareLeft < 1 / 11)) return [];
  const message =
    `On average ${level} was ${figure(left)} when a run ended, against ${figure(usual)} over the run. If those are waiting to be` +
    ` served, they are in no statistic, and waits may be much too low. ${LET_IT_EMPTY} ${ifMeant(name!)}`;
  return [{ kind: 'left-waiting', name: name!, message, shareLeft }];
}

export type IsBacklog = (owner: string, part: Part) => boolean;

/**
 * Whether a line is meant to be long: the model says so, or it is a store or a queue that nobody takes from in any
 * scenario, such as one of finished goods.
 */
export function backlogsOf({ backlogs = [] }: Model<object>, all: Observations[]): IsBacklog {
  const isUsed = (name: string): boolean => all.some(({ metrics }) => metrics.get(name)?.some((x) => x! > 0));
  return (owner, part) => {
    if (backlogs.includes(owner) || backlogs.includes(`${owner}.${part}`)) return true;
    return (part === 'size' || part === 'length') && !isUsed(`${owner}.wait.count`) && !isUsed(`${owner}.waiting.max`);
  };
}

/** Adds up the backlogs and the growth of every line over the runs of a scenario. */
export class CongestionLog {
  private runs = 0;
  private readonly backlogs = new Map<string, Required<Backlog>>();
  private readonly slots = new Map<string, Set<number>>();
  private readonly growth = new Map<string, { sums: number[]; squares: number }>();

  /** The starts of the slots in which anybody who was left in a line began to wait. */
  get slotsLeft(): number[] {
    return [...this.slots.values()].flatMap((slots) => [...slots]);
  }

  add({ raw, metrics, detail }: Success): void {
    if (raw === undefined && detail === undefined) return;
    this.runs++;
    const { backlogs, quarters } = raw ?? fromVersion1(metrics, detail!);
    for (const [name, backlog, slots] of backlogs) {
      if (slots) this.slots.set(name, new Set([...(this.slots.get(name) ?? []), ...slots]));
      const total = this.backlogs.get(name) ?? { left: 0, waitedSoFar: 0, served: 0, waitOfServed: 0, usual: 0 };
      for (const key of Object.keys(total) as (keyof Backlog)[]) total[key] += backlog[key] ?? 0;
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

  findings(metrics: Record<string, Interval>, catalogue: Catalogue, isBacklog: IsBacklog): Congestion[] {
    const { runs } = this;
    const meanOf: MeanOf = (name) => ownValue(metrics, name)?.mean;
    const lines = Object.keys(metrics)
      .map((name) => catalogue.get(name))
      .filter(({ part, figure, slot }) => LINES.includes(part!) && figure === 'mean' && slot === undefined);
    const inAll = Array.from({ length: Math.max(0, ...lines.map(({ name }) => metrics[name].n)) }, (_, i) =>
      lines.reduce(
        (sum, { name, ownerKind }) => sum + (ownerKind === 'resource' ? (metrics[name].values[i] ?? 0) : 0),
        0,
      ),
    );
    const spreadOfAll = inAll.length < 5 ? Infinity : interval(inAll).sd;
    const found = lines
      .filter(({ ownerKind, owner, part }) => ownerKind !== 'resource' && !isBacklog(owner!, part!))
      .flatMap((line) => leftElsewhere(line, meanOf));
    for (const [level, { sums, squares }] of this.growth) {
      const [line, quarters] = [catalogue.get(level), sums.map((sum) => sum / runs)];
      const rise = quarters[3] - quarters[0];
      const error = runs < 3 ? 0 : Math.sqrt(Math.max(0, squares / runs - rise ** 2) / (runs - 1));
      if (
        !LINES.includes(line.part!) ||
        !isSteadyRise(quarters) ||
        rise <= 3 * error ||
        isBacklog(line.owner!, line.part!)
      )
        continue;
      const { left, shareLeft } = endOf(line, meanOf);
      // A line that has emptied by the end is that of a day with a late peak, and all of its waits are counted.
      if (left < 0.1 * quarters[3]) continue;
      // In a closed system, one line gains only what others lose.
      const kin = [...this.growth].filter(([other]) => catalogue.get(other).part === line.part);
      if (Math.abs(kin.reduce((sum, [, { sums }]) => sum + sums[3] - sums[0], 0)) < 0.2 * rise * runs) continue;
      const message = growthMessage(line, quarters);
      found.push({ kind: 'unsettled', name: line.owner!, message, shareLeft, isGrowing: true });
    }
    for (const [name, { left, waitedSoFar, usual, ...rest }] of this.backlogs) {
      const isUnnamed = meanOf(`${name}.wait.count`) === undefined;
      // Nobody reads the waits for an unnamed resource, and one who is left there is no more than one left in service.
      if (isBacklog(name, 'waiting') || (isUnnamed && left <= runs && rest.served > 0)) continue;
      if (!found.some((each) => each.name === name))
        found.push(...nearCapacity(name, (part) => meanOf(`${name}.${part}`) ?? NaN, spreadOfAll));
      // A named resource is known in the runs that left nobody too.
      const total = (part: string, otherwise: number): number =>
        (meanOf(`${name}.wait.${part}`) ?? otherwise / runs) * runs;
      const [served, wait] = [total('count', rest.served), total('sum', rest.waitOfServed)];
      const shareLeft = left / (left + served);
      // On average, somebody who is found waiting is halfway through the wait.
      const understatement = (wait + 2 * waitedSoFar) / (served + left) - (wait / served || 0);
      // A steady line always has some in it, whose waits will be like those that were counted.
      const isUnusual = shareLeft >= 0.1 && left > 1.3 * usual;
      if (
        waitedSoFar === 0 ||
        !(isUnusual || (understatement > (0.15 * wait) / served && shareLeft > 0.005) || served === 0)
      )
        continue;
      const message =
        `On average ${figure(left / runs)} were still waiting for ${name} when a run ended, and had waited ${figure(waitedSoFar / left)}` +
        ` so far. They are ${percent(shareLeft)} of those who came, and are not in its waits, which may be much too low.` +
        ` ${LET_IT_EMPTY}${isUnnamed ? '' : ` ${ifMeant(name)}`}`;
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
