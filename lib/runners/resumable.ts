import type { Job, Outcome } from '../experiment/job';
import { type Runner, type Session, inThread } from '../experiment/runner';
import { LIBRARY_VERSION } from '../experiment/version';
import type { Warning } from '../experiment/warnings';
import * as check from '../base/check';
import { plural } from '../base/text';
import { Folder } from './folder';

const UNCHECKED =
  ' That version did not record the tables that main read, or files loaded by a computed path, so a change to those cannot be seen.';

class ResumableSession implements Session {
  /** How many runs were taken from each other version of the library. */
  private readonly borrowed = new Map<string, number>();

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
      if (!isEnough && !('failure' in outcome)) this.folder.add(job, outcome);
      return outcome;
    }
    if (job.repeats) return { ...kept, warnings: [] };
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
