// The cases of a state machine's switch, as they are written out. They stay in the order of the source.
import { type NodePath, types as t } from '@babel/core';
import { assign, contains, declaration, detached, isAnonymous, member } from './syntax';
import type { Variables } from './variables';

/** A state, which can be jumped to before its number is known. */
export class Label {
  private readonly mentions: t.NumericLiteral[] = [];
  private number = 0;

  get id(): t.NumericLiteral {
    const mention = t.numericLiteral(this.number);
    this.mentions.push(mention);
    return mention;
  }

  place(number: number): void {
    this.number = number;
    for (const mention of this.mentions) mention.value = number;
  }
}

export class States {
  /** The parameters of the step function. */
  readonly frame: t.Identifier;
  readonly at: t.Identifier;
  readonly input: t.Identifier;
  /** Holds the object of a method call, within one step. */
  readonly receiver: t.Identifier;
  readonly temporaries: t.Identifier[] = [];
  /** Where an error leads from the code that is being written; `null` is out of the function. */
  handler: Label | null = null;
  private readonly loop: t.Identifier;
  private readonly cases: { handler: Label | null; body: t.Statement[] }[] = [{ handler: null, body: [] }];

  constructor(
    private readonly scope: NodePath['scope'],
    readonly runtime: t.Identifier,
  ) {
    const names = ['frame', 'at', 'input', 'receiver', 'machine'].map((name) => scope.generateUidIdentifier(name));
    [this.frame, this.at, this.input, this.receiver, this.loop] = names;
  }

  add(...statements: t.Statement[]): void {
    this.cases.at(-1)!.body.push(...statements);
  }

  /** Begins a new state, into which the one before falls through. */
  mark(label = new Label()): void {
    label.place(this.cases.push({ handler: this.handler, body: [] }) - 1);
  }

  jumpTo(state: t.Expression): t.Statement {
    return t.blockStatement([assign(this.at, state), t.continueStatement(t.cloneNode(this.loop))]);
  }

  jump(label: Label): void {
    this.add(this.jumpTo(label.id));
  }

  jumpIf(test: t.Expression, label: Label): void {
    this.add(t.ifStatement(test, this.jumpTo(label.id)));
  }

  /** Awaits `value`, and gives the result, which lasts only until the next await. */
  suspend(value: t.Expression): t.Expression {
    const after = new Label();
    this.add(assign(member(this.frame, 'at'), after.id), t.returnStatement(value));
    this.mark(after);
    return t.cloneNode(this.input);
  }

  temporary(): t.Identifier {
    const id = this.scope.generateUidIdentifier('kept');
    this.temporaries.push(id);
    return t.cloneNode(id);
  }

  /** Evaluates `value` now, and gives an expression that has its value in any later state. */
  keep(value: t.Expression, target = this.temporary()): t.Identifier {
    this.add(assign(target, isAnonymous(value) ? detached(value) : value));
    return t.cloneNode(target);
  }

  /** The step function; see `Step` in the kernel. */
  toFunction(boxes: Variables['boxes']): t.ArrowFunctionExpression {
    const hasHandlers = this.cases.some(({ handler }) => handler !== null);
    const cases = this.cases.map(({ handler, body }, number) => {
      const aliases = boxes
        .filter(({ alias: { name } }) => body.some((each) => contains(each, (node) => t.isIdentifier(node, { name }))))
        .map(({ id, alias }) => declaration('const', t.cloneNode(alias), t.cloneNode(id)));
      const guard = hasHandlers ? [assign(member(this.frame, 'onError'), handler?.id ?? t.numericLiteral(0))] : [];
      return t.switchCase(t.numericLiteral(number), [t.blockStatement([...guard, ...aliases, ...body])]);
    });
    const loop = t.forStatement(null, null, null, t.switchStatement(t.cloneNode(this.at), cases));
    const body = [declaration('let', this.receiver), t.labeledStatement(this.loop, loop)];
    return t.arrowFunctionExpression([this.frame, this.at, this.input], t.blockStatement(body));
  }
}
