// One measurement in this process: node main.js program model size…
const [program, model, ...sizes] = process.argv.slice(2);

if (program === 'stripped') {
  // The library with every test for listeners compiled out.
  const Module = require('node:module');
  const compile = Module.prototype._compile;
  Module.prototype._compile = function (code, file) {
    return compile.call(this, code.replace(/\b(?:\w+\.)+observed\b(?! =)/g, 'false'), file);
  };
}

if (program === 'compiled') require('passivate/register');

const models = require(`./${['stripped', 'compiled', 'loose'].includes(program) ? 'passivate' : program}.js`);
if (program === 'loose') models.settings.strict = false;
const start = performance.now();
// A model such as bytes:mm1 is measured by what it allocates.
const [name, counted] = model.split(':').reverse();
const run = () => models[name](...sizes.map(Number));
Promise.resolve(counted ? require('./allocation')[counted](run) : run()).then((result) => {
  const timed = { cost: ((performance.now() - start) * 1e6) / result, work: result };
  console.log(JSON.stringify(typeof result === 'number' ? timed : result));
});
