// What a metric is called and what it is measured in, for the terminal and the page alike.
import { moment, roundedLike } from '../../core/base/text';
import { type TimeUnit, convert } from '../../core/base/units';
import type { Catalogue, Part } from '../../modelling/simulation/catalogue';
import { type TimeSettings, describeSlot, readableUnit } from '../../core/base/clock';
import { withUnit } from '../../modelling/simulation/format-report';
import { type Label, type Labels, labelKeys } from '../../modelling/simulation/labels';
import { ownValue } from '../../modelling/simulation/metrics';
import type { Ends } from '../estimate/overall';

type Given = Exclude<Label, string>;

/** The statistics that resources, stores and queues keep by themselves: the words before the owner's name, and the unit. */
const PARTS: Record<Part, [words: string, unit?: string]> = {
  wait: ['wait for', 'time'],
  totalWait: ['total wait for', 'time'],
  putWait: ['wait to put into', 'time'],
  utilization: ['utilization of', '%'],
  waiting: ['queue for'],
  putWaiting: ['queue to put into'],
  busy: ['number in use of'],
  capacity: ['capacity of'],
  down: ['number out of service of'],
  blocked: ['number blocked of'],
  timeouts: ['number who gave up waiting for'],
  balks: ['number turned away from'],
  preemptions: ['interruptions of'],
  size: ['items in'],
  level: ['amount in'],
  length: ['length of'],
};

const FIGURES: Record<string, string> = {
  mean: 'average',
  count: 'number observed',
  sum: 'total',
  variance: 'variance',
  sd: 'standard deviation',
  min: 'lowest',
  max: 'highest',
  p50: 'median',
  p90: '90th percentile',
  p95: '95th percentile',
  p99: '99th percentile',
  value: 'at the end',
  area: 'total over time',
  rate: 'rate',
};

/** `doorToDoctor.critical` reads as "door to doctor, critical". Anything but such an identifier stays as it was typed. */
function spaced(name: string): string {
  if (!/^[a-z]{2}[a-zA-Z\d]*([._][a-z][a-zA-Z\d]*)*$/.test(name)) return name;
  return name
    .replace(
      /(?<=[a-z\d])[A-Z][a-z]*[A-Z]*(?![a-z])/g,
      (word) => ` ${/^.[a-z]+$/.test(word) ? word.toLowerCase() : word}`,
    )
    .replaceAll('_', ' ')
    .replaceAll('.', ', ');
}

/** One metric as it is shown. */
export class Term {
  constructor(
    /** For a sentence. */
    readonly title: string,
    /** For a table, whose numbers do not repeat the unit. */
    readonly heading: string,
    readonly unit = '',
    /** What a value is multiplied by to be in that unit. */
    readonly factor = 1,
    private readonly isTime = false,
  ) {}

  /** The digits that an interval of that width leaves meaningful, or else all of them. */
  digits(x: number, like?: Ends, signed = false): string {
    const { factor } = this;
    return like
      ? roundedLike(factor * x, { low: factor * like.low, high: factor * like.high }, signed)
      : moment(factor * x);
  }

  /** A number for a table, whose heading has any unit but the per cent sign. */
  number(x: number, like?: Ends): string {
    return this.digits(x, like) + (this.unit === '%' && Number.isFinite(x) ? '%' : '');
  }

  /** A difference for a table, where "+2%" could be taken for a fiftieth of the figure. */
  change(x: number, like: Ends): string {
    return this.digits(x, like, true) + (this.unit === '%' ? ' points' : '');
  }

  /** A number for a sentence, with its unit. */
  amount(x: number, like?: Ends): string {
    return this.unit === '%' ? this.number(x, like) : this.gap(x, like);
  }

  /** A difference for a sentence, with its unit. */
  gap(x: number, like?: Ends, signed = false): string {
    const text = this.digits(x, like, signed);
    const unit = this.unit === '%' ? 'percentage points' : this.unit;
    const isSingular = text === '1' && (this.isTime || this.unit === '%');
    return unit === '' ? text : `${text} ${isSingular ? unit.slice(0, -1) : unit}`;
  }
}

/** The words for the metrics of one result. */
export class Wording {
  /**
   * `sizeOf` gives the usual size of a metric, if it has any value. Unless `isPlain`, a metric
   * that no label covers keeps its exact name and its bare numbers, which people paste into flags.
   */
  constructor(
    private readonly model: TimeSettings & { labels?: Labels },
    readonly catalogue: Catalogue,
    private readonly sizeOf: (metric: string) => number | undefined,
    private readonly isPlain: boolean,
  ) {}

  /** A parameter, a resource or a collector. */
  name(name: string): string {
    return this.given(name).label ?? (this.isPlain ? spaced(name) : name);
  }

  /** With `bare`, it is the collector that is named, as for a plot of its values. */
  term(metric: string, bare = false): Term {
    const parsed = this.catalogue.get(metric);
    const { collector, kind, figure, slot, owner, part } = parsed;
    const exact = this.given(...labelKeys(parsed).slice(0, 3));
    const general = this.given(collector);
    const [before, usual] = part ? PARTS[part] : [];
    const label = exact.label ?? general.label ?? (before && this.given(owner!).label);
    if (!this.isPlain && (label ?? exact.unit ?? general.unit) === undefined)
      return new Term(metric, withUnit(parsed, this.model.unit));

    const isCounter = figure === 'count' && kind === 'counter';
    const given = exact.unit ?? this.unitOfFigure(general.unit ?? usual, figure, isCounter);
    const time = given === 'time' ? readableUnit(this.sizeOf(metric) ?? 0, this.model.unit) : undefined;
    const unit = given === 'time' ? time && `${time}s` : given;
    const factor = unit === '%' ? 100 : time ? convert(1, this.model.unit, time) : 1;

    const isWorded = this.isPlain || label !== undefined;
    const own = exact.label ?? general.label ?? (before ? `${before} ${this.name(owner!)}` : this.name(collector));
    const isSaid = bare || exact.label !== undefined || (figure === 'mean' && unit === '%');
    const details = [
      ...(figure === undefined || isSaid ? [] : [isCounter ? 'count' : FIGURES[figure]]),
      ...(slot === undefined || this.given(metric).label ? [] : [describeSlot(slot, this.model)]),
    ];
    const phrase = (...more: string[]): string => {
      const all = [...(isWorded ? details : []), ...more];
      return (isWorded ? own : metric) + (all.length > 0 ? ` (${all.join(', ')})` : '');
    };
    return new Term(phrase(), unit && unit !== '%' ? phrase(unit) : phrase(), unit, factor, time !== undefined);
  }

  /** Where two would read the same, as a mean and its pooled mean do, each has its exact name too. */
  headings(metrics: readonly string[]): string[] {
    const all = metrics.map((metric) => this.term(metric).heading);
    return all.map((each, i) => (all.indexOf(each) === all.lastIndexOf(each) ? each : `${each} [${metrics[i]}]`));
  }

  private given(...keys: string[]): Given {
    const { labels = {} } = this.model;
    const found = keys
      .flatMap((key) => ownValue(labels, key) ?? [])
      .map((each): Given => (typeof each === 'string' ? { label: each } : each));
    return { label: found.find(({ label }) => label)?.label, unit: found.find(({ unit }) => unit)?.unit };
  }

  /** The count of a tally of waits is not in minutes, and the sum of a tally of 0s and 1s is no share. */
  private unitOfFigure(unit: string | undefined, figure: string | undefined, isCounter: boolean): string | undefined {
    const isText = unit !== '%' && unit !== 'time';
    const clock: TimeUnit | undefined = this.model.unit;
    if (figure === 'rate') return clock && `${isText && unit ? `${unit} ` : ''}per ${clock}`;
    if (figure === 'count') return isCounter && unit !== '%' ? unit : undefined;
    return figure === 'variance' || figure === 'area' || (figure === 'sum' && unit === '%') ? undefined : unit;
  }
}
