// Takes apart the statements that have an await in them. All others are kept whole.
import { types as t } from '@babel/core';
import { Exits, type Finally } from './exits';
import type { Expressions } from './expressions';
import { Label, type States } from './states';
import { assign, callOf, declaration, member, named, nothing, quote } from './syntax';
import type { Variables } from './variables';

export class Statements {
  private readonly exits: Exits;
  /** A function is made as its block is entered, by a jump to where it stands and back, so that it keeps its lines. */
  private readonly detours = new Map<t.Node, { there: Label; back: Label }>();

  constructor(
    private readonly states: States,
    private readonly expressions: Expressions,
    private readonly variables: Variables,
    private readonly awaiting: Set<t.Node>,
  ) {
    this.exits = new Exits(states);
  }

  /** The statements of a block whose variables belong to `scope`. */
  block(scope: t.Node, body: t.Statement[], prologue?: () => void): void {
    this.enter(scope, body);
    prologue?.();
    for (const node of body) this.inBlock(node);
  }

  private enter(scope: t.Node, body: t.Statement[] = []): void {
    this.setUp(this.variables.enter(scope));
    for (const node of body.filter((each) => t.isFunctionDeclaration(each))) {
      const detour = { there: new Label(), back: new Label() };
      this.detours.set(node, detour);
      this.states.jump(detour.there);
      this.states.mark(detour.back);
    }
  }

  /** Closures find their boxes as a state begins, so new boxes need a new state. */
  private setUp(statements: t.Statement[]): void {
    this.states.add(...statements);
    if (statements.length > 0) this.states.mark();
  }

  private inBlock(node: t.Statement): void {
    const { states, variables } = this;
    if (t.isVariableDeclaration(node)) return this.declare(node);
    if (t.isClassDeclaration(node))
      return states.add(assign(variables.targetOf(node), { ...node, type: 'ClassExpression' }));
    if (!t.isFunctionDeclaration(node)) return this.statement(node);
    const [{ there, back }, past] = [this.detours.get(node)!, new Label()];
    states.jump(past);
    states.mark(there);
    states.add(
      assign(variables.targetOf(node), named(node.id!.name, { ...node, type: 'FunctionExpression', id: null })),
    );
    states.jump(back);
    states.mark(past);
  }

  private declare({ declarations }: t.VariableDeclaration): void {
    for (const { id, init } of declarations) {
      const value = init ? this.expressions.lift(init) : nothing();
      this.states.add(t.expressionStatement(t.assignmentExpression('=', id as t.LVal, value)));
    }
  }

  private statement(node: t.Statement, labels: string[] = []): void {
    const { states, expressions, exits } = this;
    if (!this.awaiting.has(node)) return states.add(exits.rewrite(node));
    switch (node.type) {
      case 'ExpressionStatement':
        return expressions.perform(node.expression);
      case 'ReturnStatement':
        return states.add(exits.return(expressions.lift(node.argument!)));
      case 'ThrowStatement':
        return states.add(t.throwStatement(expressions.lift(node.argument)));
      case 'BlockStatement':
        return this.block(node, node.body);
      case 'IfStatement':
        return this.if(node);
      case 'LabeledStatement':
        return this.labeled(node, [...labels, node.label.name]);
      case 'SwitchStatement':
        return this.switch(node);
      case 'TryStatement':
        return this.try(node);
      case 'ForOfStatement':
      case 'ForInStatement':
        return this.forEach(node, labels);
      default:
        return this.loop(node as t.ForStatement | t.While, labels);
    }
  }

  private if({ test, consequent, alternate }: t.IfStatement): void {
    const { states } = this;
    const [otherwise, end] = [new Label(), new Label()];
    states.jumpIf(t.unaryExpression('!', this.expressions.lift(test)), otherwise);
    this.statement(consequent);
    if (alternate) states.jump(end);
    states.mark(otherwise);
    if (!alternate) return;
    this.statement(alternate);
    states.mark(end);
  }

  private labeled({ body }: t.LabeledStatement, labels: string[]): void {
    const end = new Label();
    this.exits.within({ labels, end, takesPlainBreak: false }, () => this.statement(body, labels));
    this.states.mark(end);
  }

  private loop(node: t.ForStatement | t.While, labels: string[]): void {
    const { states, expressions } = this;
    const [top, next, body, end] = [new Label(), new Label(), new Label(), new Label()];
    const writeBody = (): void =>
      this.exits.within({ labels, end, next, takesPlainBreak: true }, () => this.statement(node.body));
    if (t.isDoWhileStatement(node)) {
      states.mark(top);
      writeBody();
      states.mark(next);
      states.jumpIf(expressions.lift(node.test), top);
      return states.mark(end);
    }
    const { init, update } = node as Partial<t.ForStatement>;
    this.enter(node);
    if (t.isVariableDeclaration(init)) this.declare(init);
    else if (init) expressions.perform(init);
    states.add(...this.variables.renew(node));
    states.mark(top);
    if (node.test) states.jumpIf(t.unaryExpression('!', expressions.lift(node.test)), end);
    states.jump(body);
    states.mark(next);
    this.setUp(this.variables.renew(node));
    if (update) expressions.perform(update);
    states.jump(top);
    states.mark(body);
    writeBody();
    states.jump(next);
    states.mark(end);
  }

  private forEach(node: t.ForXStatement, labels: string[]): void {
    const { states, exits } = this;
    const [next, end] = [new Label(), new Label()];
    const text = quote(node.right);
    this.enter(node);
    const source = this.expressions.lift(node.right);
    const items = states.keep(callOf(states.runtime, t.isForOfStatement(node) ? 'values' : 'keys', source, text));
    const writeLoop = (): void => {
      states.mark(next);
      states.jumpIf(t.unaryExpression('!', callOf(items, 'next')), end);
      this.enter(node);
      const target = t.isVariableDeclaration(node.left) ? node.left.declarations[0].id : node.left;
      states.add(assign(target as t.LVal, member(items, 'value')));
      // A `continue` must not close the iterator, so it has an enclosure of its own, inside the `finally`.
      exits.within({ labels, next, takesPlainBreak: false }, () => this.statement(node.body));
      states.jump(next);
    };
    const abandon = (): void => states.add(t.throwStatement(callOf(items, 'abandon', t.cloneNode(states.input))));
    const close = (): void => states.add(t.expressionStatement(callOf(items, 'close')));
    exits.within({ labels, end, takesPlainBreak: true }, () =>
      this.finally(() => this.catch(writeLoop, abandon), close),
    );
    states.mark(end);
  }

  private switch(node: t.SwitchStatement): void {
    const { states } = this;
    const [end, starts] = [new Label(), node.cases.map(() => new Label())];
    const value = states.keep(this.expressions.lift(node.discriminant));
    this.enter(
      node,
      node.cases.flatMap((each) => each.consequent),
    );
    // Each test stays on its own line, just before its statements, and leads on to the next if it fails.
    const tests = node.cases.map(() => new Label());
    const fallback = starts[node.cases.findIndex(({ test }) => !test)] ?? end;
    const testAfter = (i: number): Label => tests[node.cases.findIndex(({ test }, j) => j > i && test)] ?? fallback;
    states.jump(testAfter(-1));
    this.exits.within({ labels: [], end, takesPlainBreak: true }, () =>
      node.cases.forEach(({ test, consequent }, i) => {
        if (test) {
          states.jump(starts[i]);
          states.mark(tests[i]);
          states.jumpIf(t.binaryExpression('!==', t.cloneNode(value), test), testAfter(i));
        }
        states.mark(starts[i]);
        for (const each of consequent) this.inBlock(each);
      }),
    );
    states.mark(end);
  }

  private try({ block, handler, finalizer }: t.TryStatement): void {
    const attempt = (): void => this.statement(block);
    const guarded = handler ? () => this.catch(attempt, () => this.catchClause(handler)) : attempt;
    if (finalizer) this.finally(guarded, () => this.statement(finalizer));
    else guarded();
  }

  private catchClause(clause: t.CatchClause): void {
    const { states } = this;
    const { param, body } = clause;
    const error = t.cloneNode(states.input);
    if (this.awaiting.has(clause))
      return this.block(clause, body.body, () => param && states.add(assign(param, error)));
    const binding = param ? [declaration('let', param, error)] : [];
    states.add(t.blockStatement([...binding, this.exits.rewrite(body)]));
  }

  /** Writes code whose errors lead to `handler`. */
  private guard(handler: Label, write: () => void): void {
    const outer = this.states.handler;
    this.states.handler = handler;
    this.states.mark();
    write();
    this.states.handler = outer;
  }

  private catch(attempt: () => void, recover: () => void): void {
    const [caught, end] = [new Label(), new Label()];
    this.guard(caught, attempt);
    this.states.jump(end);
    this.states.mark(caught);
    recover();
    this.states.mark(end);
  }

  private finally(attempt: () => void, cleanUp: () => void): void {
    const { states, exits } = this;
    const [thrown, rethrow, end] = [new Label(), new Label(), new Label()];
    const guard: Finally = { entry: new Label(), then: states.temporary(), value: states.temporary(), exits: [] };
    this.guard(thrown, () => exits.within(guard, attempt));
    states.add(assign(guard.then, end.id));
    states.jump(guard.entry);
    states.mark(thrown);
    states.add(assign(guard.value, t.cloneNode(states.input)), assign(guard.then, rethrow.id));
    states.mark(guard.entry);
    cleanUp();
    states.add(states.jumpTo(t.cloneNode(guard.then)));
    states.mark(rethrow);
    states.add(t.throwStatement(t.cloneNode(guard.value)));
    for (const { label, resume } of guard.exits) {
      states.mark(label);
      states.add(resume());
    }
    states.mark(end);
  }
}
