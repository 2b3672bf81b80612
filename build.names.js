// Short names for the internal members in dist/browser's modules, since a user's minifier cannot tell them from public ones.
// A name is replaced wherever it occurs, or nowhere. That cannot be seen unless the name is also spelled in a string,
// is a key of data, or is known to code that is built apart, so all of those are kept.
const { readFileSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');
const ts = require('typescript');
const { dist, modules } = require('./build.files');

/** The nodes of some code, in the order of its text. */
function nodesOf(text) {
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const nodes = [];
  const enter = (node) => ts.forEachChild(node, (child) => void (nodes.push(child), enter(child)));
  enter(ts.createSourceFile('code.ts', text, options, true));
  return nodes;
}

const isText = (node) => ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
const has = (node, flag) => (ts.getCombinedModifierFlags(node) & flag) !== 0;
const isExtends = ({ token }) => token === ts.SyntaxKind.ExtendsKeyword;
const isMember = (node) =>
  ts.isClassLike(node.parent) ? ts.isClassElement(node) : ts.isParameterPropertyDeclaration(node, node.parent);

/** An interface with fields may describe data, unless a class implements it. An export is a key of its module's namespace. */
const isKey = (node, implemented) =>
  ts.isObjectLiteralExpression(node.parent) ||
  (ts.isPropertySignature(node) && !implemented.includes(node.parent.name?.text)) ||
  ts.isEnumMember(node) ||
  ts.isExportSpecifier(node) ||
  has(node, ts.ModifierFlags.Export);

/** The names that must stay. */
function keptNames({ code, writers, declarations, packages }) {
  const isPublic = (node) => !ts.isParameter(node) && !has(node, ts.ModifierFlags.Private);
  const clauses = code.filter((node) => ts.isHeritageClause(node) && !isExtends(node));
  const implemented = clauses.flatMap(({ types }) => types.map(({ expression }) => expression.text));
  return new Set([
    ...code.map((node) => (isText(node) ? node.text : isKey(node, implemented) && node.name?.text)),
    ...writers.filter(isText).flatMap(({ text }) => text.match(/[\w$]+/g) ?? []),
    ...declarations.filter(isPublic).map(({ name }) => name?.text),
    ...packages.map(({ text }) => text),
  ]);
}

/** The class of `this` at a node, unless it has a base, whose members its objects also have. */
function rootClassAt(node) {
  const hasOwnThis = (each) => ts.isClassElement(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each));
  const owner = ts.findAncestor(node, hasOwnThis)?.parent;
  const hasBase = owner?.heritageClauses?.some(isExtends);
  return owner && ts.isClassLike(owner) && !hasBase ? owner : null;
}

/** For each name of a property, the one class that has it and reaches it only through `this`, or else `null`. */
function ownersIn(code) {
  const owners = new Map();
  const note = ({ text }, owner) => owners.set(text, owners.has(text) && owners.get(text) !== owner ? null : owner);
  const through = (object, node) => (object?.kind === ts.SyntaxKind.ThisKeyword ? rootClassAt(node) : null);
  for (const node of code) {
    if (isMember(node) && node.name) note(node.name, rootClassAt(node));
    else if (ts.isPropertyAccessExpression(node)) note(node.name, through(node.expression, node));
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
      note(node.propertyName ?? node.name, through(node.parent.parent.initializer, node));
  }
  return owners;
}

/**
 * The names of the members of objects that a user may hold, and so may subclass or add a property to. Those are of a
 * published class, or have all the methods of a published interface.
 */
function inUsersHands(sources, declarations) {
  const classes = sources.filter(ts.isClassLike);
  const baseOf = (node) => node.heritageClauses?.find(isExtends)?.types[0].expression.text;
  const lineOf = (node) => [node, ...classes.filter(({ name }) => name && name.text === baseOf(node)).flatMap(lineOf)];
  const namesOf = (nodes) => nodes.flatMap(({ name }) => name?.text ?? []);
  const published = namesOf(declarations.filter(ts.isClassLike));
  const shapes = declarations
    .filter(ts.isInterfaceDeclaration)
    .map(({ members }) => namesOf(members.filter(ts.isMethodSignature)))
    .filter((methods) => methods.length > 0);
  const members = sources.filter(isMember);
  return new Set(
    classes.map(lineOf).flatMap((line) => {
      const names = namesOf(members.filter((node) => line.includes(ts.findAncestor(node, ts.isClassLike))));
      const fits = (methods) => methods.every((name) => names.includes(name));
      return namesOf(line).some((name) => published.includes(name)) || shapes.some(fits) ? names : [];
    }),
  );
}

/** A few common letters compress better than all of them. */
const LETTERS = 'etirsnoalhucmfdpg';
const spelled = (n) => (n < 0 ? '' : spelled(Math.floor(n / LETTERS.length) - 1) + LETTERS[n % LETTERS.length]);

/** A short name for each of `names`, which starts with `prefix` and is not that of any property. */
function spell(names, prefix, owners) {
  const free = Array.from({ length: names.length + owners.size }, (_, n) => prefix + spelled(n)).filter(
    (name) => !owners.has(name),
  );
  // No object has two root classes, so each of them uses the first names again for what it keeps to itself.
  const groupOf = (name) => names.filter((other) => owners.get(other) === owners.get(name));
  const reused = Math.max(0, ...names.filter((name) => owners.get(name)).map((name) => groupOf(name).length));
  return names.map((name) => [name, free[groupOf(name).indexOf(name) + (owners.get(name) ? 0 : reused)]]);
}

/**
 * The short name of each member of the classes in `sources` that can have one. `others` are built with them, `writers`
 * have code in their strings, `published` are the library's declarations and `declarations` the platform's, and
 * `packages` are built in. All are lists of texts.
 */
function shortNames(texts) {
  const parsed = Object.entries(texts).map(([part, files]) => [part, files.flatMap(nodesOf)]);
  const { sources, others, writers, published, declarations, packages } = Object.fromEntries(parsed);
  const code = [...sources, ...others];
  const kept = keptNames({ code, writers, declarations: [...published, ...declarations], packages });
  const members = sources.filter((node) => isMember(node) && node.name && ts.isIdentifier(node.name));
  const names = [...new Set(members.map(({ name }) => name.text))].filter((name) => !kept.has(name));
  const [owners, held] = [ownersIn(code), inUsersHands(sources, published)];
  const [exposed, hidden] = [true, false].map((isHeld) => names.filter((name) => held.has(name) === isHeld));
  // The $ keeps clear of a user's own properties, of which one may be an x.
  return Object.fromEntries([...spell(exposed, '$', owners), ...spell(hidden, '', owners)]);
}

const read = (path) => readFileSync(path, 'utf8');
const readAll = (folder, pattern) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (pattern.test(name) ? read(join(folder, name)) : []));
const lib = (pattern) =>
  modules().flatMap((name) => (pattern.test(name) ? read(join(__dirname, `lib/${name}.ts`)) : []));

/** esbuild's options for lib/, given the files of the packages that are built in. It needs the declarations in dist/. */
function shortening(packages) {
  const names = shortNames({
    sources: lib(/^(core|modelling)\//),
    others: lib(/^(?!core\/|modelling\/|tools\/(?!runtime\/))/),
    writers: lib(/^tools\/compile\//),
    published: readAll(dist, /\.d\.ts$/),
    declarations: [
      ...readAll(dirname(require.resolve('typescript')), /^lib\.(es.*|dom)\.d\.ts$/),
      ...readAll(dirname(require.resolve('@types/node/package.json')), /\.d\.ts$/),
    ],
    packages: packages.map(read),
  });
  return { mangleProps: new RegExp(`^(${Object.keys(names).join('|')})$`), mangleCache: names };
}

module.exports = { shortNames, shortening };
