// How often intervals and verdicts are right:  npm run calibrate -- [studies] [part of a case's name]
require('passivate/register');
const { defineModel } = require('passivate');
const { experiment, steadyState } = require('passivate/experiment');
const cases = require('./cases');

const [studies = 400, only = ''] = process.argv.slice(2);
const percent = (count) => `${((100 * count) / studies).toFixed(1)}%`;

async function study({ model, options, truths, side = 'atMost', margin = 0.01, isSteady, isDifference }, seed) {
  const [[metric, value]] = Object.entries(truths);
  if (isSteady) return steadyState(defineModel(model), { ...options, seed });
  const goal = isDifference ? undefined : { metric, [side]: value * (side === 'atMost' ? 1 - margin : 1 + margin) };
  const { scenarios, differences, warnings } = await experiment(defineModel({ ...model, goal }), {
    ...options,
    seed,
    repeatCheck: false,
  });
  return { metrics: (isDifference ? differences : scenarios)[0].metrics, verdict: scenarios[0].goal, warnings };
}

async function main() {
  console.log('| Study | Metric | Covers | Covers or warns | Warns | Wrong "met" |\n|---|---|---|---|---|---|');
  for (const each of cases.filter(({ name }) => name.includes(only))) {
    const results = [];
    for (let seed = 1; seed <= studies; seed++) results.push(await study(each, seed));
    const count = (test) => results.filter(test).length;
    const warns = ({ warnings }) => warnings.length > 0;
    const wrong = count(({ verdict }) => verdict === 'met');
    Object.entries(each.truths).forEach(([name, value], i) => {
      const covers = ({ metrics }) => metrics[name].low <= value && value <= metrics[name].high;
      const honest = count((result) => covers(result) || warns(result));
      const cells = [percent(count(covers)), percent(honest), percent(count(warns))];
      console.log(
        `| ${i === 0 ? each.name : ''} | \`${name}\` | ${cells.join(' | ')} | ${i === 0 && results[0].verdict ? percent(wrong) : ''} |`,
      );
      if (honest < 0.92 * studies || wrong > 0.05 * studies) process.exitCode = 1;
    });
  }
}

main();
