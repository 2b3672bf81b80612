// ts-jest, followed by the compiler, as `ts-node -r passivate/register` does it.
const { randomUUID } = require('node:crypto');
const tsJest = require('ts-jest').default;

exports.createTransformer = (options) => {
  const typescript = tsJest.createTransformer(options);
  return {
    // The compiler has a cache of its own, which knows when the compiler has changed.
    getCacheKey: () => randomUUID().replaceAll('-', ''),
    process(source, file, config) {
      const { compileFile } = require('../../dist/tools/compile/compile-file');
      const plain = typescript.process(source, file, config);
      const target = { require: 'passivate/runtime', forPage: false, inlineMap: true };
      return compileFile(plain.code, file, { alwaysModule: false, typescript: null }, target) ?? plain;
    },
  };
};
