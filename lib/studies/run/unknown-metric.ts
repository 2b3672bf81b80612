// What to say of a metric that was asked for, and that the runs have not given.
import { some } from '../../core/base/text';
import { Catalogue, type Metric, OPTIONAL, wholeOf } from '../../modelling/simulation/catalogue';

const MOST_SUGGESTED = 3;

/** Levenshtein's distance. */
export function editsBetween(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(row[j] + Number(a[i] !== b[j]), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[b.length];
}

/** Whether `name` is `metric` but for its last word, as `desk.wait.avg` is `desk.wait.mean`. */
function isOtherFigure(name: string, metric: Metric): boolean {
  return metric.figure !== undefined && metric.with({ figure: name.split('.').at(-1) }) === name;
}

/** A name that lacks only its owner or its figure, or has the wrong word for the mean, is about one slip away. */
function slipsBetween(name: string, metric: Metric): number {
  const [typed, real] = [name.toLowerCase(), metric.name.toLowerCase()];
  const isPiece = `.${real}.`.includes(`.${typed}.`);
  const bySense = isPiece ? (metric.isMain ? 1 : 2) : metric.isMain && isOtherFigure(name, metric) ? 2 : Infinity;
  return Math.min(bySense, editsBetween(typed, real));
}

export class UnknownMetric extends RangeError {
  /** Whether it is plainly misspelt, rather than something that a model makes or observes only in some runs. */
  readonly isSlip: boolean = false;

  /** `isMade` says whether the model's source gives something that name. */
  constructor(name: string, known: Iterable<string>, isMade: (name: string) => boolean = () => false) {
    super(`The model gave no metric "${name}"`);
    const names = [...new Set(known)];
    const catalogue = new Catalogue(names);
    const { kind, collector, figure, part, slot, isPooled, isLevelPercentile } = catalogue.get(name);
    const isPossible =
      kind === 'figure'
        ? part !== undefined
        : figure !== undefined && (kind === 'tally' || isLevelPercentile || !isPooled);
    const all = names
      .map((each) => catalogue.get(each))
      .filter((each) => slot !== undefined || each.slot === undefined);
    const distances = all.map((each) => slipsBetween(name, each));
    const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
    const nearest = all.filter((_, i) => distances[i] === least).slice(0, MOST_SUGGESTED);
    if (names.length === 0) {
      this.message += '. It has none: give its resources and collectors names.';
    } else if (names.includes(wholeOf(name)!)) {
      this.message +=
        '. A name that ends in @ cannot be an objective. It needs slots in the model, and a tally, level, counter or resource.';
    } else if (isLevelPercentile && names.includes(catalogue.get(name).with({ figure: 'min', isPooled: false }))) {
      this.message += `. Either ${collector} was infinite or lasted no time, or a measure has the name of its percentile, or stored runs did not keep its percentiles. For those, use a new folder.`;
    } else if (isPossible && slot === undefined && OPTIONAL.includes(part!)) {
      this.message +=
        ', which a resource reports only once it has met with preemption, an outage, a call of work or a balk.';
    } else if (isPossible && kind === 'tally' && slot === undefined) {
      this.message += ', because it had no observations.';
    } else if (least <= Math.max(2, name.length / 3) && least < name.length) {
      this.message += `. Did you mean ${nearest.map((each) => `"${each.name}"`).join(' or ')}?`;
      // Beside `desk1` or `wardA`, another run may well make a `desk2` or a `wardB`.
      const stemOf = (text: string): string => text.replace(/\d+|[A-Z]\b|\b[a-z]\b/g, '');
      const isSibling = (each: Metric): boolean => stemOf(each.name) === stemOf(name) && !isOtherFigure(name, each);
      const heads = name.split('.').map((_, i, words) => words.slice(0, i + 1).join('.'));
      const isYetToCome = heads.some(
        (head) => !names.some((each) => `${each}.`.startsWith(`${head}.`)) && isMade(head),
      );
      this.isSlip =
        !isPossible && least <= Math.min(2, name.length / 2 - 1) && !nearest.some(isSibling) && !isYetToCome;
    } else {
      this.message += `. It has ${some(
        all.flatMap((each) => (each.isMain ? each.name : [])),
        12,
      )}.`;
    }
  }
}
