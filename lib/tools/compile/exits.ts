// `break`, `continue` and `return`, where the statement that they leave has been taken apart.
import { types as t } from '@babel/core';
import { Label, type States } from './states';
import { assign, detached, nothing } from './syntax';

/** A `finally` block. It is entered at `entry`, and ends by jumping to the state in `then`. */
export interface Finally {
  entry: Label;
  then: t.Identifier;
  /** What is being returned or thrown meanwhile. */
  value: t.Identifier;
  /** The exits that it has held up, each of which goes on in a state of its own after the block. */
  exits: { label: Label; resume(): t.Statement }[];
}

/** A statement that `break` leaves for `end`, or `continue` for `next`; or a `finally` on the way there. */
type Enclosure = { labels: string[]; end?: Label; next?: Label; takesPlainBreak: boolean } | Finally;

export class Exits {
  private readonly enclosures: Enclosure[] = [];

  constructor(private readonly states: States) {}

  within(enclosure: Enclosure, write: () => void): void {
    this.enclosures.push(enclosure);
    write();
    this.enclosures.pop();
  }

  /** Rewrites the exits of a statement that is otherwise kept whole. */
  rewrite<N extends t.Node>(
    node: N,
    inner = { labels: [] as string[], loop: false, breakable: false },
  ): N | t.Statement {
    if (t.isExpression(node) || t.isFunction(node) || t.isClass(node)) return node;
    if (t.isReturnStatement(node)) return this.return(node.argument, node);
    if (t.isBreakStatement(node) || t.isContinueStatement(node)) {
      const isLocal = node.label
        ? inner.labels.includes(node.label.name)
        : t.isBreakStatement(node)
          ? inner.breakable
          : inner.loop;
      return isLocal ? node : this.leave(node);
    }
    const context = {
      labels: t.isLabeledStatement(node) ? [...inner.labels, node.label.name] : inner.labels,
      loop: inner.loop || t.isLoop(node),
      breakable: inner.breakable || t.isLoop(node) || t.isSwitchStatement(node),
    };
    const children = node as unknown as Record<string, t.Node | (t.Node | null)[] | null>;
    for (const key of t.VISITOR_KEYS[node.type]) {
      const child = children[key];
      children[key] = Array.isArray(child)
        ? child.map((each) => each && this.rewrite(each, context))
        : child && this.rewrite(child, context);
    }
    return node;
  }

  return(value: t.Expression | null | undefined, original?: t.Node): t.Statement {
    const guard = this.enclosures.findLast((each) => 'entry' in each);
    if (guard === undefined) return Object.assign(t.returnStatement(value), { loc: original?.loc });
    const keep = assign(guard.value, detached(value ?? nothing()));
    return t.blockStatement([keep, this.through(guard, () => this.return(t.cloneNode(guard.value)))]);
  }

  private leave(node: t.BreakStatement | t.ContinueStatement): t.Statement {
    const isBreak = t.isBreakStatement(node);
    for (const each of this.enclosures.toReversed()) {
      if ('entry' in each) return this.through(each, () => this.leave(node));
      const goal = isBreak ? each.end : each.next;
      const isMeant = node.label ? each.labels.includes(node.label.name) : !isBreak || each.takesPlainBreak;
      if (goal !== undefined && isMeant) return this.states.jumpTo(goal.id);
    }
    throw new SyntaxError('There is no statement for this to leave.');
  }

  private through(guard: Finally, resume: () => t.Statement): t.Statement {
    const label = new Label();
    guard.exits.push({ label, resume });
    return t.blockStatement([assign(guard.then, label.id), this.states.jumpTo(guard.entry.id)]);
  }
}
