import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import * as check from '../../core/base/check';
import { unitsReadOutside, warnOfUnit } from '../../data/tables/default-unit';
import { digestOf, listenForTables } from '../../data/tables/table-readers';
import { type Provenance, provenances } from '../../studies/run/provenance';
import { messageOf } from '../../core/kernel/errors';
import { bound } from '../../core/kernel/twins';
import { type Model, type ParameterValue, defineModel, settingsOf } from '../../modelling/simulation/model';
import { Registry } from '../../modelling/statistics/registry';
import { fingerprintV1 } from './fingerprint-v1';
import { type Fingerprints, InputLog } from './inputs';
import { Loader } from './loader';

/** Where a model came from. */
export interface Origin extends Provenance, Fingerprints {
  /** The real path. */
  file: string;
  compile: boolean;
  /** The text of each of its files. */
  sources: ReadonlyMap<string, string>;
  fingerprintV1(): string;
}

async function load(path: string, compile: boolean): Promise<Model<object>> {
  const file = realpathSync(path);
  const inputs = new InputLog(file);
  const loader = new Loader(file, compile, inputs);
  const stopListening = listenForTables(null, inputs.addTable);
  unitsReadOutside.clear();
  const { exports } = await loader.load().finally(stopListening);
  const unitsRead = [...unitsReadOutside];
  const exported = (exports as { default?: unknown } | null)?.default ?? exports;
  if (typeof (exported as Partial<Model> | null)?.main !== 'function') {
    throw new TypeError('it exports no model. Write: export default defineModel({ … })');
  }
  const defined = defineModel({ ...(exported as Model<object>) });
  const main = bound(defined.main, defined);
  const origin: Origin = {
    file,
    compile,
    sources: inputs.sources,
    ...inputs.seal(),
    fingerprintV1: () => fingerprintV1(path, inputs),
    follow(executive) {
      for (const unit of unitsRead) warnOfUnit(executive, unit);
      const stop = listenForTables(executive, inputs.addTable);
      return () => {
        stop();
        // At the end, since a run may load more files.
        for (const warning of loader.warnings) executive.local(Registry).warnings.add(warning);
        return inputs.readLater();
      };
    },
  };
  provenances.set(main, origin);
  return { ...defined, main };
}

/** Models load one at a time, so that each table that is read is put down to the right one. */
let loading: Promise<unknown> = Promise.resolve();

/**
 * Loads the model that a TypeScript or JavaScript file exports, as ESM or CommonJS. Each call reads and runs the
 * model's own files afresh. Runners outside this thread need a model loaded this way, since they load the same file.
 * Its async functions are compiled, which changes nothing but their speed, unless `compile` is false.
 * For typed parameters, give their type as `P`.
 */
export async function loadModel<P extends object = Record<string, ParameterValue>>(
  path: string,
  options: { compile?: boolean } = {},
): Promise<Model<P>> {
  check.options('loadModel', options, ['compile']);
  const compile = check.flag('loadModel: compile', options.compile ?? true);
  const file = resolve(check.text('loadModel: path', path));
  const model = loading.then(() => load(file, compile));
  loading = model.catch(() => undefined);
  try {
    return (await model) as Model<P>;
  } catch (cause) {
    throw new Error(`Cannot load the model ${path}: ${messageOf(cause)}`, { cause });
  }
}

export function originOf(model: Model<object>, user: string): Origin {
  const origin = provenances.get(model.main);
  if (origin === undefined) throw new TypeError(`${user} needs the model's file. Get the model with loadModel(path).`);
  return origin as Origin;
}

/** All that decides a model's numbers: its files, and its settings, which a program may have replaced. */
export function fingerprintOf(model: Model<object>, user: string, part: keyof Fingerprints = 'fingerprint'): string {
  const { unit, epoch, start, resolution, slots } = settingsOf(model);
  return digestOf(JSON.stringify([originOf(model, user)[part], unit, epoch, start, resolution, slots]));
}
