const Sequencer = require('@jest/test-sequencer').default;

const SLOW = /(package|compile|redis|samples|docs|hosts|ending|as-under-node)\.spec/;

/** Starts the slow files first. On a fresh clone jest has no timings, and would leave one to run alone at the end. */
module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => SLOW.test(b.path) - SLOW.test(a.path));
  }
};
