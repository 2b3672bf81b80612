// A plain arrow function such as `() => desk.use(2)` would put what it calls on promises, so it gets a twin too.
import { type NodePath, type PluginObj, types as t } from '@babel/core';
import { isPlainCall, redirect } from './expressions';
import { callOf, calleeName, contains, declaration, done, isDone, keyOf, nameOf, named, quote } from './syntax';

const TAKES_BODY = /^(spawn|source|race|all|simulate|Process)$/;
const BLOCKS = /^(hold|passivate|use|acquire|acquireAll|put|take|wait|waitFor|waitUntil|race|all)$/;

/** Whether a plain arrow function is likely to be a process, or a part of one. A wrong guess costs only speed. */
function forwardsToProcess(fn: NodePath<t.ArrowFunctionExpression>, call: t.CallExpression): boolean {
  const callee = t.isIdentifier(call.callee) ? fn.scope.getBinding(call.callee.name)?.path.node : undefined;
  if (BLOCKS.test(calleeName(call.callee) ?? '') || t.isFunction(callee, { async: true })) return true;
  let holder: NodePath = fn.parentPath;
  if (holder.isObjectProperty() && keyOf(holder.node) === 'main') return true;
  while (holder.isObjectProperty() || holder.isObjectExpression() || holder.isArrayExpression())
    holder = holder.parentPath;
  return (
    (holder.isCallExpression() || holder.isNewExpression()) && TAKES_BODY.test(calleeName(holder.node.callee) ?? '')
  );
}

/** Gives such an arrow function a twin that calls the twin of what it calls. */
function compileForwarder(fn: NodePath<t.ArrowFunctionExpression>, runtime: t.Identifier): void {
  const { node } = fn;
  const name = nameOf(fn);
  if (node.async || isDone(node) || name === undefined || !isPlainCall(node.body) || !forwardsToProcess(fn, node.body))
    return;
  if (contains(node, (each) => each !== node && (t.isFunction(each) || t.isTaggedTemplateExpression(each)))) return;
  const twin = t.cloneNode(node);
  const receiver = fn.scope.generateUidIdentifier('receiver');
  const text = quote(node.body.callee);
  const call = redirect(twin.body as t.CallExpression, receiver, (callee, helper) =>
    callOf(runtime, helper, callee, t.booleanLiteral(true), text),
  );
  twin.body = t.blockStatement([declaration('let', receiver), t.returnStatement(call)]);
  fn.replaceWith(callOf(runtime, 'withTwin', named(name, done(node)), done(twin)));
}

export function compileForwarders(runtime: t.Identifier): PluginObj {
  return { visitor: { ArrowFunctionExpression: (fn) => compileForwarder(fn, runtime) } };
}
