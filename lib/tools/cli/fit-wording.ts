// The library's messages name its functions and options. Someone at the command line has only flags.
import { messageOf } from '../../core/kernel/errors';

const OPTION = /(?:the option )?\{ (\w+): ('[^']*'|"[^"]*"|true|false) \}/g;

export function flagOf(option: string, value?: string): string {
  const words = option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (value === 'false') return `--no-${words}`;
  return value === undefined || value === 'true' ? `--${words}` : `--${words} ${value}`;
}

export function withFlags(message: string): string {
  return message
    .replace(/\{ skipLines: \[(.*?)\] \}/, (_: string, lines: string) => `--skip-lines ${lines.replaceAll(' ', '')}`)
    .replace(OPTION, (_: string, option: string, value: string) => flagOf(option, value))
    .replace(/the option (max[A-Z]\w+)/, (_: string, option: string) => flagOf(option))
    .replace(/^(?:readTable|readWorkbook|fitArrivals): (\w+)(?= must)/, (_: string, option: string) => flagOf(option))
    .replace(/^(--width must not be above )period/, '$1--period')
    .replace(/^fit: as a count, values\[\d+\]/, 'with --counts, each value')
    .replace(/^fit: values\[\d+\]/, 'each value')
    .replace(/^(?:fit|fitArrivals): /, '')
    .replace('Read an .xlsx file with readWorkbook,', 'Save it as a workbook whose name ends in .xlsx,')
    .replace('Read a CSV file with readTable.', 'If it is a CSV file, end its name in .csv.');
}

export function throwWithFlags(error: unknown): never {
  throw new Error(withFlags(messageOf(error)), { cause: error });
}
