/** Tests import the package by name, so they run what users get. `globalSetup` builds it first. */
const project = (displayName, transformer, testMatch) => ({
  displayName,
  roots: ['<rootDir>/spec'],
  testMatch,
  transform: { '\\.ts$': [transformer, { tsconfig: '<rootDir>/spec/tsconfig.json' }] },
});

module.exports = {
  projects: [
    project('plain', 'ts-jest', ['**/*.spec.ts']),
    // The models in these tests are run a second time, compiled.
    project('compiled', '<rootDir>/spec/support/compiling-transformer.js', ['**/{kernel,resources}/*.spec.ts']),
  ],
  globalSetup: '<rootDir>/spec/support/build.js',
  testSequencer: '<rootDir>/spec/support/sequencer.js',
  testTimeout: 60_000,
  // The slowest files mostly wait for other programs, so one more worker than a small machine has cores is faster.
  maxWorkers: 3,
};
