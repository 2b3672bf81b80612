// The only door to Babel, which takes a third of a second to load. Require this file only when the cache has failed.
/* eslint-disable @typescript-eslint/no-require-imports -- each plugin is loaded only for a file that needs it */
import { pathToFileURL } from 'node:url';
import {
  type PluginItem,
  type PluginObj,
  type ParserOptions,
  template,
  types as t,
  parseSync,
  transformFromAstSync,
} from '@babel/core';
import { dependsOnAssigning, marksToParameters, parametersToFields, readsParameterInField } from './assigned-fields';
import type { Dialect, Settings, TypeScript } from './dialect';
import { compileForwarders } from './forwarders';
import { type ModuleFacts, moduleForm } from './module-form';
import { type Compilation, compileProcesses, markMicrotasks } from './processes';
import { contains, declaration } from './syntax';
import { lowerPlainUsing } from './using';

export interface Compiled {
  code: string;
  map?: string;
}

/** Where compiled code will run, and how it gets `passivate/runtime` there. */
export interface Destination {
  import: string;
  require?: string;
  forPage: boolean;
  inlineMap: boolean;
}

const ALONE = { babelrc: false, configFile: false, browserslistConfigFile: false, highlightCode: false } as const;

/** Lets the TypeScript plugin turn `import x = require(…)` and `export =` into CommonJS. */
const ALLOW_COMMONJS: PluginObj = {
  pre: (file) => void (file as unknown as Map<string, string>).set('@babel/plugin-transform-modules-*', 'commonjs'),
  visitor: {},
};

/** TypeScript records the types of what is decorated only if a program has supplied `Reflect.metadata`. */
const OPTIONAL_METADATA: PluginObj = {
  post: ({ ast }) =>
    t.traverseFast(ast, (node) => {
      if (!t.isCallExpression(node) || node.loc || !t.matchesPattern(node.callee, 'Reflect.metadata')) return;
      node.callee = template.expression.ast('Reflect.metadata ?? (() => () => {})');
    }),
  visitor: {},
};

function plugin(module: unknown, options: object = {}): PluginItem {
  return [module as object, options];
}

function parse(source: string, file: string, { alwaysModule, typescript }: Dialect): t.File {
  const plugins: ParserOptions['plugins'] = ['deprecatedImportAssert', 'explicitResourceManagement'];
  if (typescript) plugins.push('typescript', 'decoratorAutoAccessors');
  if (typescript) plugins.push(typescript.legacyDecorators ? 'decorators-legacy' : 'decorators');
  const sourceType = alwaysModule || typescript ? 'module' : 'unambiguous';
  const parserOpts = { allowReturnOutsideFunction: true, plugins };
  return parseSync(source, { ...ALONE, filename: file, sourceType, parserOpts }) as t.File;
}

/** Babel moves a class's fields into its constructor only together with its private methods and static blocks. */
function lowerFields(): PluginItem[] {
  return [
    plugin(require('@babel/plugin-transform-class-static-block')),
    plugin(require('@babel/plugin-transform-class-properties'), { loose: true }),
    plugin(require('@babel/plugin-transform-private-methods'), { loose: true }),
    plugin(require('@babel/plugin-transform-private-property-in-object'), { loose: true }),
  ];
}

function settingsThatMatter(ast: t.File, settings: TypeScript): Settings {
  const { tsNodeAssignsFields, legacyDecorators, keepsImports } = settings;
  // Where it makes no difference the value stays, since stored runs know their model by it.
  const assignsFields = (tsNodeAssignsFields && contains(ast, dependsOnAssigning)) || settings.assignsFields;
  return {
    ...(contains(ast, (node) => t.isClassProperty(node) || t.isClassPrivateProperty(node)) && { assignsFields }),
    ...(contains(ast, (node) => 'decorators' in node && Boolean(node.decorators?.length)) && { legacyDecorators }),
    ...(keepsImports && { keepsImports }),
  };
}

function typeScriptPlugins(reliesOn: Settings, assignsFields: boolean): PluginItem[] {
  const { legacyDecorators: isLegacy, keepsImports } = reliesOn;
  const options = { allowDeclareFields: !assignsFields, onlyRemoveTypeImports: keepsImports };
  const version = isLegacy ? 'legacy' : '2023-11';
  return [
    ALLOW_COMMONJS,
    ...(isLegacy ? [plugin(require('babel-plugin-transform-typescript-metadata')), OPTIONAL_METADATA] : []),
    plugin(require('@babel/plugin-transform-typescript'), options),
    ...(isLegacy === undefined ? [] : [plugin(require('@babel/plugin-proposal-decorators'), { version })]),
    ...((assignsFields || isLegacy) && 'assignsFields' in reliesOn ? lowerFields() : []),
  ];
}

/** Babel takes a function in the head of a `switch` to be in the scope of the cases, so such a head moves out. */
function moveSwitchHeads(ast: t.File, head: t.Identifier): void {
  t.traverseFast(ast, (node) => {
    if (!t.isSwitchStatement(node) || !contains(node.discriminant, (each) => t.isFunction(each) || t.isClass(each)))
      return;
    const moved = declaration('const', t.cloneNode(head), node.discriminant);
    Object.assign(node, t.blockStatement([moved, { ...node, discriminant: t.cloneNode(head) }]));
  });
}

/** One file on its way through Babel. Each pass gets a fresh copy of the tree, so that its scopes are true. */
class Passes {
  readonly reliesOn: Settings;
  private ast: t.File;

  constructor(
    private readonly source: string,
    private readonly file: string,
    dialect: Dialect,
  ) {
    this.ast = parse(source, file, dialect);
    moveSwitchHeads(this.ast, this.freshName('$head'));
    this.reliesOn = dialect.typescript ? settingsThatMatter(this.ast, dialect.typescript) : {};
    if (dialect.typescript) this.lowerTypeScript();
  }

  private lowerTypeScript(): void {
    const { assignsFields: said = false } = this.reliesOn;
    const assignsFields = said ?? contains(this.ast, readsParameterInField);
    const mark = this.freshName('$parameter').name;
    if (assignsFields) parametersToFields(this.ast, mark);
    for (const node of this.reliesOn.keepsImports ? this.program.body : []) {
      if (t.isImportDeclaration(node)) node.extra = { hadNames: node.specifiers.length > 0 };
    }
    this.apply(typeScriptPlugins(this.reliesOn, assignsFields));
    if (assignsFields) marksToParameters(this.ast, mark);
  }

  get program(): t.Program {
    return this.ast.program;
  }

  /** A name that the file does not use. */
  freshName(base: string): t.Identifier {
    let name = base;
    while (this.source.includes(name)) name += '_';
    return t.identifier(name);
  }

  apply(plugins: PluginItem[]): void {
    const options = { ...ALONE, filename: this.file, plugins, ast: true, code: false, inputSourceMap: false as never };
    this.ast = transformFromAstSync(this.ast, this.source, options)!.ast!;
  }

  lowerUsing(): void {
    if (!contains(this.ast, (node) => t.isVariableDeclaration(node) && node.kind.endsWith('using'))) return;
    this.apply([plugin(require('@babel/plugin-transform-explicit-resource-management'))]);
  }

  /** False if there was nothing to compile. */
  compile(runtime: t.Identifier, forPage: boolean): boolean {
    const compilation: Compilation = { runtime, forPage, changed: true };
    if (forPage) this.apply([markMicrotasks(runtime)]);
    this.apply([compileForwarders(runtime), lowerPlainUsing(runtime)]);
    this.lowerUsing();
    while (compilation.changed) this.apply([compileProcesses(compilation)]);
    return contains(
      this.ast,
      (node) => t.isMemberExpression(node) && t.isIdentifier(node.object, { name: runtime.name }),
    );
  }

  /** Every statement stays on its line, and the source map has the columns. */
  generate(inline: boolean): Compiled {
    const { code, map } = transformFromAstSync(this.ast, this.source, {
      ...ALONE,
      filename: this.file,
      cloneInputAst: false,
      shouldPrintComment: (comment) => /[@#]__PURE__|webpack|@vite-ignore|@license|^!/.test(comment),
      compact: false,
      generatorOpts: { importAttributesKeyword: /['"]\s*assert\s*\{/.test(this.source) ? 'assert' : 'with' },
      retainLines: true,
      sourceMaps: inline ? 'inline' : true,
      sourceFileName: pathToFileURL(this.file).href,
    })!;
    return { code: code!, map: map ? JSON.stringify(map) : undefined };
  }
}

/** A file as a function in plain JavaScript, for `loadModel`. */
export function toModuleForm(source: string, file: string, dialect: Dialect, compile: boolean): ModuleFacts & Compiled {
  const passes = new Passes(source, file, dialect);
  const facts: ModuleFacts = { isModule: false, hasExports: false, reliesOn: passes.reliesOn };
  facts.isEmpty = passes.program.body.every(
    (node) => t.isExportNamedDeclaration(node) && !node.declaration && !node.source && node.specifiers.length === 0,
  );
  const runtime = passes.freshName('$passivate');
  passes.apply([moduleForm(facts, runtime)]);
  if (compile) passes.compile(runtime, false);
  else passes.lowerUsing();
  return { ...facts, ...passes.generate(true) };
}

/** A file that stays a module of its own kind, with its async functions compiled; `null` if it has none. */
export function toCompiled(source: string, file: string, dialect: Dialect, target: Destination): Compiled | null {
  const passes = new Passes(source, file, dialect);
  const runtime = passes.freshName('$passivate');
  if (!passes.compile(runtime, target.forPage)) return null;
  const { program } = passes;
  const isCommonJs =
    program.sourceType === 'script' || !program.body.some((node) => t.isImportOrExportDeclaration(node));
  const hidesRequire = program.body.some((node) => t.isFunctionDeclaration(node) && node.id?.name === 'require');
  if (hidesRequire && target.forPage) return null;
  const load = hidesRequire ? 'module.require' : 'require';
  program.body.unshift(
    isCommonJs && !dialect.alwaysModule && target.require !== undefined
      ? template.statement.ast`var ${runtime} = ${load}(${t.stringLiteral(target.require)});`
      : t.importDeclaration([t.importNamespaceSpecifier(runtime)], t.stringLiteral(target.import)),
  );
  return passes.generate(target.inlineMap);
}
