// Turns a file into a function that `loadModel` can run as often as it likes.
import { type NodePath, type PluginObj, template, types as t } from '@babel/core';
import type { Settings } from './dialect';
import { callOf, declaration, detached, member } from './syntax';

/** What the loader has to know of a file before it runs it. */
export interface ModuleFacts {
  /** An ES module becomes a generator, which links up to its one `yield` and runs its body after that. */
  isModule: boolean;
  hasExports: boolean;
  /** True of a file that has nothing but types. */
  isEmpty?: boolean;
  reliesOn: Settings;
}

function nameOf(node: t.Identifier | t.StringLiteral): string {
  return t.isIdentifier(node) ? node.name : node.value;
}

function awaitsAtTopLevel(program: NodePath<t.Program>): boolean {
  let found = false;
  program.traverse({
    Function: (path) => path.skip(),
    enter({ node }) {
      found ||= t.isAwaitExpression(node) || t.isForOfStatement(node, { await: true });
      found ||= t.isVariableDeclaration(node, { kind: 'await using' });
    },
  });
  return found;
}

/** Replaces `import` and `export` with calls of the loader's `Linker`. Bindings stay live, since both become getters. */
class Linking {
  private readonly exported: t.ObjectProperty[] = [];
  private readonly passedOn: t.ObjectProperty[] = [];
  private readonly header: t.Statement[] = [];
  private readonly imported = new Map<string, t.MemberExpression>();
  hasExports = false;

  constructor(
    private readonly program: NodePath<t.Program>,
    private readonly linker: t.Identifier,
  ) {}

  /** The statements that link the module, and then those of its body. */
  statements(): t.Statement[] {
    const paths = this.program.get('body');
    for (const path of paths) this.request(path.node);
    const body = paths.flatMap((path) => this.rewrite(path.node));
    const exports = callOf(this.linker, 'export', t.objectExpression(this.exported), t.objectExpression(this.passedOn));
    return [t.expressionStatement(exports), ...this.header, t.expressionStatement(t.yieldExpression()), ...body];
  }

  private export(name: string, value: t.Expression): void {
    this.hasExports = true;
    const entry = (gives: t.Expression): t.ObjectProperty =>
      t.objectProperty(t.stringLiteral(name), t.arrowFunctionExpression([], gives), true);
    this.exported.push(entry(value));
    if (!t.isMemberExpression(value)) return;
    const theirs = t.stringLiteral(nameOf(value.property as t.Identifier));
    this.passedOn.push(entry(t.arrayExpression([t.cloneNode(value.object), theirs])));
  }

  /** Modules run in the order in which they are first named, by an import or by an export. */
  private request(node: t.Statement): void {
    if (t.isExportAllDeclaration(node)) {
      this.hasExports = true;
      this.header.push(t.expressionStatement(callOf(this.linker, 'exportAll', t.stringLiteral(node.source.value))));
    }
    if (!(t.isImportDeclaration(node) || t.isExportNamedDeclaration(node)) || !node.source) return;
    const view = this.program.scope.generateUidIdentifier(node.source.value);
    const names: t.StringLiteral[] = [];
    for (const specifier of node.specifiers) {
      let name = t.isImportDefaultSpecifier(specifier) ? 'default' : '*';
      if (t.isImportSpecifier(specifier)) name = nameOf(specifier.imported);
      if (t.isExportSpecifier(specifier)) name = nameOf(specifier.local);
      const value = member(view, name);
      if ('exported' in specifier) this.export(nameOf(specifier.exported), value);
      else if (!this.replaceUses(specifier.local.name, value)) continue;
      names.push(t.stringLiteral(name));
    }
    // `hadNames` is noted before the types are taken out.
    const method = names.length === 0 && node.extra?.hadNames ? 'importForTypes' : 'import';
    const request = callOf(this.linker, method, t.stringLiteral(node.source.value), t.arrayExpression(names));
    this.header.push(declaration('var', view, request));
  }

  /** False if the import is never used. */
  private replaceUses(local: string, value: t.MemberExpression): boolean {
    this.imported.set(local, value);
    const uses = this.program.scope.getBinding(local)!.referencePaths;
    for (const use of uses) {
      if (!use.isIdentifier() || use.parentPath.isExportSpecifier()) continue;
      const read = t.cloneNode(value);
      read.loc = read.property.loc = use.node.loc;
      if (t.isObjectProperty(use.parent)) use.parent.shorthand = false;
      // An imported function is called with no `this`.
      const isCalled = use.key === 'tag' || (use.key === 'callee' && !t.isNewExpression(use.parent));
      use.replaceWith(isCalled ? detached(read) : read);
    }
    return uses.length > 0;
  }

  private rewrite(node: t.Statement): t.Statement[] {
    if (t.isImportDeclaration(node) || t.isExportAllDeclaration(node)) return [];
    if (t.isExportDefaultDeclaration(node)) return [this.exportDefault(node)];
    if (!t.isExportNamedDeclaration(node)) return [node];
    if (node.declaration) {
      const names = Object.keys(t.getOuterBindingIdentifiers(node.declaration));
      for (const name of names) this.export(name, t.identifier(name));
      return [node.declaration];
    }
    for (const { local, exported } of node.source ? [] : (node.specifiers as t.ExportSpecifier[])) {
      this.export(nameOf(exported), t.cloneNode(this.imported.get(local.name) ?? t.identifier(local.name)));
    }
    return [];
  }

  private exportDefault(node: t.ExportDefaultDeclaration): t.Statement {
    const declared = node.declaration;
    if ((t.isFunctionDeclaration(declared) || t.isClassDeclaration(declared)) && declared.id) {
      this.export('default', t.identifier(declared.id.name));
      return declared;
    }
    const id = this.program.scope.generateUidIdentifier('default');
    this.export('default', t.cloneNode(id));
    // A function with no name of its own is called "default", and so are the processes made from it.
    if (t.isFunctionDeclaration(declared)) {
      this.header.push(t.expressionStatement(callOf(this.linker, 'nameDefault', t.cloneNode(id))));
      return Object.assign(declared, { id });
    }
    const value = t.toExpression(declared as t.Expression);
    const named = template.expression.ast`({ default: ${value} }).default`;
    return t.inherits(declaration('const', id, named), node);
  }
}

/** Makes the program `module.exports = (the CommonJS variables, linker, runtime) => body`, and fills in `facts`. */
export function moduleForm(facts: ModuleFacts, runtime: t.Identifier): PluginObj {
  const wrap = (program: NodePath<t.Program>): void => {
    const linker = program.scope.generateUidIdentifier('linker');
    program.traverse({
      Import: (path) => void path.replaceWith(member(linker, 'importLater')),
      MetaProperty: (path) => void (path.node.meta.name === 'import' && path.replaceWith(member(linker, 'meta'))),
    });
    const { node } = program;
    facts.isModule = node.sourceType === 'module';
    const isAsync = facts.isModule && awaitsAtTopLevel(program);
    const linking = new Linking(program, linker);
    const body = t.blockStatement(facts.isModule ? linking.statements() : node.body, node.directives);
    facts.hasExports = linking.hasExports;
    if (facts.isModule) body.directives = [t.directive(t.directiveLiteral('use strict'))];
    const run = t.functionExpression(null, [], body, facts.isModule, isAsync);
    node.body = [
      template.statement
        .ast`module.exports = (exports, require, module, __filename, __dirname, ${linker}, ${runtime}) => ${run};`,
    ];
    node.directives = [];
    node.interpreter = null;
    node.sourceType = 'script';
  };
  return { visitor: { Program: { exit: wrap } } };
}
