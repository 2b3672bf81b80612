// The flags of passivate fit. The command itself is loaded only when it is run.
import { type Command, Option } from 'commander';
import { CHOICES } from '../../data/tables/table-options';
import { collect, number } from './arguments';
import type { FitFlags } from './fit-flags';
import type { Terminal } from './terminal';

const EPILOGUE = `
Examples:
  Talk times, with plots:
    passivate fit calls.csv --column talk --unit minute --html talk.html
  Patience, from waits. A caller who was answered would have waited longer:
    passivate fit calls.csv --column wait --censored answered
    passivate fit calls.csv --column wait --observed abandoned
    passivate fit calls.csv --column wait --censored outcome=AGENT
  The time of each activity, from two columns of dates:
    passivate fit events.csv --from started --to ended --by activity --where outcome=served
  Arrival rates for each half hour of the day:
    passivate fit calls.csv --column at --unit minute --width 30
  Arrival rates of a working day, without the closed days:
    passivate fit calls.csv --column at --unit minute --skip-empty
  Arrival rates for each hour of the week, from a log of March:
    passivate fit calls.csv --column at --unit minute --period 10080 --start 2026-03-01 --end 2026-03-31`;

const choice = (flags: string, text: string, choices: string[]): Option => new Option(flags, text).choices(choices);

/** How to read any table of numbers. */
export function withTableFlags(command: Command): Command {
  return command
    .addOption(choice('--decimal <mark>', 'the decimal mark', CHOICES.decimal))
    .addOption(choice('--short-duration <form>', 'for a duration such as 3:20', CHOICES.shortDuration))
    .addOption(choice('--totals <action>', 'for rows that total the others', CHOICES.totals))
    .option('--skip-lines <lines>', 'rows that are not data, such as 2 or 2,40', (text) => text.split(',').map(number))
    .option('--sheet <name>', 'the sheet of a workbook, by name or by number from 1')
    .option('--max-bytes <n>', 'raise the limit on bytes', number)
    .option('--max-rows <n>', 'raise the limit on rows', number)
    .option('--max-cells <n>', 'raise the limit on cells', number)
    .option('--delimiter <mark>', 'what separates the cells; \\t is a tab')
    .option('--encoding <name>', 'such as windows-1250');
}

export function addFit(root: Command, terminal: Terminal): void {
  const command = root
    .command('fit')
    .description('find a distribution for a column of a table, or arrival rates for a column of dates')
    .showHelpAfterError('Usage: passivate fit <file> --column <name> [options]. See passivate fit --help.')
    .argument('<file>', 'a CSV or .xlsx file')
    .option('--column <name>', 'the header of the column')
    .option('--from <name>', 'in place of --column: the column in which each duration starts')
    .option('--to <name>', 'the column in which it ends')
    .addOption(choice('--unit <unit>', "the model's unit, for durations and dates (default: second)", CHOICES.unit))
    .optionsGroup('Rows:')
    .option('--where <name=value>', 'keep only such rows, or with != the others; may be repeated', collect)
    .option('--by <name>', 'a fit for each value of this column')
    .option('--case <name>', 'a column of ids; only the first event of each is an arrival')
    .optionsGroup('Distributions:')
    .option('--censored <name=value>', 'where the value was cut short; a name alone is a column of yes and no', collect)
    .option('--observed <name=value>', 'the same for where it was seen in full', collect)
    .option('--counts', 'take whole numbers for counts')
    .option('--no-counts', 'take them for measurements, such as times in whole minutes')
    .optionsGroup('Arrivals:')
    .option('--width <time>', 'the length of a slot, in --unit (default: an hour)', number)
    .option('--period <time>', 'how often the rates repeat, in --unit (default: a day)', number)
    .option('--start <date>', "when observation began (default: the first arrival's slot)")
    .option('--end <date>', "when it ended; a date alone includes that day (default: the last arrival's slot)")
    .option('--skip-empty', 'leave out the days with no arrivals, such as closed ones or those that --where drops')
    .optionsGroup('Reading, where the file leaves it open:')
    .addOption(choice('--type <type>', 'what the column holds', ['number', 'duration', 'date', 'time']))
    .addOption(choice('--date-order <order>', 'for a date such as 03/04/2026', CHOICES.dateOrder))
    .option('--time-column <name>', 'the column with the time of day, if the dates are without it')
    .option('--time-zone <name>', 'such as Europe/London; arrivals are counted by its clocks')
    .addOption(choice('--repeated-hour <which>', 'for a time that came twice in autumn', CHOICES.repeatedHour))
    .addOption(choice('--date-numbers <kind>', 'what a number is as a date', CHOICES.dateNumbers))
    .option('--slots', 'take 08:00-09:00 after a date for a slot')
    .option('--no-slots', 'take it for a time with an offset');
  withTableFlags(command)
    .optionsGroup('Output (- is standard output):')
    .option('--json <file>', 'the whole result')
    .option('--html <file>', 'the result with plots, in one page')
    .addHelpText('after', EPILOGUE)
    .action(async (file: string, flags: FitFlags) => (await import('./fit.js')).fitColumn(file, flags, terminal));
}
