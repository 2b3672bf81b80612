// Small pieces of syntax that the parts of the compiler share.
import { type NodePath, types as t } from '@babel/core';

export function assign(target: t.LVal, value: t.Expression): t.Statement {
  return t.expressionStatement(t.assignmentExpression('=', t.cloneNode(target), value));
}

export function declaration(
  kind: 'var' | 'let' | 'const',
  id: t.VariableDeclarator['id'],
  value?: t.Expression,
): t.VariableDeclaration {
  return t.variableDeclaration(kind, [t.variableDeclarator(id, value)]);
}

export function member(object: t.Expression, name: string): t.MemberExpression {
  return t.isValidIdentifier(name, false)
    ? t.memberExpression(t.cloneNode(object), t.identifier(name))
    : t.memberExpression(t.cloneNode(object), t.stringLiteral(name), true);
}

export function callOf(object: t.Expression, name: string, ...args: t.Expression[]): t.CallExpression {
  return t.callExpression(member(object, name), args);
}

export function nothing(): t.Expression {
  return t.unaryExpression('void', t.numericLiteral(0));
}

/** The value of `expression`, with no `this` if it is called, and no name if it is a function that is assigned. */
export function detached(expression: t.Expression): t.Expression {
  return t.sequenceExpression([t.numericLiteral(0), expression]);
}

export function isAnonymous(node: t.Node | null | undefined): node is t.Expression {
  return t.isArrowFunctionExpression(node) || ((t.isFunctionExpression(node) || t.isClassExpression(node)) && !node.id);
}

/** Gives an anonymous function or class a name, without making that a variable. Processes are named by it. */
export function named(name: string, value: t.Expression): t.Expression {
  if (name === '') return detached(value);
  const holder = t.objectExpression([t.objectProperty(t.stringLiteral(name), value, name === '__proto__')]);
  return t.memberExpression(holder, t.stringLiteral(name), true);
}

/** The name of a property that is not computed. */
export function keyOf(node: { key: t.Node; computed?: boolean | null }): string | undefined {
  const { key, computed } = node;
  if (t.isStringLiteral(key) || t.isNumericLiteral(key)) return String(key.value);
  if (t.isPrivateName(key)) return `#${key.id.name}`;
  return t.isIdentifier(key) && !computed ? key.name : undefined;
}

/** The last name in what is called: `use` for `desk.use`, and `hold` for an import that has become `(0, _lib.hold)`. */
export function calleeName(callee: t.Node): string | undefined {
  if (t.isSequenceExpression(callee)) return calleeName(callee.expressions.at(-1)!);
  if (t.isIdentifier(callee)) return callee.name;
  const isMember = t.isMemberExpression(callee) || t.isOptionalMemberExpression(callee);
  return isMember ? keyOf({ key: callee.property, computed: callee.computed }) : undefined;
}

/** An expression as the engine quotes it in an error. */
export function quote(node: t.Node): t.StringLiteral {
  const text = (part: t.Node): string => {
    if (t.isIdentifier(part)) return part.loc?.identifierName ?? part.name;
    if (t.isThisExpression(part)) return 'this';
    if (t.isSequenceExpression(part)) return text(part.expressions.at(-1)!);
    if (t.isCallExpression(part)) return `${text(part.callee)}(...)`;
    if (!t.isMemberExpression(part)) return '(intermediate value)';
    const name = calleeName(part);
    return name === undefined ? `${text(part.object)}[${text(part.property)}]` : `${text(part.object)}.${name}`;
  };
  return t.stringLiteral(text(node));
}

/** The name that the language gives a function; `undefined` if it is known only at run time. */
export function nameOf({ node, parent, key }: NodePath<t.Function>): string | undefined {
  if (t.isMethod(node)) return keyOf(node);
  if ('id' in node && node.id) return node.id.name;
  if (t.isProperty(parent) && key === 'value') return keyOf(parent);
  if (t.isExportDefaultDeclaration(parent)) return 'default';
  const target = t.isVariableDeclarator(parent)
    ? parent.id
    : key === 'right' && !t.isBinary(parent) && 'left' in parent && parent.left;
  return target && t.isIdentifier(target) ? target.name : '';
}

/** Puts `node` straight into the tree. Unlike `replaceWith`, it neither checks the node nor visits it. */
export function overwrite({ container, key }: NodePath, node: t.Node): void {
  (container as unknown as Record<string | number, t.Node>)[key!] = node;
}

/** Marks a function that has been dealt with. It survives the copying of the tree between passes. */
export function done<N extends t.Node>(node: N): N {
  node.extra = { ...node.extra, passivate: true };
  return node;
}

export function isDone(node: t.Node): boolean {
  return node.extra?.passivate === true;
}

/** Whether `root`, or any node inside it, passes `test`. */
export function contains(root: t.Node | null | undefined, test: (node: t.Node) => boolean): boolean {
  let found = false;
  t.traverseFast(root, (node) => void (found ||= test(node)));
  return found;
}
