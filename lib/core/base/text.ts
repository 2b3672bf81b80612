// Numbers and tables as people read them. Nothing here depends on the locale.

/** A figure to about four significant digits. Whole numbers are kept whole. */
export function figure(x: number | null | undefined): string {
  if (x === undefined || x === null || Number.isNaN(x)) return '–';
  const size = Math.abs(x);
  if (size >= 1e12 || (size < 1e-4 && x !== 0)) return x.toExponential(3).replace(/\.?0+e/, 'e');
  if (size < 1000) return String(Number(x.toPrecision(4)));
  return size < 10_000 ? x.toFixed(0) : x.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Rounds to what the interval's width makes meaningful, and a little more. */
export function roundedLike(x: number, { low, high }: { low: number; high: number }, signed = false): string {
  const decimals = 1 - Math.floor(Math.log10((high - low) / 2));
  const fixed = decimals >= 0 && decimals <= 8 && Math.abs(x) < 1e9 ? x.toFixed(decimals) : undefined;
  // What is not zero must not read as zero.
  const text =
    fixed === undefined ? figure(x) : Number(fixed) === 0 && x !== 0 ? figure(Number(x.toPrecision(1))) : fixed;
  return signed && x > 0 ? `+${text}` : text;
}

/** A time with all the digits that matter, and without the rounding error of binary fractions. */
export function moment(time: number): string {
  return String(Number.isInteger(time) ? time : Number(time.toFixed(Math.abs(time) < 1 ? 9 : 6)) || time);
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

/** The first few of a long list. */
export function some(names: readonly string[], most = 8): string {
  const rest = names.length - most;
  const shown = names.slice(0, most);
  return (
    shown.join(shown.some((name) => name.includes(',')) ? '; ' : ', ') + (rest > 0 ? ` and ${figure(rest)} more` : '')
  );
}

/** Keeps a name from moving the cursor or starting a line of its own. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Lines with aligned columns. By default the first is text, set left, and the rest are set right. */
export function columns(
  rows: readonly (readonly string[])[],
  isLeft: (column: number) => boolean = (column) => column === 0,
): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  return cells.map((row) =>
    row
      .map((cell, i) => (isLeft(i) ? cell.padEnd(widths[i]) : cell.padStart(widths[i])))
      .join('  ')
      .trimEnd(),
  );
}
