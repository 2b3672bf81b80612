// passivate validate.
import type { Model } from '../../modelling/simulation/model';
import type { RealRecord } from '../../studies/validation/record';
import { formatValidation } from '../../studies/validation/summary';
import { validateAgainst } from '../../studies/validation/validate';
import { commandLine } from './arguments';
import { throwWithFlags } from './fit-wording';
import { deliver } from './outputs';
import { readColumn } from './read-column';
import { type RunFlags, optionsOf, readingOf, wordsOf } from './run';
import { carryOut, loadWithNotice, words } from './study';
import { headersOf } from './table';
import type { Terminal } from './terminal';

export interface ValidateFlags extends RunFlags {
  against: string;
  within?: number;
}

/** Which columns are metrics is known only once the model has run, so the fault of each is kept until it is asked for. */
async function readRecord({ unit }: Model<object>, flags: ValidateFlags): Promise<RealRecord> {
  const options = { ...readingOf(flags), unit };
  const headers = await headersOf(flags.against, options).catch(throwWithFlags);
  const record: RealRecord = { columns: new Map(), isAllMetrics: false, periods: 0 };
  for (const column of headers) {
    try {
      const { type, values } = await readColumn(flags.against, { ...options, column });
      if (type !== 'number' && (type !== 'duration' || unit === undefined)) {
        const remedy = type === 'duration' ? 'the model has no unit' : 'a metric is a number';
        throw new TypeError(`${flags.against} has a ${type} in the column "${column}", but ${remedy}.`);
      }
      if (!values.every(Number.isFinite))
        throw new RangeError(`${flags.against} has an infinite value in the column "${column}".`);
      record.columns.set(column, () => values);
      record.periods = Math.max(record.periods, values.length);
    } catch (error) {
      record.columns.set(column, () => throwWithFlags(error));
    }
  }
  return record;
}

export async function validateCommand(file: string, flags: ValidateFlags, terminal: Terminal): Promise<void> {
  const model = await loadWithNotice(file, flags.compile, terminal);
  const record = await readRecord(model, flags);
  const options = { ...optionsOf(model, flags), within: flags.within };
  const result = await carryOut(file, model, flags, terminal, (running) =>
    validateAgainst(model, record, { ...options, ...running }),
  );
  const given = [...words(flags, ['against', 'within']), ...wordsOf(flags)];
  const delivery = {
    model,
    result,
    shown: result.experiment,
    command: commandLine(['npx', 'passivate', 'validate', file, ...given]),
    summary: formatValidation(result, { warnings: false }),
    warnings: result.warnings.map(({ message }) => message),
    errors: [],
  };
  await deliver(delivery, flags, terminal);
}
