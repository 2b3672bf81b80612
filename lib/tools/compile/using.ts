// `using` in an async function, as a plain try and finally. Babel's general form makes several closures for each use.
import { type NodePath, type PluginObj, types as t } from '@babel/core';
import { assign, callOf, isAnonymous } from './syntax';

function lower(block: NodePath<t.BlockStatement>, runtime: t.Identifier): void {
  const declarations = block.node.body.filter((node) => t.isVariableDeclaration(node) && node.kind.endsWith('using'));
  const [only] = declarations as t.VariableDeclaration[];
  const isSimple = declarations.length === 1 && only.kind === 'using' && only.declarations.length === 1;
  if (!isSimple || !block.getFunctionParent()?.node.async || isAnonymous(only.declarations[0].init)) return;
  // Outside strict mode, or beside a `var` of the same name, a function means something else in an inner block.
  if (block.parentPath.isFunction() && block.node.body.some((node) => t.isFunctionDeclaration(node))) return;

  const [value, disposer, failure] = ['value', 'disposer', 'failure'].map((name) =>
    block.scope.generateUidIdentifier(name),
  );
  const id = t.cloneNode<t.Identifier>;
  const [declarator] = only.declarations;
  only.kind = 'const';
  declarator.init = t.sequenceExpression([
    t.assignmentExpression('=', id(value), declarator.init!),
    t.assignmentExpression('=', id(disposer), callOf(runtime, 'disposerOf', id(value))),
    id(value),
  ]);
  const error = t.identifier('error');
  const keep = assign(failure, t.objectExpression([t.objectProperty(error, id(error))]));
  const dispose = t.expressionStatement(callOf(runtime, 'dispose', id(value), id(disposer), id(failure)));
  block.node.body = [
    t.variableDeclaration(
      'let',
      [value, disposer, failure].map((each) => t.variableDeclarator(each)),
    ),
    t.tryStatement(
      t.blockStatement(block.node.body),
      t.catchClause(id(error), t.blockStatement([keep])),
      t.blockStatement([dispose]),
    ),
  ];
}

/** Takes the usual case, of one resource in a block, and leaves the rest to Babel. */
export function lowerPlainUsing(runtime: t.Identifier): PluginObj {
  return { visitor: { BlockStatement: { exit: (block) => lower(block, runtime) } } };
}
