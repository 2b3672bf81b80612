const { readFileSync, readdirSync } = require('node:fs');
const { join, sep } = require('node:path');
const { exports: entries } = require('./package.json');

const SLOW = Boolean(process.env.PASSIVATE_SLOW);

/** A file with one of these words starts a program, or reaches for the package's files, and so needs the build. */
const NEEDS_BUILD = /support\/pro(grams|jects)'|'passivate\/(node|compile)'|\b(execute|inNode|requireOutside|dist)\b/;

const specs = readdirSync(join(__dirname, 'spec'), { recursive: true }).filter((name) => name.endsWith('.spec.ts'));
const onBuild = specs
  .filter((name) => SLOW || NEEDS_BUILD.test(readFileSync(join(__dirname, 'spec', name), 'utf8')))
  .map((name) => `**/spec/${name.replaceAll(sep, '/')}`);

const sourceOfEntries = Object.entries(entries).flatMap(([entry, { default: file }]) =>
  file ? [[`^passivate${entry.slice(1)}$`, file.replace(/^\.\/dist(.*)\.js$/, '<rootDir>/lib$1.ts')]] : [],
);

const project = (displayName, transformer, options) => ({
  displayName,
  roots: ['<rootDir>/spec'],
  testEnvironment: '<rootDir>/spec/support/environment.js',
  testEnvironmentOptions: { globalsCleanup: 'off' },
  // saxen is only an ES module, which jest cannot require as it is.
  transformIgnorePatterns: ['/node_modules/(?!saxen/)'],
  transform: {
    '\\.ts$|/node_modules/saxen/': [
      `<rootDir>/spec/support/${transformer}.js`,
      { tsconfig: '<rootDir>/spec/tsconfig.json' },
    ],
  },
  ...options,
});

// It builds. Jest calls it only if a test of a project that names it is to run.
const globalSetup = '<rootDir>/spec/support/setup.js';

/** Tests import the package by name. That is lib/ in the project `unit`, and dist/, which users get, in the others. */
module.exports = {
  projects: [
    project('unit', 'transformer', {
      roots: ['<rootDir>/spec', '<rootDir>/lib'],
      testMatch: ['**/*.spec.ts', ...onBuild.map((glob) => `!${glob}`)],
      moduleNameMapper: { ...Object.fromEntries(sourceOfEntries), '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1'] },
    }),
    project('built', 'transformer', { globalSetup, testMatch: onBuild }),
    // The models in these tests are run a second time, compiled, and all of them by test:slow. The sequencing set has none.
    project('compiled', 'compiling-transformer', {
      globalSetup,
      testMatch: [
        SLOW
          ? '**/{kernel,resources}/!(sequencing-set).spec.ts'
          : '**/{kernel,resources}/{processes,simula,resource,simpy,stores}.spec.ts',
      ],
    }),
  ],
  testSequencer: '<rootDir>/spec/support/sequencer.js',
  testTimeout: 60_000,
  // The slowest files mostly wait for other programs, so one more worker than a small machine has cores is faster.
  maxWorkers: 3,
  // On a busy machine, a worker with nothing left open can take more than the usual half second to free its heap.
  workerGracefulExitTimeout: 10_000,
};
