import { readFileSync } from 'node:fs';
import { Dialects, type Settings } from '../compile/dialect';
import { digestOf } from '../../data/tables/table-readers';
import { type Input, inputKey } from '../../studies/run/provenance';
import { ABSENT, digestOfTarget, fileOf, withPlainLineEnds } from './inputs';
import { transformed } from './loader';
import { Resolver } from './resolver';

/** Holds what runs have read to the files on this machine, each of which is read once. */
export class InputCheck {
  private readonly digests = new Map<string, string>();
  private readonly dialects = new Dialects();
  private readonly resolver: Resolver;

  constructor(private readonly entry: string) {
    this.resolver = new Resolver(entry, this.dialects);
  }

  /** The first of `inputs` that is not as it is here. A file that is not here counts only if it `mustExist`. */
  firstChanged(inputs: Input[] = [], mustExist = false): Input | undefined {
    return inputs.find((input) => {
      const key = inputKey(input);
      if (!this.digests.has(key)) this.digests.set(key, this.onDisk(input) ?? (mustExist ? ABSENT : input.digest));
      return this.digests.get(key) !== input.digest;
    });
  }

  private onDisk(input: Input): string | undefined {
    const { kind, about = '' } = input;
    const file = fileOf(this.entry, input);
    try {
      if (kind === 'table') return digestOf(readFileSync(file));
      if (kind === 'module') return digestOf(withPlainLineEnds(readFileSync(file, 'utf8')));
      if (kind !== 'setting') return digestOfTarget(this.entry, this.resolver.resolve(about, file, kind));
      const dialect = this.dialects.of(file);
      if (about === 'alwaysModule') return String(dialect.alwaysModule);
      return String(transformed(readFileSync(file, 'utf8'), file, dialect, true).reliesOn[about as keyof Settings]);
    } catch {
      return undefined;
    }
  }
}
