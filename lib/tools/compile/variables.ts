// A state machine leaves its blocks at every await, so their variables move out to the function around it.
import { type NodePath, types as t } from '@babel/core';
import { ownerOf } from './awaits';
import { assign, callOf, detached, isAnonymous, member, named, overwrite } from './syntax';

type Binding = NonNullable<ReturnType<NodePath['scope']['getBinding']>>;

interface Use {
  path: NodePath<t.Identifier>;
  /** Its place in the source, as a count of the names before it. */
  order: number;
}

/** A variable that closures capture in a loop. Each pass has a new box, which a closure reaches by the `alias`. */
interface Box {
  id: t.Identifier;
  alias: t.Identifier;
}

interface Variable {
  binding: Binding;
  uses: Use[];
  /** The uses that may come before it has been initialized, which is an error. */
  early: Set<Use>;
  target: t.Identifier | t.MemberExpression;
  box?: Box;
}

export class Variables {
  /** To be declared outside the machine. */
  readonly declared: t.Identifier[] = [];
  readonly boxes: Box[] = [];
  private readonly moved = new Map<Binding, Variable>();
  /** For each name, all that it stands for in this function; `undefined` is a global. */
  private readonly meanings = new Map<string, Set<Binding | undefined>>();
  /** The order at which each declaration has ended. */
  private readonly ends = new Map<t.Node, number>();

  constructor(
    private readonly fn: NodePath<t.Function>,
    private readonly awaiting: Set<t.Node>,
    private readonly runtime: t.Identifier,
  ) {
    let order = 0;
    const end = { exit: ({ node }: NodePath): void => void this.ends.set(node, order) };
    fn.traverse({ Identifier: (path) => this.collect({ path, order: ++order }), VariableDeclarator: end, Class: end });
    for (const variable of this.moved.values()) {
      variable.early = new Set(variable.uses.filter((use) => this.mayBeEarly(variable.binding, use, new Set())));
    }
  }

  /** False if moving the variables would hide an error that the source has, or change what a name means. */
  get canMove(): boolean {
    return [...this.moved.values()].every(({ binding, early }) => {
      const { kind, path, scope, constantViolations } = binding;
      const writes = constantViolations.filter((write) => write !== path);
      if (kind === 'const' && writes.length > 0) return false;
      if ([...early].some((use) => isWritten(use.path))) return false;
      // Beside defaults or patterns, a `var` with the name of a parameter is another variable.
      const isSimple = this.fn.node.params.every((param) => t.isIdentifier(param));
      if (kind === 'param')
        return writes.every((write) => !write.isFunctionDeclaration() && (isSimple || !write.isVariableDeclarator()));
      if (scope.path.isCatchClause() && writes.some((write) => write.isVariableDeclarator())) return false;
      if (writes.some((write) => write.isFunctionDeclaration())) return false;
      // Outside strict mode, a function in a block is also a variable of the whole function.
      if (path.isFunctionDeclaration())
        return writes.length === 0 && (scope.path === this.fn || path.parentPath.isInStrictMode());
      return binding.identifier.name !== 'arguments';
    });
  }

  /** Rewrites every use. Declarations are left for the machine to turn into assignments. */
  move(): void {
    for (const variable of this.moved.values()) {
      const { binding, uses, early } = variable;
      if (binding.kind === 'param') continue;
      const { name } = binding.identifier;
      const fresh = (): t.Identifier => this.fn.scope.generateUidIdentifier(name);
      const isInner = binding.scope.path !== this.fn;
      if (isInner && this.isCapturedInLoop(variable)) {
        this.boxes.push((variable.box = { id: fresh(), alias: fresh() }));
        variable.target = member(variable.box.id, 'value');
      } else if (isInner && this.meanings.get(name)!.size > 1) {
        variable.target = fresh();
      }
      this.declared.push(variable.box?.id ?? (variable.target as t.Identifier));
      if (t.isIdentifier(variable.target, { name }) && early.size === 0) continue;
      for (const use of uses) this.rewrite(variable, use);
    }
  }

  /** Where the function or class that `declaration` makes is kept. */
  targetOf(declaration: t.Node): t.LVal {
    return [...this.moved.values()].find(({ binding }) => binding.path.node === declaration)!.target;
  }

  /** What must happen on entering `scope`. If it makes boxes, a new state has to follow. */
  enter(scope: t.Node): t.Statement[] {
    return this.of(scope).flatMap(({ box, early, target }) => {
      const value = early.size > 0 ? member(this.runtime, 'UNINITIALIZED') : t.nullLiteral();
      return box ? assign(box.id, boxOf(value)) : early.size > 0 ? assign(target, value) : [];
    });
  }

  /** What a `for` loop does to its own variables between passes. */
  renew(loop: t.Node): t.Statement[] {
    return this.of(loop).flatMap(({ box, target }) => (box ? assign(box.id, boxOf(t.cloneNode(target))) : []));
  }

  private of(scope: t.Node): Variable[] {
    return [...this.moved.values()].filter(({ binding }) => binding.scope.block === scope);
  }

  private collect(use: Use): void {
    const path: NodePath = use.path;
    const { name } = use.path.node;
    if (!path.isReferencedIdentifier() && !path.isBindingIdentifier()) return;
    const parent = use.path.parentPath;
    const isDeclarationName = use.path.key === 'id' && (parent.isFunctionDeclaration() || parent.isClassDeclaration());
    const binding = (isDeclarationName ? parent.parentPath : use.path).scope.getBinding(name);
    this.meanings.set(name, (this.meanings.get(name) ?? new Set()).add(binding));
    if (binding === undefined || binding.kind === 'local') return;
    if (binding.scope.path !== this.fn && !this.awaiting.has(binding.scope.block)) return;
    if (!this.moved.has(binding)) {
      this.moved.set(binding, { binding, uses: [], early: new Set(), target: t.identifier(name) });
    }
    // A class has a name of its own inside itself.
    const isOwnName = binding.path.isClassDeclaration() && use.path.isDescendant(binding.path);
    if (!isDeclarationName && !isOwnName) this.moved.get(binding)!.uses.push(use);
  }

  private mayBeEarly(binding: Binding, use: Use, seen: Set<Binding>): boolean {
    const { kind, path, scope, identifier } = binding;
    if ((kind !== 'let' && kind !== 'const') || path.isFunctionDeclaration() || use.path.node === identifier)
      return false;
    // A function declaration can be called from anywhere that its own name is used.
    const hoisted = use.path
      .getAncestry()
      .findLast((each) => each.isFunctionDeclaration() && each.isDescendant(scope.path));
    if (hoisted !== undefined) {
      const caller = hoisted.parentPath!.scope.getBinding((hoisted.node as t.FunctionDeclaration).id!.name)!;
      if (seen.has(caller)) return false;
      const calls = this.moved.get(caller)?.uses;
      if (calls) return calls.some((call) => this.mayBeEarly(binding, call, seen.add(caller)));
      use = { path: use.path, order: hoisted.node.start! > path.node.end! ? use.order : 0 };
    }
    if (scope.path.isSwitchStatement() && !use.path.isDescendant(path.findParent((each) => each.isSwitchCase())!))
      return true;
    if (scope.path.isForXStatement() && use.path.find((each) => each.parentPath === scope.path)?.key === 'right')
      return true;
    return use.order <= (this.ends.get(path.node) ?? 0);
  }

  private isCapturedInLoop({ binding, uses }: Variable): boolean {
    const loop = binding.scope.path.find((each) => each === this.fn || each.isLoop());
    return loop !== this.fn && uses.some((use) => ownerOf(use.path) !== this.fn.node);
  }

  private rewrite({ box, target, early }: Variable, use: Use): void {
    const { path } = use;
    const { parent, key } = path;
    const { name, loc } = path.node;
    let access: t.Expression = box && ownerOf(path) !== this.fn.node ? member(box.alias, 'value') : t.cloneNode(target);
    access.loc = loc;
    if (early.has(use)) access = callOf(this.runtime, 'initialized', access, t.stringLiteral(name));
    if (!t.isIdentifier(access) && (key === 'tag' || key === 'callee')) access = detached(access);
    if (t.isObjectProperty(parent)) parent.shorthand = false;
    if (t.isObjectProperty(path.parentPath.parent) && t.isAssignmentPattern(parent))
      path.parentPath.parent.shorthand = false;
    if (key === 'id' && t.isVariableDeclarator(parent) && isAnonymous(parent.init))
      parent.init = named(name, parent.init);
    if (key === 'left' && isNaming(parent) && isAnonymous(parent.right)) parent.right = named(name, parent.right);
    // Straight into the tree, since for a moment a declaration may declare something that is not a name.
    overwrite(path, access);
  }
}

function boxOf(value: t.Expression): t.Expression {
  return t.objectExpression([t.objectProperty(t.identifier('value'), value)]);
}

function isNaming(node: t.Node): node is t.AssignmentExpression | t.AssignmentPattern {
  return t.isAssignmentPattern(node) || (t.isAssignmentExpression(node) && /^(\|\||&&|\?\?)?=$/.test(node.operator));
}

function isWritten(path: NodePath): boolean {
  const { parent, key } = path;
  if (t.isUnaryExpression(parent)) return parent.operator === 'delete';
  return (
    !t.isReferenced(path.node, parent, path.parentPath?.parent) ||
    t.isUpdateExpression(parent) ||
    (key === 'left' && t.isForXStatement(parent))
  );
}
