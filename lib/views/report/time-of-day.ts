// The view of a model whose shifts or arrivals repeat: all of its days laid over one another.
import { plural } from '../../core/base/text';
import {
  A_MONDAY,
  type TimeSettings,
  clockAt,
  daysIn,
  describeStretch,
  offsetOf,
  readingAt,
} from '../../core/base/clock';
import { type Goal, boundOf, room } from '../../modelling/simulation/model';
import type { ExperimentResult } from '../../studies/judge/result';
import { leadingMetrics } from '../../studies/word/summary';
import type { Wording } from '../../studies/word/wording';
import type { ClockChange } from '../watch/local-time';
import { linePlot } from './charts';
import { type Scenario, capital } from './focus';
import { type Folded, type Slots, isOnEdge, ownSlots } from './folded';
import { type Markup, markup } from './markup';
import { type Mark, badge, bodyRow, headRow, scrolling } from './page';
import { type Point, type Span, type Tick, ticks } from './svg-plot';

const MOST_PLOTS = 6;
const MOST_SHIFTS = 21;
/** With more shifts than this, the table has only the first scenario. */
const MOST_COMPARED_SHIFTS = 6;
const SHORT: Mark = { style: 'missed', sign: '✗', words: 'short of goal' };
const HARDEST: Mark = { style: 'passed', sign: '▲', words: 'hardest' };

export interface FoldedRuns {
  slots: Slots;
  /** The times at which shifts begin, if they are known. */
  shifts: number[];
  /** Those of the model's calendar from time 0, if it has one. */
  clocks?: ClockChange[];
  /** The first is the scenario that the page leads with. */
  scenarios: { scenario: Scenario; folded: Folded }[];
}

/** Where each step of a period starts. The last may be a short one. */
function startsIn(period: number, step: number): number[] {
  return Array.from({ length: Math.ceil(period / step - 1e-9) }, (_, i) => i * step);
}

/** The shifts, of which the last may run on past the end of the period; or else a few equal parts. */
function stretchesOf({ slots: { width, period }, shifts }: FoldedRuns, days: number | undefined): Span[] {
  const count = startsIn(period, width).length;
  const step = Math.ceil(count / (days !== undefined && days > 1 && days <= 14 ? days : 6)) * width;
  const isUsable = shifts.length > 1 && shifts.length <= MOST_SHIFTS && shifts.every((at) => isOnEdge(at, width));
  const starts = isUsable ? shifts : startsIn(period, step);
  return starts.map((from, i) => [from, starts[i + 1] ?? starts[0] + period]);
}

/** Rounded for a table: these figures have no intervals to set their digits. */
function roughly(values: number[]): { low: number; high: number } {
  return { low: 0, high: Math.max(...values.map((x) => Math.abs(x) || 0)) / 5 };
}

export class TimeOfDay {
  private readonly times: TimeSettings;
  private readonly days: number | undefined;
  private readonly stretches: Span[];
  /** The resources, with the one that has the longest queue first. */
  private readonly resources: string[];
  /** The metric by which a shift is judged, and the goal if that is a bound on this very metric. */
  private readonly key: string | undefined;
  private readonly goal: Goal | undefined;
  private readonly isLowBad: boolean;

  constructor(
    private readonly result: ExperimentResult,
    private readonly day: FoldedRuns,
    private readonly words: Wording,
    goal: Goal | undefined,
  ) {
    const [{ folded }] = day.scenarios;
    const { epoch = day.clocks && A_MONDAY } = result.model;
    // A model's own slots are named by the epoch's clock everywhere else on the page.
    const offset = day.clocks && !ownSlots(result) ? day.clocks[0][1] : offsetOf(epoch);
    this.times = { ...result.model, epoch, offset: offset?.replace(/^[+-]00:00$/, '') || 'Z', slots: day.slots };
    this.days = daysIn(day.slots.period, result.model.unit);
    this.stretches = stretchesOf(day, this.days);
    const queue = (name: string): number => folded.between(`${name}.waiting.mean`, 0, day.slots.period) || 0;
    this.resources = folded.names
      .map((name) => words.catalogue.get(name))
      .flatMap(({ owner, part }) => (part === 'utilization' ? owner! : []))
      .sort((a, b) => queue(b) - queue(a));
    const [judged] = goal ? this.meanBehind(goal.metric) : [];
    this.key = judged ?? this.available([`${this.resources[0]}.waiting.mean`])[0];
    this.goal = goal && judged === words.catalogue.get(goal.metric).with({ isPooled: false }) ? goal : undefined;
    this.isLowBad = judged !== undefined && goal?.atLeast !== undefined;
  }

  /** Which part of the day is worst for the scenario that the page leads with. */
  finding(): string[] {
    const [{ scenario, folded }] = this.day.scenarios;
    const worst = this.worst(folded);
    if (worst === undefined) return [];
    const [term, values] = [this.words.term(this.key!), this.column(folded, this.key!)];
    const when = describeStretch(...this.stretches[worst], this.times);
    // Where there is no goal, the head of the page has named no scenario yet.
    const whose = this.result.scenarios.length > 1 && !scenario.goal ? ` with ${scenario.name}` : '';
    const amount = term.amount(values[worst], roughly(values));
    return [`The hardest stretch${whose} is ${when}, ${this.goal ? 'at' : `where the ${term.title} is`} ${amount}.`];
  }

  private get heading(): string {
    if (this.days === 1) return 'By time of day';
    return this.days === 7 ? 'Through the week' : 'Through one cycle';
  }

  /** Slots are folded over a fixed period, so they cannot follow a change of the clocks. */
  private aboutClock(): string | false {
    if (this.result.model.epoch === undefined || this.days === undefined) return false;
    const kept = this.times.offset!.replace('Z', '');
    const [time, other] = this.day.clocks?.find(([, offset]) => offset !== kept) ?? [];
    if (time === undefined) return ` Times are in UTC${kept}.`;
    const { date } = readingAt(time, { ...this.times, offset: other || 'Z' });
    return ` Times are in UTC${kept} all through the run. They do not follow the calendar's clocks, which are at UTC${other} from ${date}, so its hours are shifted here while the two differ.`;
  }

  /** The heading, and a table with a row for each shift. */
  introduction(): Markup {
    const counts = this.day.scenarios.map(({ folded }) => folded.runs);
    const [least, most] = [Math.min(...counts), Math.max(...counts)];
    return markup`<h2>${this.heading}</h2>
<p class="soft">Averages over the ${this.days === 1 ? 'days' : 'cycles'} of ${least < most && `${least} to `}${plural(most, 'run')}${counts.length > 1 && ' of each scenario'}. They have no intervals, so read them as a guide.
A wait counts where it began, and any other observation where it was made.${this.aboutClock()}</p>${this.shiftTable()}`;
  }

  plots(): Markup[] {
    const [first, ...others] = this.resources;
    const parts = [...(this.day.shifts.length > 0 ? ['capacity.mean'] : []), 'waiting.mean', 'utilization'];
    const metrics = this.available([
      this.key ?? '',
      ...parts.map((part) => `${first}.${part}`),
      ...leadingMetrics(this.result).flatMap((name) => this.meanBehind(name)),
      ...others.flatMap((name) => [`${name}.waiting.mean`, `${name}.utilization`]),
    ]);
    return metrics.slice(0, MOST_PLOTS).map((metric) => this.plot(metric));
  }

  private available(metrics: string[]): string[] {
    const { names } = this.day.scenarios[0].folded;
    return [...new Set(metrics)].filter((metric) => names.includes(metric));
  }

  /** A percentile or a count is not to be had for a shift from those of its slots, so the mean stands in for it. */
  private meanBehind(metric: string): string[] {
    const { collector, part } = this.words.catalogue.get(metric);
    return this.available([part === 'utilization' ? collector : `${collector}.mean`]);
  }

  private column(folded: Folded, metric: string): number[] {
    return this.stretches.map(([from, to]) => folded.between(metric, from, to, this.day.slots.period));
  }

  /** The number of the worst stretch, unless they are all alike. */
  private worst(folded: Folded): number | undefined {
    const values = this.key === undefined ? [] : this.column(folded, this.key);
    const seen = values.filter(Number.isFinite);
    const [low, high] = [Math.min(...seen), Math.max(...seen)];
    return low < high ? values.indexOf(this.isLowBad ? low : high) : undefined;
  }

  private shiftTable(): Markup | false {
    if (this.key === undefined) return false;
    const parts = ['capacity.mean', 'utilization', 'waiting.mean'].map((part) => `${this.resources[0]}.${part}`);
    const metrics = this.available([this.key, ...parts]);
    const terms = metrics.map((metric) => this.words.term(metric, true));
    const likes = metrics.map((metric) =>
      roughly(this.day.scenarios.flatMap(({ folded }) => this.column(folded, metric))),
    );
    const listed = this.day.scenarios.slice(0, this.stretches.length > MOST_COMPARED_SHIFTS ? 1 : undefined);
    const groups = listed.map(({ scenario, folded }) => {
      const columns = metrics.map((metric) => this.column(folded, metric));
      const worst = this.worst(folded);
      const rows = this.stretches.map((stretch, i) => {
        const isShort = this.goal !== undefined && room(this.goal, columns[0][i]) < 0;
        const marks = [...(isShort ? [SHORT] : []), ...(i === worst ? [HARDEST] : [])];
        const when = markup`<span class="whole">${describeStretch(...stretch, this.times)}</span>${marks.map((mark) => markup` ${badge(mark)}`)}`;
        const cells = columns.map((column, j) => {
          const isWhole = column.every((x) => isOnEdge(x, 1));
          return terms[j].number(column[i], isWhole ? undefined : likes[j]);
        });
        return bodyRow([when, ...cells], i === worst ? 'worst' : '');
      });
      const name =
        this.day.scenarios.length > 1 &&
        markup`<tr><th class="group" scope="rowgroup" colspan="${metrics.length + 1}">${scenario.name}</th></tr>`;
      return markup`<tbody>${name}${rows}</tbody>`;
    });
    const head = headRow(['When', ...terms.map(({ heading }) => capital(heading))]);
    return markup`<div class="card">${scrolling(this.heading, markup`<table class="shifts">${head}${groups}</table>`)}</div>`;
  }

  private ticks(): Tick[] {
    const { period } = this.day.slots;
    if (this.days === undefined || this.days > 7) return ticks([0, period]);
    const count = this.days === 1 ? 6 : this.days;
    return Array.from({ length: this.days === 1 ? count + 1 : count }, (_, i) => (i * period) / count).map((at) => [
      at,
      clockAt(at, this.times, this.days, at === period).replace(' 00:00', ''),
    ]);
  }

  private plot(metric: string): Markup {
    const { width, period } = this.day.slots;
    const starts = startsIn(period, width);
    const isStepped = this.words.catalogue.get(metric).part === 'capacity';
    const lines = this.day.scenarios.map(({ folded }) =>
      starts.flatMap((from): Point[] => {
        const [to, value] = [Math.min(period, from + width), folded.between(metric, from, from + width)];
        return (isStepped ? [from, to] : [(from + to) / 2]).map((at) => [at, value]);
      }),
    );
    const { unit } = this.result.model;
    const isClock = this.days !== undefined && this.days <= 7;
    return linePlot(this.words.term(metric, isStepped), lines, {
      x: [0, period],
      xTicks: this.ticks(),
      caption: isClock ? '' : `Time within the cycle${unit ? `, in ${unit}s` : ''}.`,
      goal: metric === this.key && this.goal ? boundOf(this.goal) : undefined,
    });
  }
}
