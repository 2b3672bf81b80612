/** A file that `readTable` or `readWorkbook` cannot read as asked. */
export class TableError extends Error {
  /** @internal Those that the table has, if one that was asked for is not among them. */
  declare headers?: string[];
  override name = 'TableError';
  /** @internal For a caller that has other readings to try. An `ambiguous` cell is of its type, but has two values. */
  declare kind?: 'ambiguous' | 'absentSheet';

  /** @internal */
  constructor(
    message: string,
    readonly file: string,
    /** Counted from 1, as an editor does. In a workbook it is the row. */
    readonly line?: number,
    readonly column?: string,
    readonly value?: string,
  ) {
    super(message);
  }

  /** @internal */
  ofKind(kind: TableError['kind']): this {
    return Object.defineProperty(this, 'kind', { value: kind });
  }
}

/** Makes the error for a file, one of its lines, or one cell. */
export type Refuse = (problem: string, line?: number, cell?: { column: string; value: string }) => TableError;

export function refusalsOf(file: string, sheet?: string): Refuse {
  const [place, word] = sheet === undefined ? [file, 'line'] : [`${file}, sheet "${sheet}"`, 'row'];
  return (problem, line, cell) => {
    if (line === undefined) return new TableError(`${place} ${problem}`, file);
    if (cell === undefined) return new TableError(`${place}, ${word} ${line}: ${problem}`, file, line);
    const { column, value } = cell;
    const subject = value === '' ? 'the cell' : JSON.stringify(value.slice(0, 80));
    const message = `${place}, ${word} ${line}, column "${column}": ${subject} ${problem}`;
    return new TableError(message, file, line, column, value);
  };
}

/** What to say of a workbook that is not as the standard has it. */
export function damage(cause: string): string {
  return `is damaged (${cause}). Save the workbook again.`;
}
