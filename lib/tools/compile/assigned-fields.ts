// Where TypeScript assigns a class's fields in its constructor, it assigns the parameter properties first. Babel
// assigns them last, and refuses `declare` there. These steps, before and after Babel's, make up for both.
import { types as t } from '@babel/core';
import { contains, keyOf } from './syntax';

function constructorOf({ body }: t.ClassBody): t.ClassMethod | undefined {
  return body.find((member) => t.isClassMethod(member, { kind: 'constructor' }));
}

function parametersOf(body: t.ClassBody): t.ClassMethod['params'] {
  return constructorOf(body)?.params ?? [];
}

function nameOf(parameter: t.Node): string {
  return Object.keys(t.getBindingIdentifiers(t.isTSParameterProperty(parameter) ? parameter.parameter : parameter))[0];
}

/** As in `twice = 2 * this.rate; constructor(readonly rate: number) {}`, which works only if fields are assigned. */
export function readsParameterInField(node: t.Node): boolean {
  if (!t.isClassBody(node)) return false;
  const names = parametersOf(node).flatMap((each) => (t.isTSParameterProperty(each) ? [nameOf(each)] : []));
  const isRead = (each: t.Node): boolean => names.some((name) => t.matchesPattern(each, ['this', name]));
  return node.body.some((member) => t.isProperty(member) && contains(member.value, isRead));
}

/** Whether a class can work differently if its fields are assigned, and not defined. */
export function dependsOnAssigning(node: t.Node): boolean {
  if (!t.isClass(node)) return t.isClassMethod(node, { kind: 'set' });
  const hasParameters = parametersOf(node.body).some((each) => t.isTSParameterProperty(each));
  const statements = node.superClass ? [] : (constructorOf(node.body)?.body.body ?? []);
  const isSet = (name = ''): boolean =>
    statements.some(
      (each) =>
        t.isExpressionStatement(each) &&
        t.isAssignmentExpression(each.expression) &&
        t.matchesPattern(each.expression.left, ['this', name]),
    );
  return node.body.body.some((member) => {
    if (t.isClassProperty(member) && !member.value) return !member.declare && !member.abstract && !isSet(keyOf(member));
    return hasParameters && t.isProperty(member) && contains(member.value, t.isThisExpression);
  });
}

/** Makes the parameter properties the first fields. A field cannot name a parameter, so each holds `mark` and its index. */
export function parametersToFields(ast: t.File, mark: string): void {
  t.traverseFast(ast, (node) => {
    // A field that has no value is dropped in any case.
    if (t.isClassProperty(node)) node.declare = false;
    if (!t.isClassBody(node)) return;
    const parameters = parametersOf(node);
    const fields = parameters.flatMap((each, i) => {
      if (!t.isTSParameterProperty(each)) return [];
      parameters[i] = each.parameter;
      // Babel cannot run the decorators of a parameter that has a default.
      if (t.isIdentifier(each.parameter)) each.parameter.decorators ??= each.decorators;
      return [t.classProperty(t.identifier(nameOf(each)), t.identifier(mark + i))];
    });
    node.body.unshift(...fields);
  });
}

/** Once the fields are in the constructor, puts the parameters, which Babel may have renamed, in place of the marks. */
export function marksToParameters(ast: t.File, mark: string): void {
  t.traverse(ast, {
    // On the way out, so that a class inside another has had its own marks replaced.
    exit(node) {
      if (!t.isClassBody(node)) return;
      t.traverseFast(node, (each) => {
        if (t.isIdentifier(each) && each.name.startsWith(mark))
          each.name = nameOf(parametersOf(node)[Number(each.name.slice(mark.length))]);
      });
    },
  });
}
