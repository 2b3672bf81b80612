// How often intervals, verdicts and choices are right:  npm run calibrate -- [studies] [part of a case's name]
require('passivate/register');
const { defineModel } = require('passivate');
const { experiment, optimize, steadyState } = require('passivate/experiment');
const cases = require('./cases');
const choices = require('./choices');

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

async function intervals() {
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

/** A search takes thousands of runs, so it gets a tenth of the seeds. */
async function choosing() {
  console.log('\n| Question | Seeds | Right | Settled | Mean runs | Published |\n|---|---|---|---|---|---|');
  for (const { name, model, options, isRight, isLarge, runs } of choices) {
    if (!`optimize ${name}`.includes(only)) continue;
    const seeds = Math.ceil(isLarge ? studies / 10 : studies);
    const sums = { right: 0, settled: 0, runs: 0 };
    for (let seed = 1; seed <= seeds; seed++) {
      const result = await optimize(model, { ...options, seed, repeatCheck: false });
      sums.right += Boolean(result.best && isRight(result.best.parameters)) / seeds;
      sums.settled += result.isSettled / seeds;
      sums.runs += result.runs / seeds;
    }
    const shares = [sums.right, sums.settled].map((share) => percent(share * studies));
    console.log(`| ${name} | ${seeds} | ${shares.join(' | ')} | ${Math.round(sums.runs)} | ${runs ?? ''} |`);
    const chance = 2 * Math.sqrt((0.95 * 0.05) / seeds);
    if (sums.right < (isLarge ? 0.9 : 0.95 - chance) || sums.runs > 1.1 * runs) process.exitCode = 1;
  }
}

intervals().then(choosing);
