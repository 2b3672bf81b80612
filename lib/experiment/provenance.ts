// What an experiment may know of a model that came from a file, without itself needing Node.
import type { Executive } from '../kernel/executive';
import type { Model } from '../simulation/model';

/** @internal A file that a model read after it had loaded. */
export interface Input {
  kind: 'module' | 'table';
  /** Relative, so that it holds for a copy of the project. */
  path: string;
  base: 'model' | 'cwd';
  digest: string;
}

/** @internal */
export interface Provenance {
  /**
   * Puts the tables that are read during a run down to this model. The function that it gives ends that, and lists
   * all that the model has read since it loaded: what an earlier run read may have been kept for this one.
   */
  follow(executive: Executive): () => Input[];
  /** A copy with state of its own; `undefined` if there cannot be one. */
  reload(): Promise<Model<object> | undefined>;
}

/** @internal By the main function, which copies of a model share. */
export const provenances = new WeakMap<object, Provenance>();
