// Runs a model's own files, afresh for each load. Node's loaders cannot forget an ES module, or say what they read.
import { readFileSync } from 'node:fs';
import Module, { createRequire, isBuiltin } from 'node:module';
import { dirname, extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cached } from '../compile/cache';
import { type Dialect, Dialects, isTypeScript } from '../compile/dialect';
import type { ModuleFacts } from '../compile/module-form';
import { messageOf } from '../../core/kernel/errors';
import { type InputLog, pathFrom } from './inputs';
import { isInLibrary, libraryEntry, shareLibraryWith } from './library';
import { type Manner, Resolver, isInstalled, isPath, withoutScheme } from './resolver';
import { type Getter, ModuleUnit, type PassedOn, type Rules, type Unit, ValueUnit } from './units';

/** What a transformed file calls in place of `import`, `export` and `import.meta`. */
interface Linker {
  import(specifier: string, names: string[]): object;
  /** For an import that TypeScript keeps, though none of its names is used as a value. */
  importForTypes(specifier: string): void;
  export(getters: Record<string, Getter>, passedOn: PassedOn): void;
  exportAll(specifier: string): void;
  nameDefault(value: object): void;
  importLater(specifier: unknown): Promise<object>;
  meta: object;
}

type Body = (this: unknown) => unknown;
type Factory = (...variables: [unknown, NodeJS.Require, object, string, string, Linker, object?]) => Body;
type Compilable = Module & { _compile(code: string, file: string): void };

const NEEDS_TRANSFORM = /\b(import|export|using|await|async|passivate)\b|^#!/;
const WITH_QUERY = /^(.*?\.(?:[cm]?[jt]s|json))([?#].+)$/;
const NODE_CANNOT_REQUIRE =
  /^ERR_(REQUIRE_ESM|REQUIRE_ASYNC_MODULE|MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT|IMPORT_\w+_MISSING)$/;

export function transformed(
  source: string,
  file: string,
  dialect: Dialect,
  compile: boolean,
): ModuleFacts & { code: string } {
  if (!dialect.typescript && !dialect.alwaysModule && !NEEDS_TRANSFORM.test(source)) {
    const code = `module.exports = (exports, require, module, __filename, __dirname) => function () {${source}\n};`;
    return { code, isModule: false, hasExports: false, reliesOn: {} };
  }
  return cached([file, dialect, compile], source, ({ toModuleForm }) => toModuleForm(source, file, dialect, compile));
}

export class Loader {
  /** Of imports that Node would refuse. */
  readonly warnings = new Set<string>();
  private readonly dialects = new Dialects();
  private readonly resolver: Resolver;
  /** `require.cache`, from which a model may delete a file to have it run again. */
  private readonly modules = Object.create(null) as Record<string, Module | undefined>;
  private readonly units = new WeakMap<Module, Unit>();
  private readonly outside = new Map<string, Unit>();
  /** Files of packages that Node could not load for us, and those that only they use. They are no part of the model. */
  private readonly borrowed = new Set<string>();
  private readonly linking: Promise<unknown>[] = [];

  constructor(
    private readonly entry: string,
    private readonly compile: boolean,
    private readonly inputs: InputLog,
  ) {
    this.resolver = new Resolver(entry, this.dialects, (specifier, parent, manner, file) => {
      if (this.borrowed.has(parent) || (file !== undefined && isInLibrary(file))) return;
      inputs.addLink(specifier, parent, manner, file);
      // It decides by which rules TypeScript imports.
      if (isTypeScript(parent)) inputs.addSettings(parent, { alwaysModule: this.dialects.of(parent).alwaysModule });
    });
  }

  /** Runs the entry file. The result is wrapped, since a module may export a `then`. */
  async load(): Promise<{ exports: unknown }> {
    return { exports: (await this.evaluate(this.own(this.entry))).required() };
  }

  private async evaluate(unit: Unit): Promise<Unit> {
    if (this.linking.length > 0) await Promise.all(this.linking);
    await unit.evaluate();
    return unit;
  }

  private unitFor(specifier: string, parent: string, manner: Manner): Unit {
    if (isBuiltin(specifier))
      return this.fromNode(specifier, (module) => void (module.exports = this.builtin(specifier)));
    // An import is a URL, and each query or fragment makes another instance of an ES module.
    const [, path = specifier, query = ''] =
      (manner === 'import' && isPath(specifier) && WITH_QUERY.exec(specifier)) || [];
    const file = libraryEntry(path) ?? this.resolver.resolve(path, parent, manner);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- the entry points import this file
    if (isInLibrary(file)) return this.fromNode(file, (module) => void (module.exports = require(file)), true);
    if (extname(file) === '.node') return this.fromNode(file, (module) => this.installed(file, module));
    if (!isInstalled(file)) this.share(file, parent);
    if (!isInstalled(file) || (isPath(specifier) && !this.borrowed.has(parent))) return this.own(file, parent, query);
    if (isTypeScript(file) || isPath(specifier)) return this.borrow(file);
    return this.fromNode(file, (module) => this.installed(file, module));
  }

  /** The files of a workspace are part of the model once the model itself asks for one of them. */
  private share(file: string, parent: string): void {
    if (this.borrowed.has(parent) && !this.inputs.sources.has(file)) return void this.borrowed.add(file);
    if (!this.borrowed.has(parent) && !this.borrowed.has(file)) return;
    this.inputs.addSharing();
    for (const each of this.borrowed) {
      if (!isInstalled(each) && this.borrowed.delete(each)) this.inputs.addModule(each, readFileSync(each, 'utf8'));
    }
  }

  private fromNode(
    id: string,
    load: (module: { exports: unknown }) => Promise<void> | undefined,
    constant = false,
  ): Unit {
    if (!this.outside.has(id)) {
      const module: { exports: unknown } = { exports: {} };
      this.outside.set(id, new ValueUnit(module, () => load(module), constant));
    }
    return this.outside.get(id)!;
  }

  /** What a `require` from `createRequire` loads is part of the model too. */
  private builtin(id: string): unknown {
    const exports = createRequire(this.entry)(id) as object;
    if (id !== 'module' && id !== 'node:module') return exports;
    const own = (from: string | URL): NodeJS.Require => this.requireFor(withoutScheme(String(from)));
    return new Proxy(exports, {
      get: (target, key): unknown => (key === 'createRequire' ? own : Reflect.get(target, key)),
      getOwnPropertyDescriptor: (target, key) => {
        const descriptor = Reflect.getOwnPropertyDescriptor(target, key);
        return key === 'createRequire' ? { ...descriptor, value: own } : descriptor;
      },
    });
  }

  /**
   * Node cannot `require` an ES module that has a top-level await or was written for bundlers; an older one, none.
   * And it would give a package another instance of a workspace's files than the model has.
   */
  private installed(file: string, module: { exports: unknown }): Promise<void> | undefined {
    shareLibraryWith(file);
    try {
      if (!this.resolver.reachesWorkspace(file)) return void (module.exports = createRequire(file)(file));
    } catch (error) {
      const { code = '', name } = (error ?? {}) as { code?: string; name?: string };
      if (name !== 'SyntaxError' && !NODE_CANNOT_REQUIRE.test(code)) throw error;
    }
    const awaiting = this.linking.length;
    const unit = this.borrow(file);
    const take = (): undefined => void (module.exports = unit.required());
    return this.linking.length === awaiting ? take() : this.evaluate(unit).then(take);
  }

  private borrow(file: string): Unit {
    this.borrowed.add(file);
    return this.own(file);
  }

  private own(file: string, importer?: string, query = ''): Unit {
    const known = this.modules[file + query];
    if (known !== undefined) return this.units.get(known) ?? new ValueUnit(known);
    const source = readFileSync(file, 'utf8');
    if (!this.borrowed.has(file)) this.inputs.addModule(file, source);
    const text = source.replace(/^\ufeff/, '');
    const isJson = extname(file) === '.json';
    if (query !== '' && !isJson && !this.factsOf(file, text).isModule) return this.own(file, importer);
    const module = Object.assign(new Module(file), { filename: file, require: this.requireFor(file) });
    // Older code tests this to find out whether it is the main program, which a model's file never is.
    Object.defineProperty(module, 'parent', { value: this.modules[importer ?? ''] ?? new Module('passivate') });
    const enter = <U extends Unit>(unit: U): U => (this.units.set((this.modules[file + query] = module), unit), unit);
    if (isJson) return enter(new ValueUnit(module, () => void (module.exports = parseJson(text, file))));
    try {
      return this.script(module, text, query, enter);
    } catch (error) {
      delete this.modules[file + query];
      throw error;
    }
  }

  private factsOf(file: string, source: string): ModuleFacts {
    return transformed(source, file, this.dialects.of(file), this.compile);
  }

  private script(module: Module, source: string, query: string, enter: <U extends Unit>(unit: U) => U): Unit {
    const file = module.filename;
    const dialect = this.dialects.of(file);
    const compile = this.compile && !(this.borrowed.has(file) && isInstalled(file));
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loading it changes how processes are run
    const runtime = compile ? (require('../runtime') as object) : undefined;
    const { code, isModule, hasExports, reliesOn } = transformed(source, file, dialect, compile);
    if (!this.borrowed.has(file)) this.inputs.addSettings(file, reliesOn);
    // Through Node, so that it finds the source map, which it keeps for as long as the module lives.
    (module as Compilable)._compile(code, file);
    const factory = module.exports as Factory;
    const exports = (module.exports = {});
    const rules: Rules = dialect.typescript && !dialect.alwaysModule ? 'typescript' : 'node';
    const body = (unit: ModuleUnit | null): Body =>
      factory(
        exports,
        module.require as NodeJS.Require,
        module,
        file,
        dirname(file),
        this.linker(file, query, rules, unit!),
        runtime,
      );
    if (!isModule) return enter(new ValueUnit(module, () => void body(null).call(exports)));

    const warn = (problem: string): void => {
      if (!this.borrowed.has(file))
        this.warnings.add(`${pathFrom(this.entry, file)} ${problem} Node would refuse this import.`);
    };
    const unit = enter(new ModuleUnit(file, rules, hasExports ? null : new ValueUnit(module), warn));
    const linked = unit.link(body(unit).call(undefined) as Iterator<void>);
    if (linked) this.linking.push(linked);
    return unit;
  }

  /** An import of types alone is followed only if that runs more code, so that it makes no other model otherwise. */
  private runsMore(specifier: string, parent: string, manner: Manner): boolean {
    const file = isBuiltin(specifier) ? undefined : this.resolver.find(specifier, parent, manner);
    if (file === undefined || file in this.modules || this.outside.has(file)) return false;
    return !isTypeScript(file) || !this.factsOf(file, readFileSync(file, 'utf8')).isEmpty;
  }

  private linker(file: string, query: string, rules: Rules, unit: ModuleUnit): Linker {
    const manner = rules === 'node' ? 'import' : 'require';
    const find = (specifier: string): Unit => this.unitFor(specifier, file, manner);
    const url = pathToFileURL(file).href + query;
    const resolve = (specifier: string): string => {
      if (isPath(specifier)) return new URL(specifier, url).href;
      if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, 'node:');
      return pathToFileURL(libraryEntry(specifier) ?? this.resolver.resolve(specifier, file, 'import')).href;
    };
    return {
      // TypeScript may pass on a type under the name of a value, so only JavaScript is held to what it imports.
      import: (specifier, names) => unit.import(find(specifier), names, specifier, !isTypeScript(file)),
      importForTypes: (specifier) =>
        void (this.runsMore(specifier, file, manner) && unit.dependencies.push(find(specifier))),
      export: (getters, passedOn) => unit.export(getters, passedOn),
      exportAll: (specifier) => unit.exportAll(find(specifier)),
      nameDefault: (value) => void Object.defineProperty(value, 'name', { value: 'default' }),
      importLater: async (specifier) => {
        if (String(specifier).startsWith('data:')) return (await import(String(specifier))) as object;
        return (await this.evaluate(this.unitFor(String(specifier), file, 'import'))).namespace(rules);
      },
      meta: { url, filename: file, dirname: dirname(file), resolve, env: process.env, main: false },
    };
  }

  private requireFor(file: string): NodeJS.Require {
    const { main, resolve: nodes } = createRequire(file);
    const load = (specifier: string): unknown => this.unitFor(specifier, file, 'require').required();
    const resolve = (specifier: string, options?: { paths?: string[] }): string => {
      if (options !== undefined || isBuiltin(specifier)) return nodes(specifier, options);
      return libraryEntry(specifier) ?? this.resolver.resolve(specifier, file, 'require');
    };
    const own = { main, cache: this.modules, extensions: require.extensions };
    return Object.assign(load, own, { resolve: Object.assign(resolve, { paths: nodes.paths }) });
  }
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new SyntaxError(`${file}: ${messageOf(cause)}`, { cause });
  }
}
