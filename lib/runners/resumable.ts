// A folder of finished replications: `experiment.json` says what they are of, `replications.jsonl` has one a line.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { makeFolder, writeWhole } from '../data/files';
import type { Job, Success } from '../experiment/replication';
import { type Runner, type Session, type Study, inThread } from '../experiment/runner';
import { LIBRARY_VERSION } from '../experiment/version';
import * as check from '../kernel/check';
import { originOf } from '../loading/load-model';

const FORMAT = 'passivate-replications';
const VERSION = 1;

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

function keyOf({ parameters, replication, antithetic }: Job): string {
  return digest(JSON.stringify([parameters, replication, antithetic]));
}

/** Writes the header, or holds the one that is there to this study. */
function claim(folder: string, { model, settings, scenarios }: Study): void {
  const identity = { model: originOf(model, 'resumable').fingerprint, ...settings, scenarios };
  const path = join(folder, 'experiment.json');
  const refuse = (problem: string): Error => new RangeError(`${folder} ${problem}. Use another folder.`);
  if (!fs.existsSync(path)) {
    if (fs.existsSync(join(folder, 'replications.jsonl'))) throw refuse('has replications but no experiment.json');
    const header = { format: FORMAT, version: VERSION, library: LIBRARY_VERSION, name: model.name, ...identity };
    return writeWhole(path, `${JSON.stringify(header, null, 2)}\n`);
  }
  const found = parseOrNull(fs.readFileSync(path, 'utf8').trim()) as Record<string, unknown> | null;
  if (found?.format !== FORMAT) throw refuse('has an experiment.json that is damaged, or not from passivate');
  if (found.version !== VERSION) throw refuse(`is in format version ${String(found.version)}, from a later passivate`);
  for (const [key, value] of Object.entries(identity)) {
    const [there, here] = [found[key], value].map((each) => JSON.stringify(each));
    if (there === here) continue;
    if (key === 'model') throw refuse('holds results of another model: its source or its data have changed');
    if (key === 'scenarios') throw refuse('holds results for other parameters or scenarios');
    throw refuse(`holds results with ${key} ${there}, and this run has ${here}`);
  }
}

function parseOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** A line that is torn or damaged fails its checksum, and that replication is run again. */
async function readRecords(path: string): Promise<Map<string, Success>> {
  const records = new Map<string, Success>();
  for await (const line of createInterface({ input: fs.createReadStream(path), crlfDelay: Infinity })) {
    const record = parseOrNull(line.trim()) as { key: string; outcome: Success; checksum: string } | null;
    if (record?.outcome && record.checksum === digest(record.key + JSON.stringify(record.outcome))) {
      records.set(record.key, record.outcome);
    }
  }
  return records;
}

function openLog(folder: string, study: Study): number {
  makeFolder(folder);
  claim(folder, study);
  const log = fs.openSync(join(folder, 'replications.jsonl'), 'a+');
  const last = Buffer.from('\n');
  fs.readSync(log, last, 0, 1, Math.max(0, fs.fstatSync(log).size - 1));
  if (last.toString() !== '\n') fs.appendFileSync(log, '\n');
  return log;
}

/**
 * Keeps each finished replication in `folder`, and passes to `runner` only those that are missing. It refuses a
 * folder from another model, seed or setting. The model must come from `loadModel`.
 */
export function resumable(folder: string, runner: Runner = inThread()): Runner {
  check.text('resumable: folder', folder);
  return {
    kind: 'resumable',
    async open(study) {
      let log: number | null = openLog(folder, study);
      const records = await readRecords(join(folder, 'replications.jsonl'));
      let inner: Session;
      try {
        inner = await runner.open(study);
      } catch (error) {
        fs.closeSync(log);
        throw error;
      }
      return {
        get capacity() {
          return inner.capacity;
        },
        async run(job) {
          const key = keyOf(job);
          const kept = records.get(key);
          if (kept && (kept.detail || !job.detail)) return job.detail ? kept : { ...kept, detail: undefined };
          const outcome = await inner.run(job);
          if (log !== null && !('failure' in outcome)) {
            const checksum = digest(key + JSON.stringify(outcome));
            fs.appendFileSync(log, `${JSON.stringify({ key, replication: job.replication, outcome, checksum })}\n`);
          }
          return outcome;
        },
        close() {
          fs.closeSync(log!);
          log = null;
          return inner.close();
        },
      };
    },
  };
}
