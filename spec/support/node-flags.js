// Most programs that the tests start end before V8's optimizer has paid for itself, so it waits longer than usual.
// The flag is gone from the V8 of Node 22.
exports.NODE_FLAGS = process.versions.v8.startsWith('11.') ? ['--interrupt-budget=500000'] : [];
