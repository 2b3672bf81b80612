// A folder of finished replications: `experiment.json` says what they are of, `replications.jsonl` has one a line.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { linesOf, makeFolder, writeIfAbsent, writeWhole } from '../../data/tables/files';
import { digestOf } from '../../data/tables/table-readers';
import type { Job, Success } from '../../studies/run/job';
import { type Input, inputKey, inputName } from '../../studies/run/provenance';
import type { Study } from '../../studies/run/runner';
import { LIBRARY_VERSION } from '../../studies/run/version';
import { InputCheck } from '../loading/input-check';
import { fingerprintOf, originOf } from '../loading/load-model';

const FORMAT = 'passivate-replications';
const VERSION = 2;

type Header = Record<string, unknown> & { library: string };

export interface Stored {
  outcome: Success;
  /** The version of passivate that ran it. */
  library: string;
}

function digest(text: string): string {
  return digestOf(text).slice(0, 16);
}

/** The key of the record that says that the model's runs cannot be repeated. */
const UNREPEATABLE = 'unrepeatable';

/** As JSON, without how much data each input among the parameters rests on, which changes no ordinary run. */
function withoutSizes(parameters: unknown): string {
  return JSON.stringify(parameters, function (this: object, key: string, value: unknown) {
    if (this === parameters) return value;
    const isSize =
      key === 'observations' ? 'family' in this : key === 'observed' && ('rate' in this || 'rates' in this);
    return isSize ? undefined : value;
  });
}

function keyOf({ parameters, replication, antithetic, repeat, resample }: Job): string {
  if (repeat) return UNREPEATABLE;
  if (resample !== undefined) return digest(JSON.stringify([parameters, replication, antithetic, resample]));
  return digest(`[${withoutSizes(parameters)},${replication},${antithetic}]`);
}

function parseOrNull(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return null;
  }
}

export class Folder {
  private readonly records = new Map<string, Stored>();
  /** The numbers of the runs that were there at the start, and the keys of what those read. */
  private readonly replications = new Set<number>();
  private readonly inputKeys = new Set<string>();
  private readonly inputs: InputCheck;
  private readonly logPath: string;
  private readonly mayFit: boolean;
  private log: number | null = null;

  constructor(
    private readonly path: string,
    private readonly study: Study,
  ) {
    const { file, sources } = originOf(study.model, 'resumable');
    this.inputs = new InputCheck(file);
    this.mayFit = [...sources.values()].some((text) => /\bfit(Arrivals)?\b/.test(text));
    this.logPath = join(path, 'replications.jsonl');
  }

  /** Refuses a folder that belongs to another study. */
  open(): void {
    makeFolder(this.path);
    const { library } = this.claim();
    const log = (this.log = fs.openSync(this.logPath, 'a+'));
    const last = Buffer.from('\n');
    fs.readSync(log, last, 0, 1, Math.max(0, fs.fstatSync(log).size - 1));
    if (last.toString() !== '\n') fs.appendFileSync(log, '\n');
    this.read(library);
  }

  find(job: Job): Stored | undefined {
    const stored = this.records.get(keyOf(job));
    if (stored === undefined || stored.outcome.isFitted) return stored;
    // The run may have been stored before its inputs said how much data they rest on.
    const isFitted =
      withoutSizes(job.parameters) !== JSON.stringify(job.parameters) ||
      (stored.outcome.isFitted === undefined && this.mayFit);
    return isFitted ? { ...stored, outcome: { ...stored.outcome, isFitted } } : stored;
  }

  /** A file that a new run has read, and none of the stored ones. */
  unknownInput({ inputs }: Success): Input | undefined {
    return inputs?.find((input) => input.about === undefined && !this.inputKeys.has(inputKey(input)));
  }

  /** A stored run of the same scenario as `job`, which this version of the library made. */
  runLike(job: Job): { job: Job; outcome: Success } | undefined {
    for (const replication of this.replications) {
      const other = { ...job, replication, detail: false };
      const stored = this.find(other);
      if (stored?.library === LIBRARY_VERSION) return { job: other, outcome: stored.outcome };
    }
    return undefined;
  }

  /** What an earlier study found when it repeated a run. */
  get repeatWarnings(): string[] {
    return this.records.get(UNREPEATABLE)?.outcome.warnings ?? [];
  }

  /** The cost is left out: a run is repeated only where it was made, since much else may differ later. */
  add(job: Job, { cost: _, ...outcome }: Success): void {
    if (this.log === null || (job.repeat && outcome.warnings.length === 0)) return;
    const changed = this.inputs.firstChanged(outcome.inputs);
    if (changed) {
      throw new RangeError(
        `${inputName(changed)} has changed since the model read it, so its results cannot go into ${this.path}.`,
      );
    }
    const key = keyOf(job);
    // The outcome is nearly all of the line, so it is turned into text only once.
    const text = JSON.stringify(outcome);
    const head = JSON.stringify({ key, replication: job.replication, library: LIBRARY_VERSION }).slice(0, -1);
    fs.appendFileSync(this.log, `${head},"outcome":${text},"checksum":"${digest(key + text)}"}\n`);
  }

  close(): void {
    if (this.log !== null) fs.closeSync(this.log);
    this.log = null;
  }

  refuse(problem: string): Error {
    return new RangeError(`${this.path} ${problem}. Use another folder.`);
  }

  /** Of studies that start together, one writes the header, and the others are held to it. */
  private claim(): Header {
    const { model, settings, scenarios } = this.study;
    const meaning = fingerprintOf(model, 'resumable');
    const identity = {
      model: fingerprintOf(model, 'resumable', 'contentFingerprint'),
      meaning,
      ...settings,
      scenarios,
    };
    const path = join(this.path, 'experiment.json');
    const text = (header: Header): string => `${JSON.stringify(header, null, 2)}\n`;
    // The log is looked for first, since it is made second.
    if (fs.existsSync(this.logPath) && !fs.existsSync(path))
      throw this.refuse('has replications but no experiment.json');
    const own = { format: FORMAT, version: VERSION, library: LIBRARY_VERSION, name: model.name, ...identity };
    if (!fs.existsSync(path) && writeIfAbsent(path, text(own))) return own;

    let found = parseOrNull(fs.readFileSync(path, 'utf8')) as Header | null;
    if (found?.format !== FORMAT) throw this.refuse('has an experiment.json that is damaged, or not from passivate');
    const isOld = found.version === 1;
    if (isOld && found.model === originOf(model, 'resumable').fingerprintV1()) {
      found = { ...found, version: VERSION, model: identity.model };
    } else if (!isOld && found.version !== VERSION) {
      throw this.refuse(`is in format version ${String(found.version)}, from a later passivate`);
    }
    const isUpgraded = found.meaning === undefined;
    found.meaning ??= meaning;
    for (const [key, value] of Object.entries(identity)) {
      const [there, here] = [found[key], value].map((each) =>
        key === 'scenarios' && Array.isArray(each) ? each.map(withoutSizes).join() : JSON.stringify(each),
      );
      if (there === here) continue;
      if (key === 'model') throw this.refuse('holds results of another model: its source or its data have changed');
      if (key === 'meaning')
        throw this.refuse(
          'holds results of another model: an import leads to another file, or tsconfig.json or package.json has changed',
        );
      if (key === 'scenarios') throw this.refuse('holds results for other parameters or scenarios');
      throw this.refuse(`holds results with ${key} ${there}, and this run has ${here}`);
    }
    if (isUpgraded) writeWhole(path, text(found));
    return found;
  }

  /** A line that is torn or damaged fails its checksum, and that replication is run again. */
  private read(firstLibrary: string): void {
    for (const line of linesOf(this.logPath)) {
      const record = parseOrNull(line) as
        (Partial<Stored> & { key: string; replication: number; checksum: string }) | null;
      if (!record?.outcome || record.checksum !== digest(record.key + JSON.stringify(record.outcome))) continue;
      const changed = this.inputs.firstChanged(record.outcome.inputs, true);
      if (changed)
        throw this.refuse(`holds results of another model: ${inputName(changed)} has changed, or is not there`);
      this.records.set(record.key, { outcome: record.outcome, library: record.library ?? firstLibrary });
      this.replications.add(record.replication);
      for (const input of record.outcome.inputs ?? []) this.inputKeys.add(inputKey(input));
    }
  }
}
