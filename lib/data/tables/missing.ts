const MISSING = /^(?:#?n\/?a|<na>|nan|nat|null|none|\\N|[-–—])$/i;

/** Whether a cell is one of the ways in which programs write that there is no value. */
export function marksMissing(cell: string): boolean {
  return cell.length <= 4 && MISSING.test(cell);
}
