// Lifts the awaits out of an expression, and keeps the order in which its parts are evaluated.
import { types as t } from '@babel/core';
import { Label, type States } from './states';
import { callOf, detached, member, quote } from './syntax';

/** A part of an expression, which can be read and replaced. `keep` evaluates it ahead of an await that follows. */
interface Operand {
  node: t.Node;
  set(node: t.Expression): void;
  keep?(node: t.Expression): t.Expression;
}

/** Evaluating one of these later gives the same as now. */
function isConstant(node: t.Node): boolean {
  return t.isImmutable(node) || t.isFunction(node) || t.isSuper(node) || t.isPrivateName(node) || t.isImport(node);
}

function operand<N extends object>(holder: N, key: keyof N): Operand {
  return { node: holder[key] as t.Node, set: (node) => void (holder[key] = node as N[keyof N]) };
}

/**
 * A call of whatever `choose` makes of the function that `call` names. `receiver` is a variable for the object of
 * a method, and `choose` is told which of the runtime's functions suits the call.
 */
export function redirect(
  call: t.CallExpression,
  receiver: t.Identifier,
  choose: (callee: t.Expression, helper: 'callee' | 'method') => t.Expression,
): t.CallExpression {
  const { callee, arguments: args, loc } = call;
  if (!t.isMemberExpression(callee))
    return Object.assign(t.callExpression(choose(callee as t.Expression, 'callee'), args), { loc });
  const isSuper = t.isSuper(callee.object);
  const object = isSuper ? callee.object : t.assignmentExpression('=', t.cloneNode(receiver), callee.object);
  const method = t.memberExpression(choose({ ...callee, object }, 'method'), t.identifier('call'));
  method.property.loc = callee.property.loc;
  const self = isSuper ? t.thisExpression() : t.cloneNode(receiver);
  return Object.assign(t.callExpression(method, [self, ...args]), { loc });
}

/** Whether it is a call of a function that could have a twin. */
export function isPlainCall(node: t.Node | null | undefined): node is t.CallExpression {
  return (
    t.isCallExpression(node) &&
    !t.isSuper(node.callee) &&
    !t.isImport(node.callee) &&
    !t.isOptionalMemberExpression(node.callee)
  );
}

export class Expressions {
  constructor(
    private readonly states: States,
    private readonly awaiting: Set<t.Node>,
  ) {}

  /** Writes out all of `node` up to its last await, and gives the rest, which must be evaluated next. */
  lift(node: t.Expression): t.Expression {
    if (!this.awaiting.has(node)) return node;
    const { states } = this;
    switch (node.type) {
      case 'AwaitExpression':
        return states.suspend(isPlainCall(node.argument) ? this.call(node.argument, true) : this.lift(node.argument));
      case 'SequenceExpression':
        for (const each of node.expressions.slice(0, -1)) this.perform(each);
        return detached(this.lift(node.expressions.at(-1)!));
      case 'LogicalExpression':
        return this.logical(node.operator, node.left, () => this.lift(node.right));
      case 'ConditionalExpression':
        return this.conditional(node);
      case 'AssignmentExpression':
        return this.assignment(node);
      default:
        if (isPlainCall(node)) return this.call(node, false);
        this.inOrder(this.operandsOf(node));
        return node;
    }
  }

  /** Evaluates `node` for its effects. */
  perform(node: t.Expression): void {
    const rest = this.lift(node);
    if (!t.isIdentifier(rest, { name: this.states.input.name })) this.states.add(t.expressionStatement(rest));
  }

  /** With `direct`, the result is awaited, so the function's twin can be called in its place. */
  call(node: t.CallExpression, direct: boolean): t.Expression {
    const { states } = this;
    const text = quote(node.callee);
    const caller = direct ? member(states.frame, 'caller') : t.nullLiteral();
    const choose = (callee: t.Expression, helper: string): t.Expression =>
      callOf(states.runtime, helper, callee, caller, text);
    const callee = (node.callee = this.lift(node.callee as t.Expression));
    if (!node.arguments.some((argument) => this.awaiting.has(argument))) {
      return direct ? redirect(node, states.receiver, choose) : node;
    }
    const call = redirect(node, states.temporary(), (each, helper) => choose(states.keep(each), helper));
    const skipped = t.isMemberExpression(callee) ? 1 : 0;
    this.inOrder(this.elements(call.arguments).slice(skipped));
    return call;
  }

  private inOrder(operands: Operand[]): void {
    const last = operands.findLastIndex(({ node }) => this.awaiting.has(node));
    for (const [i, { node, set, keep }] of operands.slice(0, last + 1).entries()) {
      const rest = this.lift(node as t.Expression);
      set(i === last || (isConstant(rest) && !keep) ? rest : this.states.keep(keep?.(rest) ?? rest));
    }
  }

  private elements(list: (t.Node | null)[]): Operand[] {
    return list.flatMap((node, i): Operand | [] => {
      if (!t.isSpreadElement(node)) return node === null ? [] : operand(list, i);
      return { ...operand(node, 'argument'), keep: (value) => t.arrayExpression([t.spreadElement(value)]) };
    });
  }

  private operandsOf(node: t.Expression): Operand[] {
    switch (node.type) {
      case 'MemberExpression':
        return [operand(node, 'object'), ...(node.computed ? [operand(node, 'property')] : [])];
      case 'OptionalMemberExpression':
        return [operand(node, 'object')];
      case 'OptionalCallExpression':
        return [operand(node, 'callee')];
      case 'CallExpression':
      case 'NewExpression':
        return [operand(node, 'callee'), ...this.elements(node.arguments)];
      case 'BinaryExpression':
        return [operand(node, 'left'), operand(node, 'right')];
      case 'UnaryExpression':
        return [operand(node, 'argument')];
      case 'ArrayExpression':
        return this.elements(node.elements);
      case 'TemplateLiteral':
        return node.expressions.map((_, i) => ({ ...operand(node.expressions, i), keep: asText }));
      case 'ObjectExpression':
        return node.properties.flatMap((property): Operand | [] => {
          if (t.isObjectMethod(property)) return [];
          if (t.isObjectProperty(property)) return operand(Object.assign(property, { shorthand: false }), 'value');
          return { ...operand(property, 'argument'), keep: (value) => t.objectExpression([t.spreadElement(value)]) };
        });
      default:
        throw new Error(`passivate cannot compile an await inside a ${node.type}. Run with --no-compile.`);
    }
  }

  private logical(operator: string, left: t.Expression, right: () => t.Expression): t.Expression {
    const { states } = this;
    const end = new Label();
    const result = states.keep(this.lift(left));
    const id = t.cloneNode(result);
    const isPresent = t.binaryExpression('!=', id, t.nullLiteral());
    states.jumpIf(operator === '||' ? id : operator === '&&' ? t.unaryExpression('!', id) : isPresent, end);
    states.keep(right(), result);
    states.mark(end);
    return result;
  }

  private conditional({ test, consequent, alternate }: t.ConditionalExpression): t.Expression {
    const { states } = this;
    const [otherwise, end, result] = [new Label(), new Label(), states.temporary()];
    states.jumpIf(t.unaryExpression('!', this.lift(test)), otherwise);
    states.keep(this.lift(consequent), result);
    states.jump(end);
    states.mark(otherwise);
    states.keep(this.lift(alternate), result);
    states.mark(end);
    return result;
  }

  private assignment(node: t.AssignmentExpression): t.Expression {
    const { left, right } = node;
    const operator = node.operator.slice(0, -1);
    for (const part of t.isMemberExpression(left) ? this.operandsOf(left) : []) {
      if (!isConstant(part.node)) part.set(this.states.keep(part.node as t.Expression));
    }
    const store = (value: t.Expression): t.Expression =>
      Object.assign(t.assignmentExpression('=', left, value), { loc: node.loc });
    if (operator === '') return store(this.lift(right));
    const old = t.cloneNode(left) as t.Expression;
    if (/^(\|\||&&|\?\?)$/.test(operator)) return this.logical(operator, old, () => store(this.lift(right)));
    return store(t.binaryExpression(operator as '+', this.states.keep(old), this.lift(right)));
  }
}

function asText(value: t.Expression): t.Expression {
  return t.templateLiteral([t.templateElement({ raw: '' }), t.templateElement({ raw: '' }, true)], [value]);
}
