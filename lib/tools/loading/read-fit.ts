// Reads the file of passivate fit --json into a model.
import * as check from '../../core/base/check';
import { some } from '../../core/base/text';
import { type TimeUnit, UNITS } from '../../core/base/units';
import { messageOf } from '../../core/kernel/errors';
import { type ArrivalFit, timeObserved } from '../../data/fit/arrivals';
import type { Fit } from '../../data/fit/result';
import { STORED_FIT } from '../../data/fit/stored';
import { decode } from '../../data/tables/decode';
import { noteUnitRead } from '../../data/tables/default-unit';
import { limitsOf } from '../../data/tables/limits';
import { type Refuse, refusalsOf } from '../../data/tables/table-error';
import { openTable } from '../../data/tables/table-file';
import type { Distribution } from '../../modelling/random/distribution';
import { quantileOf } from '../../modelling/random/families';

/** Options of `readDistribution` and `readArrivals`. */
export interface ReadFitOptions {
  /** The model's unit. It is needed if the fit has a unit, and a fit in another one is refused. */
  unit?: TimeUnit;
  /** One of the groups of a fit that was made with `--by`. */
  group?: string;
}

interface Stored extends Partial<Fit & ArrivalFit> {
  format?: unknown;
  version?: unknown;
  groups?: Record<string, Stored>;
  period?: number;
  unit?: TimeUnit;
}

const NO_FIT = 'is not a fit, as passivate fit --json writes one.';

function groupOf(stored: Stored, group: string | undefined, refuse: Refuse): Stored {
  const { groups } = stored;
  if (!groups) {
    if (group === undefined) return stored;
    throw refuse('has no groups, since it was fitted without --by.');
  }
  if (group !== undefined && Object.hasOwn(groups, group)) return groups[group] ?? {};
  const names = some(Object.keys(groups).map((name) => JSON.stringify(name)));
  throw refuse(
    `${group === undefined ? 'needs the option group' : `has no group "${group}"`}. Its groups are ${names}.`,
  );
}

/** `take` gives the input, or throws if the fit is damaged. */
function readFit<T>(
  call: 'readDistribution' | 'readArrivals',
  path: string | { href: string },
  options: ReadFitOptions,
  take: (fit: Stored) => T,
): T {
  check.options(call, options, ['unit', 'group']);
  if (options.unit !== undefined) check.oneOf(`${call}: unit`, options.unit, UNITS);
  if (options.group !== '') check.optionalText(`${call}: group`, options.group);
  const [file, bytes] = openTable(call, path, limitsOf(call, {}).maxBytes);
  const refuse = refusalsOf(file);
  const text = decode(bytes, undefined, refuse);
  let stored: Stored;
  try {
    stored = (JSON.parse(text) as Stored | null) ?? {};
  } catch (error) {
    throw refuse(`${NO_FIT} ${messageOf(error).replace(/\s+/g, ' ')}`);
  }
  const { format = STORED_FIT.format, version = 1 } = stored;
  if (format !== STORED_FIT.format || typeof version !== 'number') throw refuse(NO_FIT);
  if (version > STORED_FIT.version) throw refuse(`is in format version ${version}, from a later passivate.`);
  const fit = groupOf(stored, options.group, refuse);
  const reader = fit.best ? 'readDistribution' : fit.rates && 'readArrivals';
  if (!reader)
    throw refuse(fit === stored ? NO_FIT : `has no fit for the group "${options.group}". Its warnings say why.`);
  if (reader !== call) throw refuse(`has ${fit.best ? 'a distribution' : 'arrival rates'}. Read it with ${reader}.`);
  if (fit.unit !== undefined && fit.unit !== options.unit) {
    throw refuse(
      options.unit === undefined
        ? `is in ${fit.unit}s. If the model counts in those too, give { unit: '${fit.unit}' }.`
        : `is in ${fit.unit}s, and not in ${options.unit}s. Fit it again with --unit ${options.unit}.`,
    );
  }
  if (fit.unit !== undefined) noteUnitRead(fit.unit);
  try {
    return take(fit);
  } catch (error) {
    throw refuse(`is damaged: ${messageOf(error)}`);
  }
}

/** The best distribution in a file of `passivate fit --json`, for `draw`. Like a table, the file is part of the model. */
export function readDistribution(path: string | { href: string }, options: ReadFitOptions = {}): Distribution {
  return readFit('readDistribution', path, options, (fit) => {
    const best = fit.best!;
    // Frozen data are quick to draw from.
    if ('data' in best) Object.freeze(best.data);
    quantileOf(best);
    return best;
  });
}

/** The options for `arrivals` in a file of `passivate fit --json`. Like a table, the file is part of the model. */
export function readArrivals(path: string | { href: string }, options: ReadFitOptions = {}): ArrivalFit['arrivals'] {
  return readFit('readArrivals', path, options, (fit) => {
    // Early files of version 1 have only the parts.
    const {
      rates,
      period,
      arrivals = { rates: rates!, period, observed: timeObserved(fit as ArrivalFit, period!) },
    } = fit;
    return arrivals;
  });
}
