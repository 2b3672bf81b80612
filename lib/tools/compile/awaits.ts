// Where an async function awaits, and whether a state machine can do exactly what it does.
import { type NodePath, types as t } from '@babel/core';
import { keyOf } from './syntax';

/** Whether an await somewhere under `key` of `parent` can be lifted out, with all that comes before it. */
function canLift(parent: NodePath, key: string): boolean {
  const { node } = parent;
  switch (node.type) {
    case 'CallExpression':
      return !t.isOptionalMemberExpression(node.callee);
    case 'UnaryExpression':
      return node.operator !== 'delete';
    case 'TemplateLiteral':
      return !t.isTaggedTemplateExpression(parent.parent);
    case 'ObjectExpression':
      return node.properties.every((property) => t.isSpreadElement(property) || !property.computed);
    case 'ObjectProperty':
      return t.isObjectExpression(parent.parent);
    case 'AssignmentExpression':
    case 'ForOfStatement':
    case 'ForInStatement':
      return key !== 'left';
    case 'VariableDeclarator':
      return key === 'init';
    case 'OptionalMemberExpression':
      return key === 'object';
    case 'OptionalCallExpression':
      return key === 'callee';
    case 'SwitchCase':
      return key !== 'test';
    case 'CatchClause':
      return key === 'body';
    default:
      return t.isStatement(node) || ALWAYS_LIFTED.test(node.type);
  }
}

const ALWAYS_LIFTED = /^((Await|New|Member|Binary|Logical|Conditional|Sequence|Array)Expression|SpreadElement)$/;

/** The function whose code `path` is. A computed key belongs to the code around its method or field. */
export function ownerOf(path: NodePath): t.Node | undefined {
  for (let child = path; child.parentPath; child = child.parentPath) {
    const parent = child.parentPath;
    const isCode = parent.isFunction() || parent.isStaticBlock() || (parent.isProperty() && !parent.isObjectProperty());
    if (isCode && child.key !== 'key') return parent.node;
  }
  return undefined;
}

/** Every node of `fn` that has one of its awaits in it; `null` if the function has to be left as it is. */
export function awaitingNodes(fn: NodePath<t.Function>): Set<t.Node> | null {
  const awaiting = new Set<t.Node>();
  let possible = true;
  fn.traverse({
    AwaitExpression(path) {
      if (ownerOf(path) !== fn.node) return;
      for (let child: NodePath = path; child !== fn; child = child.parentPath!) {
        awaiting.add(child.node);
        if (child.parentPath !== fn) possible &&= canLift(child.parentPath!, String(child.listKey ?? child.key));
      }
    },
    // An async iterator works by promises, so there would be nothing to gain.
    ForOfStatement: (path) => void (possible &&= !path.node.await || ownerOf(path) !== fn.node),
    ForInStatement: ({ node }) =>
      void (possible &&= !(t.isVariableDeclaration(node.left) && node.left.declarations[0].init)),
    // It would be the twin.
    MemberExpression: ({ node }) => void (possible &&= !t.matchesPattern(node, 'arguments.callee')),
    // These can reach any variable by name, and some are renamed.
    WithStatement: () => void (possible = false),
    CallExpression: ({ node }) => void (possible &&= !t.isIdentifier(node.callee, { name: 'eval' })),
    // Written out in full, this would set the prototype.
    ObjectProperty: ({ node }) => void (possible &&= !node.shorthand || keyOf(node) !== '__proto__'),
    // A class that is put aside in a variable would be named after it.
    ClassExpression: (path) => void (possible &&= !path.parentPath.isObjectProperty() || path.node.id !== null),
  });
  return possible ? awaiting : null;
}
