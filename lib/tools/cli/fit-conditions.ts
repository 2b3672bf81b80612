// Flags of passivate fit such as --where outcome=served.
import { some } from '../../core/base/text';

export interface Condition {
  header: string;
  value: string;
  isNegated: boolean;
}

type Cells<Row> = (header: string) => (row: Row) => string;

/** A header may have a sign in brackets, as `answered (1=yes)` has. */
const CONDITION = /^((?:\([^)]*\)|[^=(])+?)(!?)==?(.*)$/s;

export function conditionOf(text: string): Condition | undefined {
  const [, header, not, value] = CONDITION.exec(text) ?? [];
  return header === undefined
    ? undefined
    : { header: header.trim(), value: value.trim().normalize(), isNegated: not === '!' };
}

export function conditionsOf(flag: string, texts: string | string[] = []): Condition[] {
  return [texts].flat().map((text) => {
    const condition = conditionOf(text);
    if (condition) return condition;
    throw new TypeError(`--${flag} must name a column and a value, as in outcome=served, but it is "${text}".`);
  });
}

/** A cell must have one of the values that are asked of its column, and none of those that are refused. */
export function testOf<Row>(conditions: Condition[], cells: Cells<Row>): (row: Row) => boolean {
  const tests = [...new Set(conditions.map(({ header }) => header))].map((header) => {
    const [asked, refused] = [false, true].map((isNegated) =>
      conditions.filter((each) => each.header === header && each.isNegated === isNegated).map(({ value }) => value),
    );
    const cellOf = cells(header);
    return (row: Row) => (asked.length === 0 || asked.includes(cellOf(row))) && !refused.includes(cellOf(row));
  });
  return (row) => tests.every((test) => test(row));
}

/** `Served.` and `served`, or `1` and `1.0`, give the same. */
export function looseForm(cell: string): string {
  return cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s|\.$/g, '')
    .replace(/^(\d+)[.,]0+$/, '$1');
}

/** Refuses a value that no cell has, and gives a warning for one that some cells nearly have. */
export function checkConditions<Row>(flag: string, conditions: Condition[], rows: Row[], cells: Cells<Row>): string[] {
  const list = (texts: string[]): string => some(texts.map((text) => JSON.stringify(text.slice(0, 40))));
  return conditions.flatMap(({ header, value }) => {
    const seen = [...new Set(rows.map(cells(header)))];
    if (!seen.includes(value) && value !== '')
      throw new RangeError(`--${flag}: no cell in the column "${header}" is "${value}". It has ${list(seen)}.`);
    const isNamed = (cell: string): boolean => conditions.some((each) => each.header === header && each.value === cell);
    const near = seen.filter((cell) => looseForm(cell) === looseForm(value) && !isNamed(cell));
    if (near.length === 0) return [];
    return `The column "${header}" also has ${list(near)}, which is not taken for "${value}". Repeat --${flag} to add it.`;
  });
}
