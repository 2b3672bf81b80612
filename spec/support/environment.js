// Jest's Node environment, with an ordinary global object. Jest's own is a proxy, which V8 has to ask at each use of
// `Math`, `Number` or `Infinity`, and that makes a simulation several times slower than it is in Node.
const vm = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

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
};
