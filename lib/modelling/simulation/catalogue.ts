// What a metric's name stands for. No other code takes one apart.
import { PERCENTILES, SUFFIXES } from '../statistics/registry';

/** A `figure` stands alone, as a measure or a utilization does. */
type Kind = 'tally' | 'level' | 'counter' | 'figure';

const FIGURES: Record<Kind, readonly string[]> = {
  tally: SUFFIXES.tally,
  level: [...SUFFIXES.level, ...PERCENTILES.map((p) => `p${p}`)],
  counter: ['count', 'rate'],
  figure: [],
};

/** The statistics that objects keep by themselves. */
const PARTS = {
  tally: ['wait', 'totalWait', 'putWait'],
  level: ['waiting', 'putWaiting', 'length', 'size', 'level', 'busy', 'capacity', 'down', 'blocked'],
  figure: ['utilization', 'timeouts', 'balks', 'preemptions'],
} as const;

export type Part = (typeof PARTS)[keyof typeof PARTS][number];

/** The levels that are lines, which ought not to grow for ever. */
export const LINES: readonly Part[] = ['waiting', 'putWaiting', 'length', 'size'];

/** Those that a resource reports only once it has met with what they are about. */
export const OPTIONAL: readonly Part[] = ['totalWait', 'down', 'blocked', 'balks'];

/** Each kind of object has `wait`, is known by its `mark`, and may have these parts. A team is a resource here. */
const OWNERS = [
  {
    ownerKind: 'resource',
    mark: 'preemptions',
    parts: ['wait', 'totalWait', 'waiting', 'busy', 'capacity', 'down', 'blocked', ...PARTS.figure],
  },
  {
    ownerKind: 'store',
    mark: 'putWait.count',
    parts: ['wait', 'putWait', 'waiting', 'putWaiting', 'size', 'level', 'timeouts'],
  },
  { ownerKind: 'queue', mark: 'length.value', parts: ['wait', 'length'] },
] as const;

/** As in `collector.pooled.figure@slot`, where the collector may be `owner.part`. */
export class Metric {
  readonly kind: Kind = 'figure';
  readonly collector: string;
  readonly isPooled: boolean = false;
  readonly figure?: string;
  /** The time at which its slot starts. */
  readonly slot?: number;
  readonly owner?: string;
  readonly ownerKind?: (typeof OWNERS)[number]['ownerKind'];
  readonly part?: Part;
  /** Whether it is a measure that has taken the place of a level's percentile. */
  readonly isNamesake?: true;

  constructor(
    readonly name: string,
    pieces?: Partial<Metric>,
  ) {
    this.collector = name;
    Object.assign(this, pieces);
  }

  /** Such as 90, for a `p90`. */
  get percentile(): number | undefined {
    return PERCENTILES.find((p) => this.figure === `p${p}`);
  }

  get isLevelPercentile(): boolean {
    return this.kind === 'level' && this.percentile !== undefined;
  }

  /** Whether it is a typical value of its collector: the mean, or a percentile. */
  get isTypical(): boolean {
    return this.figure === 'mean' || this.percentile !== undefined;
  }

  get isWait(): boolean {
    return this.kind === 'tally' && this.part !== undefined;
  }

  /** Whether a summary shows it when the model has no headline. */
  get isMain(): boolean {
    const hasSeveral = this.kind === 'tally' || this.kind === 'level';
    return this.slot === undefined && (!hasSeveral || (this.figure === 'mean' && !this.isPooled));
  }

  /** The name of the metric that differs from this one in these pieces. */
  with(changes: Partial<Pick<Metric, 'part' | 'isPooled' | 'figure' | 'slot'>>): string {
    const { collector, owner, part, isPooled, figure, slot } = { ...this, ...changes };
    const pieces = [part ? `${owner}.${part}` : collector, isPooled && 'pooled', figure];
    return pieces.filter(Boolean).join('.') + (slot === undefined ? '' : `@${slot}`);
  }
}

/**
 * The metrics of some runs. A model may call things what it likes, so a name is read by the others that are
 * there: `gate.wait.mean` is the wait for a resource only if `gate` has the other metrics of one. With no others to go
 * by, a name is taken at its word.
 */
export class Catalogue {
  private readonly names = new Set<string>();
  /** The model's own measures that have the name of a percentile. Nothing else tells them from those of a level. */
  readonly measures = new Set<string>();
  private readonly parsed = new Map<string, Metric>();

  /** `names` are those that runs gave, and so none is of a pooled figure. */
  constructor(names: Iterable<string> = []) {
    for (const name of names) this.add(name);
  }

  add(name: string): void {
    if (this.names.size < this.names.add(name).size && this.parsed.size > 0) this.parsed.clear();
  }

  addMeasure(name: string): void {
    this.measures.add(name);
    this.parsed.clear();
  }

  /** It also reads the name of a tally or a level, which then has no figure. */
  get(name: string): Metric {
    let metric = this.parsed.get(name);
    if (metric !== undefined) return metric;
    metric = new Metric(name, this.parse(name));
    if (metric.isLevelPercentile && this.measures.has(name)) metric = new Metric(name, { isNamesake: true });
    this.parsed.set(name, metric);
    return metric;
  }

  private parse(name: string): Partial<Metric> | undefined {
    const [, whole, start] = /^(.+)@(-?\d[\d.e+-]*)$/s.exec(name) ?? [];
    const inSlot = whole !== undefined && !Number.isNaN(Number(start)) && this.parseWhole(whole);
    if (inSlot) return { ...inSlot, slot: Number(start) };
    const [stem, last] = split(name);
    return last === 'pooled' && !this.names.has(name) ? { collector: stem, isPooled: true } : this.parseWhole(name);
  }

  private parseWhole(name: string): Partial<Metric> | undefined {
    const [stem, figure] = split(name);
    const [rest, last] = split(stem);
    const isPooled = last === 'pooled' && !this.names.has(`${stem}.count`) && !this.names.has(`${stem}.value`);
    const collector = this.collector(isPooled ? rest : stem, figure);
    const alone = this.collector(name);
    // A level's percentile gives way to a collector with its name.
    const givesWay =
      collector?.kind === 'level' && alone !== undefined && !(SUFFIXES.level as readonly string[]).includes(figure);
    if (collector && FIGURES[collector.kind!].includes(figure) && !givesWay) return { ...collector, figure, isPooled };
    return alone?.kind === 'figure' || !this.names.has(name) ? alone : undefined;
  }

  private collector(collector: string, figure = ''): Partial<Metric> | undefined {
    const isTrusted = this.names.size === 0;
    const has = (name: string, ...endings: string[]): boolean =>
      endings.every((end) => this.names.has(`${name}.${end}`));
    const [owner, part] = split(collector) as [string, Part];
    const { ownerKind } =
      OWNERS.find(
        ({ mark, parts }) => (parts as readonly Part[]).includes(part) && (isTrusted || has(owner, mark, 'wait.count')),
      ) ?? {};
    const usual = ownerKind && kindWith(PARTS, part);
    // A model's own collector may have the name of a part that the object has not needed, such as `down`.
    const shapes = { tally: ['count', 'sum'], level: ['value', 'min'], counter: ['count'] };
    const seen = Object.entries(shapes).find(([, figures]) => has(collector, ...figures))?.[0] as Kind | undefined;
    const kind = seen ?? usual ?? (isTrusted ? kindWith(FIGURES, figure) : undefined);
    return kind && { collector, kind, ...(kind === usual && { owner, ownerKind, part }) };
  }
}

function split(name: string): [stem: string, last: string] {
  const dot = name.lastIndexOf('.');
  return dot < 1 ? [name, ''] : [name.slice(0, dot), name.slice(dot + 1)];
}

function kindWith(table: Partial<Record<Kind, readonly string[]>>, word: string): Kind | undefined {
  return (Object.keys(table) as Kind[]).find((kind) => table[kind]!.includes(word));
}

/** Those of `names` that are a percentile, if they are taken at their word. */
export function percentilesAmong(names: readonly string[]): string[] {
  return names.filter((name) => /\.p\d/.test(name) && new Catalogue().get(name).percentile);
}

/** A name that ends in `@`, such as `desk.wait.mean@`, stands for that metric in every slot, in order. */
export function expandSlots(names: readonly string[], known: readonly string[]): string[] {
  return names.flatMap((name) => {
    const startOf = (each: string): number => Number(each.slice(name.length));
    const slots = name.endsWith('@') && !known.includes(name) ? known.filter((each) => each.startsWith(name)) : [];
    return slots.length > 0 ? slots.sort((a, b) => startOf(a) - startOf(b)) : name;
  });
}

/** The metric over the whole run, for a name that stands for every slot. */
export function wholeOf(name: string): string | undefined {
  return name.endsWith('@') ? name.slice(0, -1) : undefined;
}

/** Whether `name` is `metric`, or stands for it. */
export function standsFor(name: string, metric: string): boolean {
  return name === metric || (wholeOf(name) !== undefined && metric.startsWith(name));
}
