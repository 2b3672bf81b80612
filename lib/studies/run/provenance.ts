// What an experiment may know of a model that came from a file, without itself needing Node.
import type { Executive } from '../../core/kernel/executive';

/** Something that a model found on the disk: a file's content, or what decides the meaning of its code. */
export interface Input {
  kind: 'module' | 'table' | 'import' | 'require' | 'setting';
  /** Relative, so that it holds for a copy of the project. It is empty for the model's own file. */
  path: string;
  base: 'model' | 'cwd';
  /** The specifier that the file imports or requires, or the name of the setting that it is read with. */
  about?: string;
  /** Stands for what was found. */
  digest: string;
}

/** The same for two inputs that ought to have found the same. */
export function inputKey({ kind, base, path, about = '' }: Input): string {
  return `${kind}\0${base}\0${path}\0${about}`;
}

/** For a message. */
export function inputName({ kind, path, about }: Input): string {
  if (kind === 'setting') return `the tsconfig.json or package.json of ${path || 'the model'}`;
  return about === undefined ? path : `the file that '${about}' stands for`;
}

export interface Provenance {
  /**
   * Puts the tables that are read during a run down to this model. The function that it gives ends that, and lists
   * all that the model has read since it loaded: what an earlier run read may have been kept for this one.
   */
  follow(executive: Executive): () => Input[];
}

/** By the main function, which copies of a model share. */
export const provenances = new WeakMap<object, Provenance>();
