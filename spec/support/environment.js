// Jest's Node environment, with an ordinary global object. Jest's own is a proxy, which V8 has to ask at each use of
// `Math`, `Number` or `Infinity`, and that makes a simulation several times slower than it is in Node.
const { AsyncLocalStorage } = require('node:async_hooks');
const vm = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

// Jest makes an AsyncLocalStorage for each file, to know which of several tests is running, and never turns it off.
// On Node 20 each one that is on adds to the cost of every promise, so a worker would get slower with every file.
const storages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
  storages.add(this);
  return run.apply(this, args);
};

function disableStorages() {
  for (const storage of storages) storage.disable();
  storages.clear();
}

module.exports = class extends TestEnvironment {
  constructor(...args) {
    const { createContext } = vm;
    // The constant came with Node 20.18. Without it the tests are only slower.
    vm.createContext = (sandbox) => createContext(vm.constants?.DONT_CONTEXTIFY ?? sandbox);
    try {
      super(...args);
    } finally {
      vm.createContext = createContext;
    }
    this.global.requireOutside = require;
  }

  handleTestEvent({ name, test }) {
    // A test that runs alone can do without. An error that nobody catches then fails its file.
    if (name === 'test_fn_start' && !test.concurrent) disableStorages();
  }

  async teardown() {
    disableStorages();
    await super.teardown();
  }
};
