/** The character before the decimals. */
export type DecimalMark = '.' | ',';

function pattern(decimal: string, group: string): RegExp {
  // Groups of three, or the Indian twos and a three, all with one separator.
  const grouped = `[1-9]\\d{0,2}(?<g>[${group} '’])(?:(?:\\d{3}\\k<g>)*|(?:\\d\\d\\k<g>)*)\\d{3}`;
  return new RegExp(`^[+-]?(?:(?:${grouped}|\\d+)(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[+-]?\\d+)?$`, 'i');
}

const PATTERNS = { '.': pattern('.', ','), ',': pattern(',', '.') };

/** The number that `cell` spells with this decimal mark, if it spells one. 12% is 0.12. */
export function readNumber(cell: string, mark: DecimalMark): number | undefined {
  if ((mark === '.' ? /^\d{1,15}(?:\.\d+)?$/ : /^\d{1,15}$/).test(cell)) return Number(cell);
  const spelling = cell
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^[−–]/, '-')
    .replace(/\s/g, ' ');
  if (/^[+-]?(?:inf|infinity|∞)$/i.test(spelling)) return spelling[0] === '-' ? -Infinity : Infinity;
  const digits = spelling.replace(/ ?%$/, '');
  if (!PATTERNS[mark].test(digits)) return undefined;
  const plain = mark === '.' ? digits.replace(/[, '’]/g, '') : digits.replace(/[. '’]/g, '').replace(',', '.');
  const value = Number(digits === spelling ? plain : `${plain}e-2`);
  return Number.isFinite(value) ? value + 0 : undefined;
}
