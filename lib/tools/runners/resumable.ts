import * as check from '../../core/base/check';
import { plural } from '../../core/base/text';
import type { Job, Outcome, Success } from '../../studies/run/job';
import { type Runner, type Session, inThread } from '../../studies/run/runner';
import { LIBRARY_VERSION } from '../../studies/run/version';
import type { Warning } from '../../studies/run/warning';
import { Folder } from './folder';

const UNCHECKED =
  ' That version did not record the tables that main read, or files loaded by a computed path, so a change to those cannot be seen.';

class ResumableSession implements Session {
  /** How many runs were taken from each other version of the library. */
  private readonly borrowed = new Map<string, number>();
  /** By the parameters of a scenario, whether its new runs may join the stored ones. */
  private readonly confirmations = new Map<string, Promise<boolean>>();

  constructor(
    private readonly folder: Folder,
    private readonly inner: Session,
  ) {}

  get capacity(): number {
    return this.inner.capacity;
  }

  get watched(): boolean | undefined {
    return this.inner.watched;
  }

  async run(job: Job): Promise<Outcome> {
    const { outcome: kept, library = LIBRARY_VERSION } = this.folder.find(job) ?? {};
    const isEnough = kept !== undefined && (kept.detail !== undefined || !job.detail);
    if (!isEnough || this.watched) {
      const outcome = await this.inner.run(job);
      if (isEnough || 'failure' in outcome) return outcome;
      if (outcome.inputs === undefined || (await this.mayJoin(job, outcome))) this.folder.add(job, outcome);
      return outcome;
    }
    if (job.repeat) return { ...kept, warnings: [] };
    if (library !== LIBRARY_VERSION) this.borrowed.set(library, (this.borrowed.get(library) ?? 0) + 1);
    return job.detail ? kept : { ...kept, detail: undefined };
  }

  warnings(): Warning[] {
    const unrepeatable = this.folder.repeatWarnings.map((message): Warning => ({ kind: 'repeatability', message }));
    const mixed = [...this.borrowed].map(([library, runs]): Warning => ({
      kind: 'versions',
      message:
        `Versions are mixed: this is passivate ${LIBRARY_VERSION}, and ${plural(runs, 'stored run')} came from version` +
        ` ${library}. A later version may correct results.${library === '1.0.0' ? UNCHECKED : ''} To run them all again, use a new folder.`,
    }));
    return [...unrepeatable, ...mixed];
  }

  close(): Promise<void> {
    this.folder.close();
    return this.inner.close();
  }

  /** A file that no stored run read may be one that this run alone needs, or one that has taken the place of another. */
  private mayJoin(job: Job, outcome: Success): Promise<boolean> | boolean {
    const unknown = this.folder.unknownInput(outcome);
    if (unknown === undefined) return true;
    const key = JSON.stringify(job.parameters);
    if (!this.confirmations.has(key)) this.confirmations.set(key, this.confirm(job, unknown.path));
    return this.confirmations.get(key)!;
  }

  /** Makes a stored run again, unless someone would see it, and refuses the folder if it comes out differently. */
  private async confirm(job: Job, path: string): Promise<boolean> {
    const stored = this.folder.runLike(job);
    if (stored === undefined || this.watched) return stored === undefined;
    const again = await this.inner.run({ ...stored.job, repeat: { metrics: stored.outcome.metrics } });
    if ('warnings' in again && again.warnings.length === 0) return true;
    throw this.folder.refuse(
      `holds results of another model: this one reads ${path}, which no stored run did, and replication ${stored.job.replication} no longer comes out the same`,
    );
  }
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
      const store = new Folder(folder, study);
      try {
        store.open();
        return new ResumableSession(store, await runner.open(study));
      } catch (error) {
        store.close();
        throw error;
      }
    },
  };
}
