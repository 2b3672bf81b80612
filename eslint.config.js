const { builtinModules } = require('node:module');
const { posix } = require('node:path');
const js = require('@eslint/js');
const imports = require('eslint-plugin-import-x');
const ts = require('typescript-eslint');

// A folder of lib/ may import only from the layers before its own.
const LAYERS = [
  ['core/base'],
  ['core/kernel', 'core/spelling'],
  ['core/scheduling', 'core/execution'],
  ['core/embedding'],
  ['modelling/statistics', 'modelling/random'],
  ['modelling/calendar', 'modelling/resources/lines'],
  ['modelling/resources/servers', 'modelling/resources/stores'],
  ['modelling/resources/races'],
  ['modelling/simulation'],
  ['data/fit', 'data/tables'],
  ['studies/run'],
  ['studies/plan'],
  ['studies/estimate'],
  ['studies/judge'],
  ['studies/word'],
  ['studies/experiments'],
  ['studies/optimization', 'studies/validation'],
  ['views/watch'],
  ['views/player'],
  ['views/report'],
  ['tools/runtime', 'tools/compile'],
  ['tools/loading'],
  ['tools/runners'],
  ['tools/cli'],
];
// The others have to run in browsers too.
const FOR_NODE = ['data/tables', 'views/report', 'tools/compile', 'tools/loading', 'tools/runners', 'tools/cli'];
const IN_BROWSERS = LAYERS.flat().filter((folder) => !FOR_NODE.includes(folder));

const WRITES_TO_EXECUTIVE = ['AssignmentExpression > .left', 'UpdateExpression > .argument'].map((write) => ({
  selector: `${write}:matches([object.name='executive'], [object.property.name='executive'])`,
  message: 'Only the methods of Executive write its fields.',
}));

const FUNCTIONS_IN_PROPERTIES = [
  ":function AssignmentExpression[operator='='][left.type='MemberExpression'] > :function.right",
  'PropertyDefinition[static=false] > :function.value',
  ":function ObjectExpression > Property[kind='get']",
].map((selector) => ({
  selector,
  message: 'This keeps its simulation from being collected young. Use shortLived, or a LiveFigure for a getter.',
}));

const layerRules = LAYERS.flatMap((layer, depth) =>
  layer.map((folder) => {
    const allowed = LAYERS.slice(0, depth).flat();
    const paths = allowed.map((other) => posix.relative(folder, other));
    const patterns = [
      {
        regex: `^(?!(${paths.join('|') || '$'})(/|$))\\.\\./|^passivate`,
        message: `${folder} may import only from: ${allowed.join(', ') || 'itself'}.`,
      },
    ];
    if (IN_BROWSERS.includes(folder)) {
      const forNode = FOR_NODE.map((other) => posix.relative(folder, other));
      const regex = `^node:|^(${builtinModules.join('|')})$|^(${forNode.join('|')})/`;
      patterns.push({ regex, message: `${folder} has to run in browsers.` });
    }
    return { files: [`lib/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

const off = (...rules) => Object.fromEntries(rules.map((rule) => [`@typescript-eslint/${rule}`, 'off']));

module.exports = [
  { ignores: ['dist', 'spec/cases'] },
  js.configs.recommended,
  ...ts.configs.recommendedTypeChecked.map((config) => ({ ...config, files: ['**/*.ts'] })),
  {
    files: ['**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      // p-defer declares its free functions as methods.
      '@typescript-eslint/unbound-method': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['lib/**/*.ts', 'samples/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...layerRules,
  {
    // Imports of types alone do not count, since they are gone at run time.
    files: ['lib/**/*.ts'],
    plugins: { imports },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [imports.createNodeResolver({ extensions: ['.ts'] })],
    },
    rules: { 'imports/no-cycle': ['error', { ignoreExternal: true }] },
  },
  {
    files: ['lib/**/*.ts'],
    rules: { 'no-restricted-syntax': ['error', ...WRITES_TO_EXECUTIVE] },
  },
  {
    // These make objects afresh for every replication.
    files: IN_BROWSERS.filter((folder) => folder !== 'views/player').map((folder) => `lib/${folder}/**/*.ts`),
    rules: { 'no-restricted-syntax': ['error', ...WRITES_TO_EXECUTIVE, ...FUNCTIONS_IN_PROPERTIES] },
  },
  {
    files: ['samples/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: '/(lib|dist)/', message: 'Import by name.' }] }],
    },
  },
  {
    // Tests need no type annotations, and sequence calls with commas to keep a small model on one line.
    files: ['spec/**/*.ts'],
    rules: off(
      ...['argument', 'assignment', 'call', 'member-access', 'return'].map((use) => `no-unsafe-${use}`),
      'no-unused-expressions',
      'require-await',
      'no-unsafe-enum-comparison',
    ),
  },
  {
    files: ['**/*.js'],
    languageOptions: {
      sourceType: 'commonjs',
      globals: Object.fromEntries(
        ['__dirname', 'console', 'gc', 'performance', 'process'].map((name) => [name, 'readonly']),
      ),
    },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: { MessageChannel: 'readonly', setTimeout: 'readonly' } } },
];
