// A sheet stores dates, times and durations as days. Only a cell's format tells them from other numbers.
import { type Attributes, unescape } from './xml';

/** The formats of ECMA-376, 18.8.30, that show days, in all its languages. */
const BUILT_IN = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
/** Quoted and escaped text, padding, and the brackets of a colour, a locale or a condition. */
const LITERAL = /"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|standard/gi;

function showsDays(code: string): boolean {
  const sections = code
    .replace(LITERAL, '')
    .replace(/(?<=[s\]])[.,]0+/gi, '')
    .split(';');
  // Beside a place for a digit, as in `0.0 h`, a letter is a unit.
  return sections.some((section) => /[dmyhs]|aaa/i.test(section) && !/[0#?]/.test(section));
}

/** Whether each style shows days. A workbook's own format wins over the built-in one of the same id. */
export function dayStyles(styles: Attributes[], formats: Attributes[]): boolean[] {
  const own = new Map(formats.map(({ numFmtId, formatCode }) => [Number(numFmtId), showsDays(unescape(formatCode))]));
  return styles
    .map(({ numFmtId }) => Number(numFmtId))
    .map((id) => own.get(id) ?? BUILT_IN.some(([first, last]) => id >= first && id <= last));
}
