// A delimiter in a cell that has no quotes moves the rest of its row to the right.
import type { Refuse } from './table-error';

/** The first of the rows of one length that has what looks like a number cut in two, and the first with a last cell. */
interface Signs {
  cutNumber?: number;
  lastFilled?: number;
}

/** Refuses rows that have moved. Empty cells past the header's are harmless, unless other rows lack them. */
export class RowLengths {
  private readonly signs = new Map<number, Signs>();

  constructor(
    private readonly width: number,
    private readonly delimiter: string,
    private readonly hasRowNames: boolean,
    private readonly refuse: Refuse,
  ) {}

  add(cells: string[], line: number): void {
    const { width } = this;
    if (cells.length > width && cells.slice(width).some(Boolean)) throw this.tooMany(cells.length, line);
    if (this.hasRowNames && cells.length < width)
      throw this.refuse(
        `there are ${cells.length} cells, but the first row has ${width}, one more than the header.`,
        line,
      );
    let signs = this.signs.get(cells.length);
    if (!signs) this.signs.set(cells.length, (signs = {}));
    if (cells[width - 1]) signs.lastFilled ??= line;
    if (cells.length <= width || this.delimiter !== ',') return;
    if (cells.some((cell, i) => /^\d{3}(?:\.\d+)?$/.test(cell) && /^-?[1-9]\d{0,2}$/.test(cells[i - 1] ?? '')))
      signs.cutNumber ??= line;
  }

  finish(): void {
    const lengths = [...this.signs.keys()].sort((a, b) => a - b);
    const usual = Math.max(this.width, lengths[0]);
    const isLastUsed = lengths.some((length) => length <= usual && this.signs.get(length)!.lastFilled);
    for (const length of lengths.slice(1).filter((each) => each > usual)) {
      const { cutNumber, lastFilled } = this.signs.get(length)!;
      const line = cutNumber ?? (isLastUsed ? undefined : lastFilled);
      if (line !== undefined) throw this.tooMany(length, line);
    }
  }

  private tooMany(length: number, line: number): Error {
    const advice = `Put quotation marks around a cell that has ${JSON.stringify(this.delimiter)} in it.`;
    return this.refuse(`there are ${length} cells, but the header has ${this.width}. ${advice}`, line);
  }
}
