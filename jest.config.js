/** Tests import the package by name, so they run what users get. `globalSetup` builds it first. */
const project = (displayName, transformer, testMatch) => ({
  displayName,
  roots: ['<rootDir>/spec'],
  testMatch,
  testEnvironment: '<rootDir>/spec/support/environment.js',
  testEnvironmentOptions: { globalsCleanup: 'off' },
  transform: { '\\.ts$': [`<rootDir>/spec/support/${transformer}.js`, { tsconfig: '<rootDir>/spec/tsconfig.json' }] },
});

module.exports = {
  projects: [
    project('plain', 'transformer', ['**/*.spec.ts']),
    // The models in these tests are run a second time, compiled, and all of them by test:slow. The sequencing set has none.
    project('compiled', 'compiling-transformer', [
      process.env.PASSIVATE_SLOW
        ? '**/{kernel,resources}/!(sequencing-set).spec.ts'
        : '**/{kernel,resources}/{processes,simula,resource,simpy,stores}.spec.ts',
    ]),
  ],
  globalSetup: '<rootDir>/spec/support/setup.js',
  testSequencer: '<rootDir>/spec/support/sequencer.js',
  testTimeout: 60_000,
  // The slowest files mostly wait for other programs, so one more worker than a small machine has cores is faster.
  maxWorkers: 3,
  // On a busy machine, a worker with nothing left open can take more than the usual half second to free its heap.
  workerGracefulExitTimeout: 10_000,
};
