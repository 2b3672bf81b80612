// `using` in an async function, as a plain try and finally. Babel's general form makes several closures for each use.
import { type NodePath, type PluginObj, template, types as t } from '@babel/core';
import { isAnonymous } from './syntax';

function lower(block: NodePath<t.BlockStatement>, runtime: t.Identifier): void {
  const declarations = block.node.body.filter((node) => t.isVariableDeclaration(node) && node.kind.endsWith('using'));
  const [only] = declarations as t.VariableDeclaration[];
  const isSimple = declarations.length === 1 && only.kind === 'using' && only.declarations.length === 1;
  if (!isSimple || !block.getFunctionParent()?.node.async || isAnonymous(only.declarations[0].init)) return;
  // Outside strict mode, or beside a `var` of the same name, a function means something else in an inner block.
  if (block.parentPath.isFunction() && block.node.body.some((node) => t.isFunctionDeclaration(node))) return;

  const [value, disposer, failure] = ['value', 'disposer', 'failure'].map((name) => block.scope.generateUid(name));
  const [declarator] = only.declarations;
  only.kind = 'const';
  declarator.init = template.expression.ast`
    ${value} = ${declarator.init}, ${disposer} = ${runtime.name}.disposerOf(${value}), ${value}`;
  block.node.body = template.statements.ast`
    let ${value}, ${disposer}, ${failure};
    try {
      ${block.node.body}
    } catch (error) {
      ${failure} = { error: error };
    } finally {
      ${runtime.name}.dispose(${value}, ${disposer}, ${failure});
    }`;
}

/** Takes the usual case, of one resource in a block, and leaves the rest to Babel. */
export function lowerPlainUsing(runtime: t.Identifier): PluginObj {
  return { visitor: { BlockStatement: { exit: (block) => lower(block, runtime) } } };
}
