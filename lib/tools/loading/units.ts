// The two kinds of module, and what each shows to those who import it.

export type Getter = () => unknown;

/** Node's rules for importing CommonJS, or those of TypeScript when it compiles to CommonJS, as under ts-node. */
export type Rules = 'node' | 'typescript';

/** For each export that is an import too: the object that the module reads it through, and its name there. */
export type PassedOn = Record<string, () => [view: object, name: string]>;

type Properties = Record<string, unknown>;

function isObject(value: unknown): value is Properties {
  return Object(value) === value;
}

function isModuleNamespace(value: unknown): boolean {
  return (
    isObject(value) && Object.getPrototypeOf(value) === null && Reflect.get(value, Symbol.toStringTag) === 'Module'
  );
}

function cannotRequire(file: string): Error {
  return new TypeError(`${file} has a top-level await, or imports a file with one. Load it with import.`);
}

export abstract class Unit {
  private readonly namespaces = new Map<Rules, object>();

  /** Runs the module unless it has begun already. It gives a promise only if there is something to wait for. */
  abstract evaluate(): Promise<void> | undefined;

  /** What `require` gives. */
  abstract required(): unknown;

  abstract names(rules: Rules, seen?: Set<Unit>): string[];

  abstract getter(name: string, rules: Rules, seen?: Set<Unit>): Getter | undefined;

  /** One entry for each variable that `name` leads to. Node takes an import only if there is exactly one. */
  abstract origins(name: string, seen: Set<string>): unknown[];

  /** What `import * as` gives. */
  namespace(rules: Rules): object {
    const namespace = this.namespaces.get(rules) ?? (Object.create(null) as object);
    this.namespaces.set(rules, namespace);
    Object.defineProperty(namespace, Symbol.toStringTag, { value: 'Module' });
    const names = this.names(rules).filter((name) => !(name in namespace));
    for (const name of rules === 'node' ? names.sort() : names) {
      Object.defineProperty(namespace, name, { get: this.getter(name, rules), enumerable: true });
    }
    return namespace;
  }
}

/** CommonJS, JSON, or anything that Node loads for us. */
export class ValueUnit extends Unit {
  private started = false;
  private pending: Promise<void> | undefined;
  /** Node gives an ES module the values that CommonJS exports had when it was first imported. */
  private readonly snapshot = new Map<string, unknown>();

  constructor(
    readonly module: { exports: unknown },
    private readonly run?: () => Promise<void> | undefined,
    /** True if its exports never change, so that an importer may keep them. */
    readonly constant = false,
  ) {
    super();
  }

  evaluate(): Promise<void> | undefined {
    if (this.started) return this.pending;
    this.started = true;
    try {
      return (this.pending = this.run?.()?.then(() => void (this.pending = undefined)));
    } catch (error) {
      this.started = false;
      throw error;
    }
  }

  required(): unknown {
    if (handled(this.evaluate()) !== undefined) throw cannotRequire('The package');
    return this.module.exports;
  }

  names(): string[] {
    const { exports } = this.module;
    return [...new Set([...(isObject(exports) ? Object.keys(exports) : []), 'default'])];
  }

  /** Its variables cannot be seen, so their values stand for them. */
  origins(name: string): unknown[] {
    const exports = this.module.exports as Properties;
    if (isModuleNamespace(exports)) return name in exports ? [undefinedIfEarly(() => exports[name])] : [];
    return name === 'default' || name in Object(exports)
      ? [Object.getOwnPropertyDescriptor(Object(exports), name)?.value]
      : [];
  }

  getter(name: string, rules: Rules): Getter | undefined {
    const exports = this.module.exports as Properties;
    const isNamespace = isModuleNamespace(exports);
    const hasOwnDefault = isNamespace || (rules === 'typescript' && isObject(exports) && exports.__esModule);
    if (name === 'default' && !(hasOwnDefault && name in exports)) return () => this.module.exports;
    if (rules === 'typescript' || isNamespace) {
      return isNamespace && !(name in exports) ? undefined : () => (this.module.exports as Properties)[name];
    }
    if (this.snapshot.size === 0 && isObject(exports)) {
      const plain = Object.entries(Object.getOwnPropertyDescriptors(exports)).filter(([, each]) => 'value' in each);
      for (const [key, { value }] of plain) this.snapshot.set(key, value);
    }
    if (!isObject(exports) || !(name in exports)) return undefined;
    if (!this.snapshot.has(name)) this.snapshot.set(name, exports[name]);
    return () => this.snapshot.get(name);
  }
}

/** An ES module. It is linked first, with all that it imports, and evaluated after, as the standard has it. */
export class ModuleUnit extends Unit {
  readonly dependencies: Unit[] = [];
  private getters: Record<string, Getter> = {};
  private passedOn: PassedOn = {};
  private readonly viewed = new Map<object, Unit>();
  private readonly stars: Unit[] = [];
  private readonly bindings: (() => void)[] = [];
  private body!: Iterator<void> | AsyncIterator<void>;
  private state: 'new' | 'visiting' | { result: Promise<void> | undefined } | { error: unknown } = 'new';

  constructor(
    private readonly file: string,
    private readonly rules: Rules,
    /** Set for a file that has no `export`: it may assign to `module.exports` instead. */
    private readonly commonJs: ValueUnit | null,
    private readonly warn: (problem: string) => void,
  ) {
    super();
  }

  /** With a top-level await it gives a promise, after which the body can be started without delay. */
  link(body: Iterator<void> | AsyncIterator<void>): Promise<unknown> | undefined {
    this.body = body;
    const step = body.next();
    return 'then' in step ? step : undefined;
  }

  export(getters: Record<string, Getter>, passedOn: PassedOn): void {
    this.getters = getters;
    this.passedOn = passedOn;
  }

  exportAll(from: Unit): void {
    this.dependencies.push(from);
    this.stars.push(from);
  }

  /** An object through which the module reads `names` of `from`. With `strict`, a name that is missing is an error. */
  import(from: Unit, names: string[], specifier: string, strict: boolean): object {
    this.dependencies.push(from);
    const find = (name: string): Getter => {
      const getter = name === '*' ? () => from.namespace(this.rules) : this.lookUp(from, name);
      if (getter !== undefined || !strict) return getter ?? (() => undefined);
      throw new SyntaxError(`${this.file} imports "${name}" from '${specifier}', which does not export it.`);
    };
    // In a cycle, a function of this module can be called before its turn has come to be bound.
    const view = Object.create(new Proxy({}, { get: (_, name: string) => find(name)() })) as object;
    this.viewed.set(view, from);
    const isFixed = from instanceof ValueUnit && from.constant;
    this.bindings.push(() => {
      for (const name of new Set(names)) {
        Object.defineProperty(view, name, isFixed || name === '*' ? { value: find(name)() } : { get: find(name) });
        // What TypeScript passes on may be a type, which is not there to be found.
        const mayBeType = !strict && Object.values(this.passedOn).some((each) => each()[0] === view);
        const count = name === '*' ? 1 : new Set(from.origins(name, new Set())).size;
        const lead = `imports "${name}" from '${specifier}'`;
        if (count > 1) this.warn(`${lead}, where more than one \`export *\` gives that name. It gets the first.`);
        if (count > 0 || mayBeType) continue;
        if (name === 'default') this.warn(`${lead}, which has no default export. It gets the whole module.`);
        else if (strict) this.warn(`${lead}, which does not export it. It gets a property of the default export.`);
      }
    });
    return view;
  }

  evaluate(): Promise<void> | undefined {
    const state = this.state;
    if (state === 'visiting') return undefined;
    if (state !== 'new' && 'error' in state) throw state.error;
    if (state !== 'new') return state.result;
    this.state = 'visiting';
    try {
      const waits = this.dependencies.flatMap((unit) => handled(unit.evaluate()) ?? []);
      const running = waits.length === 0 ? this.run() : Promise.all(waits).then(() => this.run());
      const result = running?.then(() => void (this.state = { result: undefined }));
      this.state = { result };
      return result;
    } catch (error) {
      this.state = { error };
      throw error;
    }
  }

  required(): unknown {
    if (handled(this.evaluate()) !== undefined) throw cannotRequire(this.file);
    if (this.commonJs) return this.commonJs.required();
    const namespace = this.namespace(this.rules);
    return '__esModule' in namespace ? namespace : Object.defineProperty(namespace, '__esModule', { value: true });
  }

  names(_: Rules, seen = new Set<Unit>()): string[] {
    if (seen.has(this)) return [];
    seen.add(this);
    const starred = [...this.stars, ...(this.commonJs ? [this.commonJs] : [])].flatMap((unit) =>
      unit.names(this.rules, seen),
    );
    return [...new Set([...Object.keys(this.getters), ...starred.filter((name) => name !== 'default')])];
  }

  getter(name: string, _: Rules, seen = new Set<Unit>()): Getter | undefined {
    if (this.commonJs) return this.commonJs.getter(name, 'typescript');
    if (Object.hasOwn(this.getters, name)) return this.getters[name];
    if (name === 'default' || seen.has(this)) return undefined;
    seen.add(this);
    const owner = this.stars.find((unit) => unit.names(this.rules, new Set(seen)).includes(name));
    return owner?.getter(name, this.rules, seen);
  }

  origins(name: string, seen: Set<string>): unknown[] {
    const key = `${this.file}\0${name}`;
    if (seen.has(key)) return [];
    seen.add(key);
    if (this.commonJs) return this.commonJs.origins(name);
    if (Object.hasOwn(this.passedOn, name)) {
      const [view, theirs] = this.passedOn[name]();
      const from = this.viewed.get(view)!;
      return theirs === '*' ? [from] : from.origins(theirs, seen);
    }
    if (Object.hasOwn(this.getters, name)) return [key];
    return name === 'default' ? [] : this.stars.flatMap((unit) => unit.origins(name, seen));
  }

  /** Where Node would refuse, the default export stands in for the module, and the module for its default export. */
  private lookUp(from: Unit, name: string): Getter | undefined {
    const getter = from.getter(name, this.rules);
    const isEarly = this.rules === 'typescript' && from instanceof ModuleUnit && from.state === 'visiting';
    if (getter !== undefined && isEarly) return () => undefinedIfEarly(getter);
    if (getter !== undefined) return getter;
    if (name === 'default') return () => from.namespace(this.rules);
    const main = from.getter('default', this.rules)?.();
    return isObject(main) && name in main ? () => main[name] : undefined;
  }

  private run(): Promise<void> | undefined {
    for (const bind of this.bindings.splice(0)) bind();
    const step = this.body.next();
    return 'then' in step ? step.then(() => undefined) : undefined;
  }
}

/** In a cycle, CommonJS gives `undefined` for what has not been exported yet, where an ES module throws. */
function undefinedIfEarly(getter: Getter): unknown {
  try {
    return getter();
  } catch (error) {
    if ((error as Error).name !== 'ReferenceError') throw error;
    return undefined;
  }
}

/** A failure that comes after another has been thrown must not be an unhandled rejection. */
function handled(promise: Promise<void> | undefined): Promise<void> | undefined {
  promise?.catch(() => undefined);
  return promise;
}
