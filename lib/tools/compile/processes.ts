// The Babel plugin that compiles async functions. Each becomes two: a twin, which gives a frame for the kernel to
// call, and in its own place a small native async function, the shell, which drives that frame for all other callers.
import { type NodePath, type PluginObj, template, types as t } from '@babel/core';
import { makeTwin } from './machine';
import { callOf, calleeName, contains, done, isDone, keyOf, nameOf, named, overwrite } from './syntax';

export interface Compilation {
  /** The variable that has `passivate/runtime` in it. */
  runtime: t.Identifier;
  /** In a page nothing tells the kernel of a new microtask, so the code that makes one has to. */
  forPage: boolean;
  /** Whether the last pass changed anything. */
  changed: boolean;
}

function shellOf({ params, loc }: t.Function, twin: t.Identifier): t.FunctionExpression {
  const optional = params.findIndex((param) => t.isAssignmentPattern(param) || t.isRestElement(param));
  const names = Array.from({ length: optional < 0 ? params.length : optional }, (_, i) => t.identifier(`$${i}`));
  const body = template.statement.ast`{
    const frame = ${t.cloneNode(twin)}.apply(this, arguments);
    for (let threw = false; frame.proceed(threw); ) {
      try { frame.value = await frame.value; threw = false; } catch (error) { frame.value = error; threw = true; }
    }
    return frame.value;
  }` as t.BlockStatement;
  // A stack trace shows the shell at the function's first line.
  const start = loc && { ...loc, end: loc.start };
  t.traverseFast(body, (node) => void (node.loc = start));
  return done(t.functionExpression(null, names, body, false, true));
}

/** `(twin) => shell`, with the two joined. */
function shellMaker(fn: NodePath<t.Function>, name: string, runtime: t.Identifier): t.Expression {
  const twin = fn.scope.generateUidIdentifier('twin');
  const shell = shellOf(fn.node, twin);
  shell.body.directives = [t.directive(t.directiveLiteral('use strict'))];
  return done(t.arrowFunctionExpression([twin], callOf(runtime, 'withTwin', named(name, shell), t.cloneNode(twin))));
}

/** Whether the shell can be put in the function's place, and be joined to its twin before anybody calls it. */
function hasRoomForShell(fn: NodePath<t.Function>): boolean {
  const { node, parentPath } = fn;
  if (t.isClassPrivateMethod(node)) return false;
  if (t.isObjectMethod(node)) return !contains(node, t.isSuper) && keyOf(node) !== '__proto__';
  if (t.isClassMethod(node)) {
    const mayClash = (other: t.Node): boolean =>
      other !== node &&
      t.isClassMethod(other) &&
      other.static === node.static &&
      (keyOf(other) === undefined ? !t.matchesPattern(other.key, 'Symbol', true) : keyOf(other) === keyOf(node));
    return !(parentPath.node as t.ClassBody).body.some(mayClash);
  }
  if (!t.isFunctionDeclaration(node)) return true;
  const block = (parentPath.isExportDeclaration() ? parentPath : fn).parentPath;
  return Boolean(node.id && block.isBlock() && parentPath.scope.getBinding(node.id.name)?.constant);
}

/** Changes to lists of statements, which wait for the end of the pass so that no path loses its place. */
type Later = (() => void)[];

function compileFunction(fn: NodePath<t.Function>, runtime: t.Identifier, later: Later): boolean {
  const { node, parentPath } = fn;
  const name = nameOf(fn);
  if (node.generator || name === undefined || !hasRoomForShell(fn)) return false;
  const self = t.isFunctionExpression(node) && node.id && fn.scope.getOwnBinding(node.id.name);
  if (self && !self.constant) return false;
  const twin = makeTwin(fn, name, runtime);
  if (twin === null) return false;
  const { params, body } = twin;

  if (t.isFunctionDeclaration(node)) {
    const id = fn.scope.generateUidIdentifier(name);
    const statement = parentPath.isExportDeclaration() ? parentPath : fn;
    const siblings = statement.container as t.Statement[];
    const shell = shellOf(node, id);
    shell.body.directives = node.body.directives.map((each) => t.cloneNode(each));
    Object.assign(done(node), { params: shell.params, body: shell.body });
    later.push(() => {
      const after = siblings.indexOf(statement.node as t.Statement) + 1;
      siblings.splice(after, 0, done(t.functionDeclaration(id, params, body)));
      siblings.unshift(t.expressionStatement(callOf(runtime, 'withTwin', t.identifier(name), t.cloneNode(id))));
    });
    return true;
  }
  const maker = shellMaker(fn, name, runtime);
  if (t.isClassMethod(node)) {
    const owner = node.static ? t.thisExpression() : t.memberExpression(t.thisExpression(), t.identifier('prototype'));
    const swap = t.expressionStatement(
      callOf(runtime, 'putShell', owner, t.stringLiteral(name), withoutPositions(maker)),
    );
    Object.assign(done(node), { params, body, async: false });
    later.push(() => (parentPath.node as t.ClassBody).body.unshift(t.staticBlock([swap])));
    return true;
  }
  const made = t.isArrowFunctionExpression(node)
    ? t.arrowFunctionExpression(params, body)
    : t.functionExpression(null, params, body);
  let shell: t.Expression = t.callExpression(maker, [done(made)]);
  if (self && self.kind === 'local' && self.referenced) {
    shell = template.expression
      .ast`(() => { const ${t.identifier(name)} = ${shell}; return ${t.identifier(name)}; })()`;
  }
  overwrite(fn, t.isObjectMethod(node) ? t.objectProperty(node.key, shell, node.computed) : shell);
  return true;
}

/** Code at the top of a class must not pull the lines after it down. */
function withoutPositions<N extends t.Node>(node: N): N {
  t.traverseFast(node, (each) => void (each.loc = null));
  return node;
}

/** One pass, which compiles the outermost functions that are left. Repeat it until nothing has `changed`. */
export function compileProcesses(compilation: Compilation): PluginObj {
  const later: Later = [];
  compilation.changed = false;
  return {
    visitor: {
      Function(fn) {
        const { node } = fn;
        if (!node.async || isDone(node)) return;
        const compiled = compileFunction(fn, compilation.runtime, later);
        if (compiled) fn.skip();
        else if (compilation.forPage) markNative(fn, compilation.runtime);
        compilation.changed ||= compiled;
      },
      Program: { exit: () => later.forEach((change) => change()) },
    },
  };
}

function markNative(fn: NodePath<t.Function>, runtime: t.Identifier): void {
  fn.ensureBlock();
  done(fn.node).body.body.unshift(t.expressionStatement(callOf(runtime, 'queued')));
}

/** For a page: tells the kernel of each call that can queue a microtask. */
export function markMicrotasks(runtime: t.Identifier): PluginObj {
  const mark = (path: NodePath<t.CallExpression | t.OptionalCallExpression | t.NewExpression>): void => {
    const { callee } = path.node;
    const name = calleeName(callee) ?? '';
    const queues =
      /^(then|catch|finally|Promise|queueMicrotask)$/.test(name) || t.matchesPattern(callee, 'Promise', true);
    if (isDone(path.node) || !queues) return;
    // The middle of an optional chain cannot be wrapped.
    let whole: NodePath = path;
    while (/^Optional/.test(whole.parent.type) && (whole.key === 'object' || whole.key === 'callee'))
      whole = whole.parentPath!;
    done(path.node);
    whole.replaceWith(callOf(runtime, 'queued', whole.node as t.Expression));
  };
  return { visitor: { CallExpression: mark, OptionalCallExpression: mark, NewExpression: mark } };
}
