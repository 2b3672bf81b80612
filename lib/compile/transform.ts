// The only door to Babel, which takes a third of a second to load. Require this file only when the cache has failed.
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
import type { Dialect } from './dialect';
import { type ModuleFacts, moduleForm } from './module-form';

const ALONE = { babelrc: false, configFile: false, browserslistConfigFile: false, highlightCode: false } as const;

function plugin(name: string, options: object = {}): PluginItem {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- each is loaded only for a file that needs it
  return [require(name) as object, options];
}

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

function contains(ast: t.File, test: (node: t.Node) => boolean): boolean {
  let found = false;
  t.traverseFast(ast, (node) => void (found ||= test(node)));
  return found;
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
    plugin('@babel/plugin-transform-class-static-block'),
    plugin('@babel/plugin-transform-class-properties', { loose: true }),
    plugin('@babel/plugin-transform-private-methods', { loose: true }),
    plugin('@babel/plugin-transform-private-property-in-object', { loose: true }),
  ];
}

function typeScriptPlugins(ast: t.File, { typescript }: Dialect): PluginItem[] {
  if (typescript === null) return [];
  const { assignsFields, legacyDecorators } = typescript;
  const hasDecorators = contains(ast, (node) => 'decorators' in node && Boolean(node.decorators?.length));
  const isLegacy = hasDecorators && legacyDecorators;
  const version = isLegacy ? 'legacy' : '2023-11';
  return [
    ALLOW_COMMONJS,
    ...(isLegacy ? [plugin('babel-plugin-transform-typescript-metadata'), OPTIONAL_METADATA] : []),
    plugin('@babel/plugin-transform-typescript', { allowDeclareFields: !assignsFields }),
    ...(hasDecorators ? [plugin('@babel/plugin-proposal-decorators', { version })] : []),
    ...((assignsFields || isLegacy) && contains(ast, t.isClassProperty) ? lowerFields() : []),
  ];
}

/** A file as a function, in plain JavaScript. Every statement stays on its line, and a source map has the columns. */
export function toModuleForm(source: string, file: string, dialect: Dialect): ModuleFacts & { code: string } {
  const facts: ModuleFacts = { isModule: false, hasExports: false, hasTopLevelAwait: false };
  const common = { ...ALONE, filename: file };
  let ast = parse(source, file, dialect);
  const passes = [
    typeScriptPlugins(ast, dialect),
    [moduleForm(facts)],
    /\busing\b/.test(source) ? [plugin('@babel/plugin-transform-explicit-resource-management')] : [],
  ].filter((plugins) => plugins.length > 0);

  // One after another, so that each finds scopes that are true of the tree that it is given.
  for (const plugins of passes)
    ast = transformFromAstSync(ast, source, { ...common, plugins, ast: true, code: false })!.ast!;
  const { code } = transformFromAstSync(ast, source, {
    ...common,
    cloneInputAst: false,
    comments: false,
    compact: false,
    retainLines: true,
    sourceMaps: 'inline',
    sourceFileName: pathToFileURL(file).href,
  })!;
  return { ...facts, code: code! };
}
