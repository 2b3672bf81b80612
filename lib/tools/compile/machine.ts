// Makes the twin of an async function: the same parameters, and a body that gives a frame of a state machine.
import { type NodePath, template, types as t } from '@babel/core';
import { awaitingNodes, ownerOf } from './awaits';
import { Expressions, isPlainCall } from './expressions';
import { Statements } from './statements';
import { Label, States } from './states';
import { callOf, named, nothing, overwrite } from './syntax';
import { Variables } from './variables';

/** Turns each `var` into an assignment, wherever it stands, since its variable is declared outside the machine. */
function dissolveVars(declarations: NodePath<t.VariableDeclaration>[], awaiting: Set<t.Node>): void {
  for (const path of declarations) {
    const { node, parent, key } = path;
    const inherit = <N extends t.Node>(made: N, from: t.Node): N => (awaiting.has(from) && awaiting.add(made), made);
    const assignments = node.declarations.flatMap((each) =>
      each.init ? inherit(t.assignmentExpression('=', each.id as t.LVal, each.init), each) : [],
    );
    const all = inherit(t.sequenceExpression([...assignments, nothing()]), node);
    let replacement: t.Node = key === 'init' ? all : inherit(t.expressionStatement(all), node);
    if (key === 'left' && t.isForXStatement(parent)) replacement = node.declarations[0].id;
    overwrite(path, replacement);
  }
}

/** Whether nothing more can run in the function once this `return` has been evaluated. */
function isLastAct(path: NodePath, fn: NodePath): boolean {
  return path.findParent((each) => each === fn || each.isTryStatement() || each.isForXStatement()) === fn;
}

/** The parameters and the body of the twin; `null`, with nothing changed, if there cannot be an exact one. */
export function makeTwin(
  fn: NodePath<t.Function>,
  name: string,
  runtime: t.Identifier,
): { params: t.FunctionParameter[]; body: t.BlockStatement } | null {
  const awaiting = awaitingNodes(fn);
  const variables = awaiting && new Variables(fn, awaiting, runtime);
  if (!awaiting || !variables?.canMove) return null;

  const { node } = fn;
  const vars: NodePath<t.VariableDeclaration>[] = [];
  const returns: t.ReturnStatement[] = [];
  fn.traverse({
    VariableDeclaration: (path) => void (path.node.kind === 'var' && ownerOf(path) === node && vars.push(path)),
    ReturnStatement: (path) => void (ownerOf(path) === node && isLastAct(path, fn) && returns.push(path.node)),
  });
  variables.move();
  dissolveVars(vars, awaiting);
  if (t.isExpression(node.body)) {
    returns.push(t.returnStatement(node.body));
    if (awaiting.has(node.body)) awaiting.add(returns[0]);
  }
  const body = t.isBlockStatement(node.body) ? node.body : t.blockStatement(returns);

  const states = new States(fn.scope, runtime);
  const expressions = new Expressions(states, awaiting);
  const returned = new Label();
  for (const each of returns) {
    if (!isPlainCall(each.argument) || awaiting.has(each)) continue;
    const call = expressions.call(each.argument, true);
    each.argument = callOf(runtime, 'returning', call, t.cloneNode(states.frame), returned.id);
  }
  new Statements(states, expressions, variables, awaiting).block(node, body.body);
  states.add(t.returnStatement());
  states.mark(returned);
  states.add(t.returnStatement(t.cloneNode(states.input)));

  const locals = [...variables.declared, ...states.temporaries].map((id) => t.variableDeclarator(t.cloneNode(id)));
  const frame = callOf(runtime, 'frame', named(name, states.toFunction(variables.boxes)));
  const statements = [...(locals.length > 0 ? [t.variableDeclaration('var', locals)] : []), t.returnStatement(frame)];
  const params = node.params as t.FunctionParameter[];
  if (params.every((param) => t.isIdentifier(param))) {
    return { params, body: t.blockStatement(statements, body.directives) };
  }
  // An error in a default value or a pattern rejects the promise of an async function, rather than being thrown.
  const args = fn.scope.generateUidIdentifier('args');
  const inner = t.arrowFunctionExpression(params, t.blockStatement(statements));
  const attempt = template.statement.ast`
    try { return (${inner})(...${t.cloneNode(args)}); } catch (error) { return ${t.cloneNode(runtime)}.thrown(error); }`;
  return { params: [t.restElement(args)], body: t.blockStatement([attempt]) };
}
